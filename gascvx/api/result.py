"""The result that users hold: its data, and the ways to save and show it."""

import os
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.io.result_file import read_result, save_result
from gascvx.network.instance import Floats
from gascvx.results.result import ResultData

if TYPE_CHECKING:
    from pandas import DataFrame


class ObjectiveValue(float):
    """The objective's value. It also equals the objective's name, which programs test for."""

    name: str

    def __new__(cls, value: float, name: str = "custom") -> Self:
        number = super().__new__(cls, value)
        number.name = name
        return number

    def __eq__(self, other: object) -> bool:
        return self.name == other if isinstance(other, str) else super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = float.__hash__


class Result(ResultData):
    """A verdict on a case, with its bounds and, where one was found, a verified schedule."""

    @property
    def objective(self) -> ObjectiveValue | None:
        """The objective's value at the schedule. `objective_name` says which objective it is."""
        value = self.schedule_value
        return None if value is None else ObjectiveValue(value, self.objective_name)

    @property
    def bound(self) -> float | None:
        """The proven limit on the objective."""
        return self.proven_bound

    def value(self, expression: Any) -> Floats:
        """What a variable of the solved model, or a cvxpy expression in them, came to."""
        return evaluated(expression, self.values, self.status)

    def tables(self) -> "dict[str, DataFrame]":
        """The result as pandas tables, by name."""
        from gascvx.results.tables import tables

        return tables(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result file, which `gascvx.load_result` reads back."""
        save_result(self, arguments.path("path", path))

    def _repr_html_(self) -> str:
        from gascvx.report.summary import summary_html

        return summary_html(self)


def evaluated(expression: Any, values: dict[int, Floats] | None, status: str) -> Floats:
    import cvxpy as cp

    from gascvx.modeling.evaluation import evaluate

    arguments.instance("expression", expression, cp.Expression, "a cvxpy expression")
    if values is None:
        raise InputError(
            f"there are no values: they need a point, and are not saved to a file; "
            f"the status is {status!r}"
        )
    for variable in expression.variables():
        if variable.id not in values:
            raise InputError(f"variable {variable.name()} is not part of the solved model")
    return np.array(evaluate(expression, values), dtype=float)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a saved result back, with its case. The schedule is not verified again."""
    return Result(**vars(read_result(arguments.path("path", path))))
