"""A model as matrices: the one form that propagation, the LP, the NLP and SCIP all read."""

from dataclasses import dataclass, replace

import numpy as np

from gascvx.modeling.affine import Affine, Flags, Floats, Integers, Interval
from gascvx.modeling.rows import Rows
from gascvx.modeling.terms import Term


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise cost @ x + constant over a box, linear rows and nonlinear equations."""

    lower: Floats
    upper: Floats
    binary: Flags
    period: Integers  # of each column; -1 where it belongs to none
    cost: Floats
    constant: float
    rows: Rows
    terms: tuple[Term, ...]

    @property
    def width(self) -> int:
        return len(self.lower)

    @property
    def box(self) -> Interval:
        return self.lower, self.upper

    @property
    def middle(self) -> Floats:
        """The box's centre; where a side is open, the value nearest 0."""
        with np.errstate(invalid="ignore"):
            centre = np.nan_to_num((self.lower + self.upper) / 2, posinf=0.0, neginf=0.0)
        return np.clip(centre, self.lower, self.upper)

    def value(self, point: Floats) -> float:
        return float(self.cost @ point + self.constant)

    def violation(self, point: Floats) -> float:
        """By how much the point misses the worst bound, row, equation or integer."""
        parts = [
            self.lower - point,
            point - self.upper,
            np.abs(point - np.round(point))[self.binary],
            self.rows.violation(point),
            *(np.abs(term.residual(point)) for term in self.terms),
        ]
        worst = float(np.concatenate(parts).max(initial=0.0))
        return np.inf if np.isnan(worst) else worst

    def boxed(self, lower: Floats, upper: Floats) -> "Program":
        return replace(self, lower=lower, upper=upper)

    def fixed(self, columns: Integers | Flags, values: Floats) -> "Program":
        """The program with some columns held; a value out of bounds leaves them crossed."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = np.maximum(lower[columns], values)
        upper[columns] = np.minimum(upper[columns], values)
        return self.boxed(lower, upper)

    def widened(self, share: float) -> "Program":
        """Every bound and inequality moved outwards by this share of its size."""
        rows, room = self.rows, np.where(self.binary, 0.0, share)
        # A limit on a ratio has the side 0, and takes its size from its summands.
        summands = abs(rows.matrix) @ (np.abs(np.clip(0.0, *self.box)) * ~self.binary)
        give = np.where(rows.lower == rows.upper, 0.0, share)
        below, above = (
            give * np.maximum(summands, np.abs(np.where(np.isfinite(side), side, 0.0)))
            for side in (rows.lower, rows.upper)
        )
        return replace(
            self,
            lower=self.lower * (1 - room * np.sign(self.lower)),
            upper=self.upper * (1 + room * np.sign(self.upper)),
            rows=replace(rows, lower=rows.lower - below, upper=rows.upper + above),
        )

    def halves(self, column: int, at: float) -> tuple["Program", "Program"]:
        """The parts with the column at most and at least `at`; a binary is 0 and 1 in them."""
        lower, upper = self.lower.copy(), self.upper.copy()
        at = float(np.clip(at, lower[column], upper[column]))
        upper[column], lower[column] = (0.0, 1.0) if self.binary[column] else (at, at)
        return self.boxed(self.lower, upper), self.boxed(lower, self.upper)

    def with_rows(self, *rows: Rows) -> "Program":
        return replace(self, rows=Rows.stack([self.rows, *rows]))

    def with_cost(self, cost: Floats, constant: float = 0.0) -> "Program":
        return replace(self, cost=cost, constant=constant)

    def cost_row(self, cutoff: float) -> Rows:
        """The row that keeps the points that cost at most `cutoff`."""
        return Rows.plain(self.cost[None, :], -np.inf, cutoff - self.constant).normalised()

    def through(self, inner: Affine, kept: Integers) -> "Program":
        """The program on y, given x = inner(y); y takes the kind and period of columns `kept`."""
        width = len(kept)
        lower, upper = np.full(width, -np.inf), np.full(width, np.inf)
        inner.restrict((self.lower, self.upper), lower, upper)
        return Program(
            lower,
            upper,
            self.binary[kept],
            self.period[kept],
            np.bincount(inner.column + 1, inner.scale * self.cost, width + 1)[1:].astype(float),
            self.value(inner.offset),
            self.rows.through(inner, width),
            tuple(term.through(inner) for term in self.terms),
        )

    def nonlinear_inputs(self) -> Integers:
        """The columns whose bounds decide how tight the envelopes are."""
        inputs = [operand.column for term in self.terms for operand in term.operands[1:]]
        columns = np.unique(np.concatenate([np.array([-1]), *inputs]))
        return columns[columns >= 0]
