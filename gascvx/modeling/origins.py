"""Where each row and nonlinear equation of a lowered program came from, for messages."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from gascvx.modeling.affine import Integers
from gascvx.modeling.model import Membership
from gascvx.modeling.wording import shown

Source = cp.Constraint | Membership | cp.Expression  # an expression is the objective


@dataclass(frozen=True, eq=False)
class Origins:
    """Each number is a place in `sources`."""

    sources: list[Source]
    of_row: Integers
    of_term: tuple[Integers, ...]

    def name(self, place: int) -> str:
        source = self.sources[place]
        if isinstance(source, Membership):
            arguments = ", ".join(map(shown, source.arguments[:3]))
            return f"the set {type(source.set).__name__} on ({arguments})"
        if isinstance(source, cp.Constraint):
            return f"the constraint {shown(source)}"
        return "the objective"

    def row_name(self, row: int) -> str:
        """Such as `entry [2] of the constraint x <= 1`."""
        place = self.of_row[row]
        source, rows = self.sources[place], np.flatnonzero(self.of_row == place)
        if not isinstance(source, cp.Constraint) or len(rows) == 1 or len(rows) != source.size:
            return self.name(place)
        entry = np.unravel_index(np.searchsorted(rows, row), source.shape, order="F")
        return f"entry {list(map(int, entry))} of {self.name(place)}"
