"""The best bound and point of one conic solve."""

import time
from collections.abc import Callable

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram
from gascvx.solvers.outcome import Outcome, Stop

_ABSOLUTE_GAP = 1e-6
_FINEST_GAP = 1e-5


class Progress:
    """A back end's limits, and its record. Each improvement is passed on at once, because the
    process may be killed before the back end returns."""

    def __init__(
        self,
        program: ConicProgram,
        time_limit: float,
        gap: float,
        listener: Callable[[Outcome], None] | None = None,
    ) -> None:
        self.gap = gap
        self.deadline = time.monotonic() + time_limit
        self.bound, self.value = -np.inf, np.inf
        self.point: Floats | None = None
        self._program, self._listener = program, listener

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def is_closed(self) -> bool:
        return self._is_within(self.gap, _ABSOLUTE_GAP)

    @property
    def is_near(self) -> bool:
        """Whether the gap is as small as the solvers' tolerances let it be."""
        # At an optimum of 0 those are a share of the prices, not of the value.
        noise = 1e-8 * np.abs(self._program.linear.cost).max(initial=0.0)
        return self._is_within(_FINEST_GAP, max(noise, _ABSOLUTE_GAP))

    @property
    def is_over(self) -> bool:
        return self.is_closed or not self.seconds_left

    def raise_bound(self, bound: float) -> None:
        """Take a dual bound. One that is not finite says nothing: infeasibility is a verdict."""
        bound = min(bound, self.value)
        if np.isfinite(bound) and bound > self.bound:
            self.bound = float(bound)
            self._tell(Outcome("limit", self.bound))

    def offer(self, point: Floats) -> None:
        """Take a point that its solver holds to be feasible."""
        value = self._program.linear.value(point)
        if value < self.value:
            self.point, self.value, self.bound = point, value, min(self.bound, value)
            self._tell(self.outcome("limit"))

    def outcome(self, stop: Stop, message: str = "") -> Outcome:
        if stop != "infeasible":
            return Outcome(stop, self.bound, self.point, self.value, message)
        if self.point is not None:
            return self.outcome("failed", "the solver found a point, then denied that there is one")
        return Outcome("infeasible", np.inf)

    def _is_within(self, gap: float, absolute: float) -> bool:
        allowed = max(gap * abs(self.value), absolute)
        return self.point is not None and self.value - self.bound <= allowed

    def _tell(self, outcome: Outcome) -> None:
        if self._listener:
            self._listener(outcome)
