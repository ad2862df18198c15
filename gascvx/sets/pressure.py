"""The set that ties a pressure to its potential."""

from typing import Any, ClassVar, Self

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets.algebra import Constraints, Expression, Rows, times
from gascvx.sets.base import ArraySet, Relaxation, contradiction
from gascvx.sets.intervals import draw, holds, inhabited, intersect, magnitude
from gascvx.sets.parameters import Flags, Floats, Pair, interval, require
from gascvx.sets.protocol import Equations, Interval


def _hull(node: Any, pressure: Expression, potential: Expression, *, integer: bool) -> Constraints:
    """Above the parabola and below its chord.

    The cone is written on the share s of the way through the range, as s² ≤ q, which keeps it
    well scaled however narrow the range is.
    """
    low, high = node.pressure
    width, rows = np.maximum(high - low, 0.0), Rows()
    share, square = rows.share(width > 0), rows.share(width > 0)
    rows.equal(pressure, low + times(width, share))
    rows.equal(potential, low**2 + times(2 * low * width, share) + times(width**2, square))
    rows.at_most(square, share, width > 0)
    rows.square_at_most(share, square, cp.Constant(np.ones(len(low))), width > 0)
    return rows.constraints


class Pressure(ArraySet):
    """The points (p, π) with π = p², for p in the range `pressure`.

    Line pack is linear in pressure, while the pipe law is linear in potential.

    >>> bool(Pressure((40, 70)).contains(50, 2500))
    True
    """

    pressure: Interval

    _built_in: ClassVar[dict[str, Relaxation]] = {"hull": _hull}
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def __init__(self, pressure: Pair) -> None:
        super().__init__(pressure=interval("pressure", pressure, least=0))

    def relax(
        self, pressure: Any, potential: Any, *, form: str = "hull", integer: bool = False
    ) -> Constraints:
        """Convex constraints that hold on the set. The form `hull` is its convex hull."""
        relaxation = self._relaxation(form)
        node, arguments = self._flatten(pressure, potential)
        if not node.pressure[0].size:
            return []
        if not inhabited(node.pressure).all():
            return contradiction()
        return relaxation(node, *arguments, integer=integer)

    def exact(self, equations: Equations, pressure: Expression, potential: Expression) -> None:
        """Write the set's equations for a nonconvex solver."""
        low, high = (np.broadcast_to(end, pressure.shape) for end in self.pressure)
        equations.add(pressure >= low)
        equations.add(pressure <= high)
        equations.add(potential == equations.power(pressure, 2.0))

    def within(self, pressure: Interval, potential: Interval) -> Self:
        """The part of the set that lies in another box."""
        low, high = (np.sqrt(np.maximum(end, 0.0)) for end in potential)
        return self._replace(pressure=intersect(intersect(self.pressure, pressure), (low, high)))

    def contains(
        self, pressure: ArrayLike, potential: ArrayLike, *, tolerance: float = 1e-6
    ) -> Flags:
        """Whether each point is in the set, to a tolerance relative to the upper bound."""
        root, square = np.asarray(pressure, dtype=float), np.asarray(potential, dtype=float)
        size = magnitude(self.pressure)
        on_curve = np.abs(square - root**2) <= tolerance * size**2
        return holds(self.pressure, root, tolerance * size) & on_curve

    def sample(self, count: int, *, seed: int | None = None) -> tuple[Floats, ...]:
        """True points as arrays (pressure, potential) of shape (count, *shape), the ends too."""
        require(inhabited(self.pressure), "the pressure's range holds no point to sample")
        pressure = draw(np.random.default_rng(seed), (count, *self.shape), self.pressure)
        return pressure, pressure**2
