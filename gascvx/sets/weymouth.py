"""The set of a pipe."""

from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets import exact, weymouth_hull, weymouth_outer
from gascvx.sets.algebra import Constraints
from gascvx.sets.base import ArraySet, Relaxation, contradiction
from gascvx.sets.intervals import ROUNDING, draw, holds, inhabited, intersect, magnitude
from gascvx.sets.level_pipe import LevelPipe
from gascvx.sets.parameters import Flags, Floats, Pair, interval, numbers, require
from gascvx.sets.protocol import Equations, Interval


class Weymouth(ArraySet):
    """The points (f, π_i, π_j) of a box with e^(−S) π_i − π_j = w (1 − e^(−S)) / S · f|f|.

    `resistance` is w and `slope` is S; `flow`, `inlet` and `outlet` bound f, π_i and π_j.

    >>> pipe = Weymouth(resistance=0.01, flow=(-300, 400), inlet=(1600, 4900), outlet=(1600, 4900))
    >>> bool(pipe.contains(100, 3600, 3500))
    True
    """

    resistance: Floats
    flow: Interval
    inlet: Interval
    outlet: Interval
    slope: Floats

    _built_in: ClassVar[dict[str, Relaxation]] = {
        "hull": weymouth_hull.hull,
        "mccormick": weymouth_outer.mccormick,
        "polyhedral": weymouth_outer.polyhedral,
    }
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def __init__(
        self, resistance: ArrayLike, flow: Pair, inlet: Pair, outlet: Pair, slope: ArrayLike = 0.0
    ) -> None:
        super().__init__(
            resistance=numbers("resistance", resistance, least=0),
            flow=interval("flow", flow),
            inlet=interval("inlet", inlet, least=0),
            outlet=interval("outlet", outlet, least=0),
            slope=numbers("slope", slope),
        )

    def relax(
        self, flow: Any, inlet: Any, outlet: Any, *, form: str = "hull", integer: bool = False
    ) -> Constraints:
        """Convex constraints that hold on the set. `integer` makes the direction binary."""
        relaxation = self._relaxation(form)
        pipe, arguments = self._flatten(flow, inlet, outlet)
        if not pipe.resistance.size:
            return []
        if not pipe._has_points().all():
            return contradiction()
        return relaxation(pipe, *arguments, integer=integer)

    def exact(self, equations: Equations, *arguments: Any) -> None:
        """Write the set's equations for a nonconvex solver."""
        exact.weymouth(self, equations, *arguments)

    def within(self, flow: Interval, inlet: Interval, outlet: Interval) -> Self:
        """The part of the set that lies in another box."""
        return self._replace(
            flow=intersect(self.flow, flow),
            inlet=intersect(self.inlet, inlet),
            outlet=intersect(self.outlet, outlet),
        )

    def contains(
        self, flow: ArrayLike, inlet: ArrayLike, outlet: ArrayLike, *, tolerance: float = 1e-6
    ) -> Flags:
        """Whether each point is in the set, to a tolerance relative to the largest bounds."""
        f, a, b = (np.asarray(value, dtype=float) for value in (flow, inlet, outlet))
        level, slack = LevelPipe.of(self), tolerance * magnitude(self.inlet, self.outlet)
        residual = level.lift * a - b - level.drop(f)
        return (
            holds(self.flow, f, tolerance * magnitude(self.flow))
            & holds(self.inlet, a, slack)
            & holds(self.outlet, b, slack)
            & (np.abs(residual) <= slack)
        )

    def sample(self, count: int, *, seed: int | None = None) -> tuple[Floats, ...]:
        """True points as arrays (flow, inlet, outlet) of shape (count, *shape), corners too."""
        require(self._has_points(), "the pipe's box holds no true point to sample")
        level, shape = LevelPipe.of(self), (count, *self.shape)
        random = np.random.default_rng(seed)
        corners = [level.flow_at(level.inlet[end] - level.outlet[end]) for end in (0, 1)]
        flow = draw(random, shape, level.flow, 0.0, *corners)
        drop = level.drop(flow)
        reach = level.inlet[0] - drop, level.inlet[1] - drop
        outlet = np.clip(draw(random, shape, intersect(self.outlet, reach)), *self.outlet)
        return flow, np.clip((outlet + drop) / level.lift, *self.inlet), outlet

    def _has_points(self) -> Flags:
        level = LevelPipe.of(self)
        possible = level.inlet[0] - level.outlet[1], level.inlet[1] - level.outlet[0]
        # Wide of the mark only: a near miss is for the rows, and the solver's tolerance, to judge.
        slack = 10 * ROUNDING * magnitude(self.inlet, self.outlet)
        boxed = inhabited(self.flow) & inhabited(self.inlet) & inhabited(self.outlet)
        return boxed & holds(possible, level.drop(level.flow[0]), slack)
