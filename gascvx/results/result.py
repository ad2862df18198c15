"""What a solve found."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from gascvx.errors import InputError
from gascvx.network.instance import Floats
from gascvx.results.conflict import Conflict
from gascvx.results.cost import PARTS, cost_parts
from gascvx.results.schedule import Schedule, SeriesWithGaps

if TYPE_CHECKING:
    from gascvx.network.case import Case

Status = Literal["optimal", "feasible", "infeasible", "unknown", "bound"]

# Bounds this close have no gap, whatever their size: an optimum of 0 is common.
ABSOLUTE_GAP = 1e-6


def relative_gap(lower: float | None, upper: float | None, sense: int = 1) -> float | None:
    """upper − lower, relative to the size of the schedule's value; None where that is not known.

    The schedule's value is `upper`, or `lower` where `sense` is −1 and the objective is maximised.
    """
    if lower is None or upper is None or not math.isfinite(upper - lower):
        return None
    if upper - lower <= ABSOLUTE_GAP:
        return 0.0
    value = upper if sense > 0 else lower
    return (upper - lower) / abs(value) if value else None


@dataclass(frozen=True)
class Progress:
    """Both bounds at one moment of a solve. None is a bound not yet found."""

    seconds: float
    stage: str
    lower_bound: float | None
    upper_bound: float | None
    sense: int = 1

    @property
    def gap(self) -> float | None:
        return relative_gap(self.lower_bound, self.upper_bound, self.sense)


@dataclass(kw_only=True, eq=False, repr=False)
class ResultData:
    """A verdict on a case, with its bounds and, where one was found, a verified schedule."""

    case: "Case"
    status: Status
    lower_bound: float | None  # no schedule costs less
    upper_bound: float | None  # the schedule's cost
    schedule: Schedule | None
    seconds: dict[str, float]  # total, relaxation and polish
    notes: list[str]  # what was assumed, scaled or ignored
    options: dict[str, Any]
    history: list[Progress]
    stages: dict[str, float]  # seconds by stage
    solvers: dict[str, str]  # versions by name
    stop_reason: str
    conflict: Conflict | None = None
    model_size: dict[str, int] | None = None
    values: dict[int, Floats] | None = None  # by cvxpy variable id; not saved
    # By node: what taking another 1000 m³ there adds to the objective; None where not known.
    marginal_price: SeriesWithGaps = field(default_factory=dict)
    # −1 for a maximised objective: then the schedule's value is the lower bound.
    sense: int = 1

    @property
    def schedule_value(self) -> float | None:
        """The objective's value at the schedule."""
        return self.upper_bound if self.sense > 0 else self.lower_bound

    @property
    def proven_bound(self) -> float | None:
        """The value that no schedule improves on."""
        return self.lower_bound if self.sense > 0 else self.upper_bound

    @property
    def gap(self) -> float | None:
        """The distance between the bounds, as a fraction of the schedule's value."""
        return relative_gap(self.lower_bound, self.upper_bound, self.sense)

    @property
    def objective_name(self) -> str:
        """`cost`, `boost`, `fuel`, or `custom` for a model's own."""
        return str(self.options.get("objective", "cost"))

    @property
    def cost_parts(self) -> dict[str, float]:
        """The upper bound by term. Empty with no schedule, or under a custom objective."""
        if self.schedule is None or self.objective_name not in PARTS:
            return {}
        return cost_parts(self.case.instance, self.schedule, self.objective_name)

    def value(self, expression: Any) -> Floats:
        """What a variable of the solved model, or a cvxpy expression in them, came to."""
        if self.values is None:
            raise InputError("this result has no values: it has no schedule, or came from a file")
        variables = expression.variables()
        for variable in variables:
            if variable.id not in self.values:
                raise InputError(f"variable {variable.name()} is not part of the solved model")
        before = [variable.value for variable in variables]
        try:
            for variable in variables:
                variable.save_value(np.reshape(self.values[variable.id], variable.shape))
            return np.array(expression.value, dtype=float)
        finally:
            for variable, value in zip(variables, before, strict=True):
                variable.save_value(value)

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, lower_bound={self.lower_bound}, "
            f"upper_bound={self.upper_bound}, gap={self.gap})"
        )
