"""The set of a valve or a control valve."""

from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets import exact
from gascvx.sets.active_arc import ActiveArc, indicates
from gascvx.sets.algebra import Constraints
from gascvx.sets.base import Relaxation, contradiction
from gascvx.sets.big_m import big_m
from gascvx.sets.parameters import Flags, Floats
from gascvx.sets.protocol import Equations, Interval


class Regulation(ActiveArc):
    """The points (f, π_i, π_j, forward, reverse, bypass) with at most one indicator at 1.

    Off: f = 0. Forward: f ≥ 0 and π_j / π_i in `ratio`. Reverse: f ≤ 0 and π_i / π_j in `ratio`.
    Bypass: π_i = π_j. `flow` bounds f unless the arc is off. `suction_min` and `discharge_max`
    bound the potentials at which gas enters and leaves, in forward and reverse.

    >>> valve = Regulation(ratio=(0.25, 1), flow=(0, 500), inlet=(900, 4900), outlet=(900, 4900))
    >>> bool(valve.contains(200, 4900, 1600, 1, 0, 0))
    True
    """

    _built_in: ClassVar[dict[str, Relaxation]] = {"big-m": big_m}
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def relax(
        self,
        flow: Any,
        inlet: Any,
        outlet: Any,
        forward: Any,
        reverse: Any,
        bypass: Any,
        *,
        form: str = "big-m",
        integer: bool = False,
    ) -> Constraints:
        """Linear rows that hold on the set. With binary indicators they describe it exactly."""
        relaxation = self._relaxation(form)
        arc, arguments = self._flatten(flow, inlet, outlet, forward, reverse, bypass)
        if not arc.off.size:
            return []
        if not arc._has_points().all():
            return contradiction()
        return relaxation(arc, *arguments, integer=integer)

    def exact(self, equations: Equations, *arguments: Any) -> None:
        """Write the set's equations for a nonconvex solver."""
        exact.regulation(self, equations, *arguments)

    def within(
        self,
        flow: Interval,
        inlet: Interval,
        outlet: Interval,
        forward: Interval,
        reverse: Interval,
        bypass: Interval,
    ) -> Self:
        """The part of the set that lies in another box."""
        return self._within(flow, inlet, outlet, forward, reverse, bypass)

    def contains(
        self,
        flow: ArrayLike,
        inlet: ArrayLike,
        outlet: ArrayLike,
        forward: ArrayLike,
        reverse: ArrayLike,
        bypass: ArrayLike,
        *,
        tolerance: float = 1e-6,
    ) -> Flags:
        """Whether each point is in the set, to a tolerance relative to the largest bounds."""
        values = flow, inlet, outlet, forward, reverse, bypass
        f, a, b, *indicators = (np.asarray(value, dtype=float) for value in values)
        modes = enumerate(self._admitted(f, a, b, tolerance))
        return np.any([fits & indicates(indicators, k, tolerance) for k, fits in modes], axis=0)

    def sample(self, count: int, *, seed: int | None = None) -> tuple[Floats, ...]:
        """True points, as one array of shape (count, *shape) for each argument, corners too."""
        flow, inlet, outlet, _, *indicators = self._sample(count, seed)
        return flow, inlet, outlet, *indicators
