"""Where each row and nonlinear equation of a lowered program came from, for messages."""

from dataclasses import dataclass
from typing import TypeAlias

import cvxpy as cp
import numpy as np

from gascvx.modeling.affine import Integers
from gascvx.modeling.model import Membership, Model
from gascvx.modeling.wording import shown

Source: TypeAlias = cp.Constraint | Membership | cp.Expression  # an expression is the objective


@dataclass(frozen=True, eq=False)
class Origins:
    """Each number is a place in `sources(model)`. Numbers, unlike sets, can cross processes."""

    of_row: Integers
    of_term: tuple[Integers, ...]
    of_column: Integers  # -1 for the model's own variables
    # The sources that were written with helpers, and what their atoms need to be at least 0.
    domains: dict[int, list[cp.Expression]]

    def row_name(self, model: Model, row: int) -> str:
        """Such as `entry [2] of the constraint x <= 1`."""
        place = self.of_row[row]
        source, rows = sources(model)[place], np.flatnonzero(self.of_row == place)
        if not isinstance(source, cp.Constraint) or len(rows) == 1 or place in self.domains:
            return named(source)
        entry = np.unravel_index(np.searchsorted(rows, row), source.shape, order="F")
        return f"entry {list(map(int, entry))} of {named(source)}"


def sources(model: Model) -> list[Source]:
    return [model.objective, *model.constraints, *model.implied, *model.memberships]


def named(source: Source) -> str:
    if isinstance(source, Membership):
        arguments = ", ".join(map(shown, source.arguments[:3]))
        return f"the set {type(source.set).__name__} on ({arguments})"
    if isinstance(source, cp.Constraint):
        return f"the constraint {shown(source)}"
    return "the objective"
