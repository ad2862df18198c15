"""The set of a compressor."""

from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from gascvx.errors import InputError
from gascvx.sets import compression_forms, exact
from gascvx.sets.active_arc import ActiveArc, indicates
from gascvx.sets.algebra import Constraints, Expression, Rows
from gascvx.sets.base import Relaxation, contradiction
from gascvx.sets.intervals import holds, magnitude, quotient
from gascvx.sets.parameters import Flags, Floats, Pair, interval, numbers, require
from gascvx.sets.protocol import Equations, Interval

_ANY = (np.zeros(()), np.ones(()))


class Compression(ActiveArc):
    """The points (f, π_i, π_j, l, on) of an arc with `Regulation`'s modes that burns fuel.

    It is on in forward and reverse, and then l = H (ratio^n − 1) |f|, where H is `fuel_factor`,
    n is `exponent` (κ/2), and the ratio is discharge π / suction π. Otherwise l = 0.
    Every method takes the indicators (forward, reverse, bypass) after `on`, or none of them.

    >>> box = {"flow": (-500, 800), "inlet": (1600, 4900), "outlet": (1600, 4900)}
    >>> unit = Compression(fuel_factor=0.04, exponent=0.114, ratio=(1.19, 2.56), **box)
    >>> bool(unit.contains(500, 2000, 4000, 0.04 * (2**0.114 - 1) * 500, 1))
    True
    """

    fuel_factor: Floats
    exponent: Floats

    _built_in: ClassVar[dict[str, Relaxation]] = {
        "power": compression_forms.power,
        "soc": compression_forms.soc,
        "soc-plain": partial(compression_forms.soc, end_bounds=False),
        "none": compression_forms.none,
        **{f"soc-{depth}": partial(compression_forms.soc, depth=depth) for depth in range(4, 10)},
    }
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def __init__(
        self,
        fuel_factor: ArrayLike,
        exponent: ArrayLike,
        ratio: Pair,
        flow: Pair,
        inlet: Pair,
        outlet: Pair,
        reverse: ArrayLike = True,
        bypass: ArrayLike = False,
        suction_min: ArrayLike | None = None,
        discharge_max: ArrayLike | None = None,
    ) -> None:
        power = numbers("exponent", exponent)
        require((power > 0) & (power < 1), "exponent must lie strictly between 0 and 1", power)
        self._store(
            {"fuel_factor": numbers("fuel_factor", fuel_factor, least=0), "exponent": power}
        )
        ratio = interval("ratio", ratio, least=1)
        super().__init__(ratio, flow, inlet, outlet, reverse, bypass, suction_min, discharge_max)

    def relax(
        self,
        flow: Any,
        inlet: Any,
        outlet: Any,
        fuel: Any,
        on: Any,
        *indicators: Any,
        form: str = "soc",
        integer: bool = False,
    ) -> Constraints:
        """Convex constraints that hold on the set.

        Without indicators it makes its own, and `integer` makes those binary.
        """
        relaxation, rows = self._relaxation(form), Rows()
        unit, vectors = self._flatten(flow, inlet, outlet, fuel, on, *_none_or_three(indicators))
        if not unit.off.size:
            return []
        if not unit._has_points().all():
            return contradiction()
        modes = vectors[5:] or unit._indicators(rows, integer)
        rows.equal(vectors[4], modes[0] + modes[1])
        return rows.constraints + relaxation(unit, *vectors[:5], *modes, integer=integer)

    def exact(self, equations: Equations, *arguments: Any) -> None:
        """Write the set's equations for a nonconvex solver."""
        _none_or_three(arguments[5:])
        exact.compression(self, equations, *arguments)

    def within(
        self,
        flow: Interval,
        inlet: Interval,
        outlet: Interval,
        fuel: Interval,
        on: Interval,
        *indicators: Interval,
    ) -> Self:
        """The part of the set that lies in another box. The fuel's interval is not used."""
        unit = self._within(flow, inlet, outlet, *(_none_or_three(indicators) or [_ANY] * 3))
        may_rest, may_run = np.less(on[0], 0.5), np.greater(on[1], 0.5)
        return unit._replace(
            off=unit.off & may_rest,
            bypass=unit.bypass & may_rest,
            forward=unit.forward & may_run,
            reverse=unit.reverse & may_run,
        )

    def contains(
        self,
        flow: ArrayLike,
        inlet: ArrayLike,
        outlet: ArrayLike,
        fuel: ArrayLike,
        on: ArrayLike,
        *indicators: ArrayLike,
        tolerance: float = 1e-6,
    ) -> Flags:
        """Whether each point is in the set, to a tolerance relative to the largest bounds."""
        values = flow, inlet, outlet, fuel, on, *_none_or_three(indicators)
        f, a, b, burnt, running, *given = (np.asarray(value, dtype=float) for value in values)
        slack = tolerance * np.maximum(1.0, self._fuel(magnitude(self.flow), self.ratio[1]))
        resting = (np.abs(running) <= tolerance) & (np.abs(burnt) <= slack)
        ahead, back = (
            (np.abs(running - 1) <= tolerance) & holds(self._fuel_range(f, *ends), burnt, slack)
            for ends in ((a, b), (b, a))
        )
        rules = zip(
            self._admitted(f, a, b, tolerance), (resting, ahead, back, resting), strict=True
        )
        fits = [admitted & burns for admitted, burns in rules]
        if given:
            fits = [fit & indicates(given, number, tolerance) for number, fit in enumerate(fits)]
        return np.any(fits, axis=0)

    def sample(
        self, count: int, *, seed: int | None = None, indicators: bool = False
    ) -> tuple[Floats, ...]:
        """True points, as one array of shape (count, *shape) for each argument, corners too."""
        flow, inlet, outlet, ratio, *modes = self._sample(count, seed)
        point = flow, inlet, outlet, self._fuel(flow, ratio), modes[0] + modes[1]
        return (*point, *modes) if indicators else point

    def _fuel(self, flow: Floats, ratio: Floats) -> Floats:
        return self.fuel_factor * (ratio**self.exponent - 1) * np.abs(flow)

    def _fuel_range(self, flow: Floats, suction: Floats, discharge: Floats) -> Interval:
        """One value, unless both potentials are 0, which goes with any ratio."""
        low, high = quotient((discharge, discharge), (suction, suction))
        return self._fuel(flow, np.clip(low, *self.ratio)), self._fuel(
            flow, np.clip(high, *self.ratio)
        )

    def _indicators(self, rows: Rows, integer: bool) -> list[Expression]:
        """A variable for each mode that is possible, unless it is the only one."""
        possible = [mode.possible for mode in self._modes()]
        choice = np.sum([self.off, *possible], axis=0) > 1
        return [
            rows.share(may & choice, integer=integer) + 1.0 * (may & ~choice) for may in possible
        ]


def _none_or_three(indicators: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(indicators) not in (0, 3):
        raise InputError(
            "after `on`, Compression takes all of (forward, reverse, bypass) or none; "
            "options such as `form` are keywords"
        )
    return indicators
