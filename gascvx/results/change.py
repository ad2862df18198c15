"""The change in cost between two results, and what their bounds prove about it.

Each side's best possible cost lies between its two bounds. So B's less A's lies between
B's lower bound less A's upper bound, and B's upper bound less A's lower bound.
"""

from dataclasses import dataclass

from gascvx.results.claims import ROUNDING, ROUNDING_SHARE
from gascvx.results.result import ResultData
from gascvx.results.words import figure, percent, signed

_NO_SCHEDULE = {"infeasible": "is proven infeasible", "bound": "has a bound but no schedule"}


@dataclass(frozen=True)
class CostChange:
    a: ResultData
    b: ResultData

    @property
    def comparable(self) -> bool:
        return (self.a.objective_name, self.a.sense) == (self.b.objective_name, self.b.sense)

    @property
    def change(self) -> float | None:
        return self._less(self.b.schedule_value, self.a.schedule_value)

    @property
    def least(self) -> float | None:
        return self._less(self.b.lower_bound, self.a.upper_bound)

    @property
    def most(self) -> float | None:
        return self._less(self.b.upper_bound, self.a.lower_bound)

    @property
    def proven(self) -> bool:
        return self._rises or self._falls

    @property
    def headline(self) -> str:
        before, change = self.a.schedule_value, self.change
        if before is None or change is None:
            return f"{_state('A', self.a)}, and {_state('B', self.b)}."
        if figure(before) == figure(self.b.schedule_value):
            return f"The {self._noun} is the same in A and B: {figure(before)}."
        share = f" ({percent(abs(change / before))})" if figure(before) != "0" else ""
        return (
            f"The {self._noun} {'rises' if change > 0 else 'falls'} by {figure(abs(change))}"
            f"{share}, from {figure(before)} in A to {figure(self.b.schedule_value)} in B."
        )

    @property
    def proof(self) -> str:
        if "infeasible" in (self.a.status, self.b.status):
            return "An infeasible case has no cost to compare."
        if not self.comparable:
            return "The objectives differ, so their values cannot be compared."
        best, least, most = f"the best possible {self._noun}", self.least, self.most
        if least is not None and self._rises:
            return f"The bounds prove a rise: {best} is at least {figure(least, side=-1)} higher."
        if most is not None and self._falls:
            return f"The bounds prove a fall: {best} is at least {figure(-most, side=-1)} lower."
        if least is None or most is None:
            return "The bounds do not prove a change, since one of them is missing."
        if max(-least, most) <= self._margin:
            return f"The bounds show no change in {best}, within the solvers' tolerance."
        return (
            f"The bounds do not prove a change: {best} may move by anything from "
            f"{signed(least, side=-1)} to {signed(most, side=1)}. To narrow that, solve both again "
            "with a smaller --gap or a longer --time-limit."
        )

    @property
    def _rises(self) -> bool:
        return self.least is not None and self.least > self._margin

    @property
    def _falls(self) -> bool:
        return self.most is not None and self.most < -self._margin

    @property
    def _margin(self) -> float:
        """A valid schedule may undercut the optimum by this much, so less proves nothing."""
        size = max(abs(side.schedule_value or 0.0) for side in (self.a, self.b))
        return ROUNDING_SHARE * size + ROUNDING

    @property
    def _noun(self) -> str:
        return "cost" if self.a.sense > 0 else "value"

    def _less(self, after: float | None, before: float | None) -> float | None:
        return (
            after - before if self.comparable and after is not None and before is not None else None
        )


def _state(name: str, result: ResultData) -> str:
    if result.schedule_value is None:
        return f"{name} {_NO_SCHEDULE.get(result.status, 'has no schedule, though one may exist')}"
    value = figure(result.schedule_value)
    return f"{name} has a schedule at {value} (objective {result.objective_name})"
