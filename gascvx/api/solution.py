"""What solving a model of one's own gives."""

from dataclasses import dataclass, field
from typing import Any

from gascvx import arguments
from gascvx.api.result import Result, evaluated
from gascvx.errors import InputError
from gascvx.modeling.affine import Floats
from gascvx.problem.block import GasBlock
from gascvx.results.result import Progress, relative_gap


@dataclass(kw_only=True, eq=False, repr=False)
class Solution:
    """A verdict on a model, with its bounds and, where one was found, a verified point."""

    status: str  # optimal, feasible, infeasible, unbounded, unknown or bound
    lower_bound: float | None
    upper_bound: float | None
    seconds: dict[str, float]
    notes: list[str]
    options: dict[str, Any]
    history: list[Progress]
    stages: dict[str, float]
    solvers: dict[str, str]
    stop_reason: str
    sense: int  # 1 if the objective was minimised, −1 if it was maximised
    model_size: dict[str, int] | None = None
    values: dict[int, Floats] | None = None  # by cvxpy variable id
    _results: dict[GasBlock, Result | None] = field(default_factory=dict)

    @property
    def objective(self) -> float | None:
        """The objective's value at the verified point."""
        return self.upper_bound if self.sense > 0 else self.lower_bound

    @property
    def bound(self) -> float | None:
        """The proven limit on the objective."""
        return self.lower_bound if self.sense > 0 else self.upper_bound

    @property
    def gap(self) -> float | None:
        """The distance between the two, as a fraction of |objective|."""
        return relative_gap(self.lower_bound, self.upper_bound, self.sense)

    def value(self, expression: Any) -> Floats:
        """What a variable of the model, or any cvxpy expression in them, came to."""
        return evaluated(expression, self.values, self.status)

    def of(self, block: GasBlock) -> Result:
        """One network's schedule. Its upper bound is its own cost, and it has no lower bound."""
        arguments.instance("block", block, GasBlock, "what `add_network` returned")
        if block not in self._results:
            raise InputError("block is not a part of the solved model")
        if (result := self._results[block]) is None:
            raise InputError(f"there is no schedule, since the status is {self.status!r}")
        return result

    def __repr__(self) -> str:
        return (
            f"Solution(status={self.status!r}, objective={self.objective}, bound={self.bound}, "
            f"gap={self.gap})"
        )
