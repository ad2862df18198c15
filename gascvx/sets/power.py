"""The sets of a power and of a signed square."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets import power_hull
from gascvx.sets.base import Relaxation
from gascvx.sets.graph import ANYWHERE, Graph
from gascvx.sets.parameters import Flags, Floats, Pair, interval, numbers, require
from gascvx.sets.protocol import Equations, Interval


class Power(Graph):
    """The points (x, y) with y = x^exponent, for x in `base`.

    An exponent that is not whole keeps x at 0 or above. With a negative one, x is never 0.

    >>> bool(Power(exponent=3, base=(-2, 4)).contains(-2, -8))
    True
    """

    exponent: Floats
    base: Interval

    _inputs = ("base",)
    _built_in: ClassVar[dict[str, Relaxation]] = {"hull": power_hull.power}
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def __init__(self, exponent: ArrayLike, base: Pair = ANYWHERE) -> None:
        power, (low, high) = numbers("exponent", exponent), interval("base", base, finite=False)
        require(np.abs(power) <= 100, "exponent must lie between -100 and 100", power)
        super().__init__(exponent=power, base=(low, high))
        self._store({"base": (np.where(power % 1 == 0, low, np.maximum(low, 0.0)), high)})

    @property
    def is_defined(self) -> Flags:
        """Whether the power is finite on the whole range."""
        return (self.exponent >= 0) | (self.base[0] > 0) | (self.base[1] < 0)

    def formula(self, *inputs: Any) -> Floats:
        base = np.where(self.exponent % 1 == 0, inputs[0], np.maximum(inputs[0], 0.0))
        return np.power(base, self.exponent)

    def _result(self, equations: Equations, *inputs: Any) -> Any:
        return equations.real_power(inputs[0], self.exponent)

    def _require_closed(self) -> None:
        super()._require_closed()
        message = "with a negative exponent, the range of base must leave out 0"
        require(self.is_defined, message, *self.base)


class SignedSquare(Graph):
    """The points (x, y) with y = x |x|, for x in `base`.

    >>> bool(SignedSquare(base=(-3, 4)).contains(-3, -9))
    True
    """

    base: Interval

    _inputs = ("base",)
    _built_in: ClassVar[dict[str, Relaxation]] = {"hull": power_hull.signed_square}
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def __init__(self, base: Pair = ANYWHERE) -> None:
        super().__init__(base=interval("base", base, finite=False))

    def formula(self, *inputs: Any) -> Floats:
        return inputs[0] * np.abs(inputs[0])

    def _result(self, equations: Equations, *inputs: Any) -> Any:
        return equations.signed_square(inputs[0])
