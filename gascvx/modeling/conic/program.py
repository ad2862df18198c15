"""A mixed-integer conic program that belongs to no solver."""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Floats, Integers
from gascvx.modeling.conic.cones import Cones
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows


@dataclass(frozen=True, eq=False)
class ConicProgram:
    """Minimise a linear program's cost over those of its points that lie in the cones."""

    linear: Program  # bounds, binaries, rows, cost and constant; it has no terms and no guards
    cones: Cones
    expansion: Affine  # the columns before presolve and scaling, in terms of these
    columns: dict[int, Integers] = field(default_factory=dict)  # of the expansion, by variable id
    refuted: bool = False  # presolve has already proved that there is no point

    @property
    def width(self) -> int:
        return self.linear.width

    @property
    def size(self) -> dict[str, int]:
        return {
            "variables": self.width,
            "binaries": int(self.linear.binary.sum()),
            "rows": len(self.linear.rows),
            "cones": len(self.cones),
        }

    @property
    def needs(self) -> frozenset[str]:
        """What a solver must be able to handle."""
        present = {
            "integers": self.linear.binary.any(),
            "second-order cones": self.cones.is_quadratic.any(),
            "power cones": not self.cones.is_quadratic.all(),
        }
        return frozenset(name for name, found in present.items() if found)

    def values(self, point: Floats) -> dict[int, Floats]:
        """The model's declared variables at a solver's point, by cvxpy's variable id."""
        original = self.expansion.value(point)
        return {variable: original[columns] for variable, columns in self.columns.items()}

    def violation(self, point: Floats) -> float:
        """By how much the point misses the worst bound, row, integer or cone."""
        return float(self.cones.violation(point).max(initial=self.linear.violation(point)))

    def continuous(self) -> "ConicProgram":
        return replace(self, linear=replace(self.linear, binary=np.zeros(self.width, dtype=bool)))

    def with_linear(self, linear: Program) -> "ConicProgram":
        """A variant on the same columns, whose expansion leads back to them."""
        return ConicProgram(linear, self.cones, Affine.of_columns(np.arange(self.width)))

    def through(self, linear: Program, inner: Affine) -> "ConicProgram":
        """The program on y, given x = inner(y) and the linear part on y."""
        cones, expansion = self.cones.through(inner), self.expansion.through(inner)
        return replace(self, linear=linear, cones=cones, expansion=expansion)

    def padded(self) -> "ConicProgram":
        """With a column fixed at 0 if presolve has left none: no file format holds that."""
        if self.width:
            return self
        zero = Affine(np.array([-1]), np.zeros(1), np.zeros(1))
        return replace(self, linear=_with_columns(self.linear, zero))

    def one_sided(self) -> tuple[sp.csr_array, Floats, int, sp.csr_array]:
        """The rows and bounds as matrix @ x + offset, which is 0 at first and then at least 0.

        Also the number of those equations, and the map from the entries' duals to the rows'.
        """
        linear, rows = self.linear, self.linear.rows
        lower, upper = np.append(rows.lower, linear.lower), np.append(rows.upper, linear.upper)
        equal = np.flatnonzero(lower == upper)
        above, below = (np.flatnonzero(np.isfinite(s) & (lower != upper)) for s in (lower, upper))
        identity = sp.eye_array(len(lower), format="csr")
        pick = sp.vstack([identity[equal], identity[above], -identity[below]], format="csr")
        matrix = pick @ sp.vstack([rows.matrix, sp.eye_array(self.width)], format="csr")
        offset = np.concatenate([-lower[equal], -lower[above], upper[below]])
        return matrix, offset, len(equal), sp.csr_array(pick[:, : len(rows)].T)

    def with_plain_operands(self) -> tuple[Program, Cones]:
        """The same points, where each operand is a positive multiple of a column.

        Solvers that take cones as quadratic rows recognise them only so. New columns come last.
        """
        linear, operands = self.linear, []
        for operand in self.cones.operands:
            moved = (operand.offset != 0) | (operand.scale <= 0)
            column = np.where(moved, linear.width + np.cumsum(moved) - 1, operand.column)
            scale = np.where(moved, 1.0, operand.scale)
            operands.append(Affine(column, scale, np.zeros(len(operand))))
            linear = _with_columns(linear, operand[moved])
        x, y, z = operands
        lower = linear.lower.copy()
        np.maximum.at(lower, np.append(x.column, y.column), 0.0)
        return linear.boxed(lower, np.maximum(lower, linear.upper)), Cones(
            x, y, z, self.cones.exponent
        )

    def dual_bound(self, cost: Floats, rows: Floats, cones: Floats, slack: float = 0.0) -> float:
        """A lower bound on cost @ x, by weak duality, from any multipliers however inexact.

        A column with no bound needs a reduced cost of 0. One below `slack` in size counts as that.
        """
        linear, cones = self.linear, self.cones.into_dual(cones).ravel()
        side = np.where(rows > 0, linear.rows.lower, linear.rows.upper)
        usable = np.isfinite(side)
        matrix, offset = self.cones.stacked(self.width)
        reduced = cost - linear.rows.matrix.T @ (rows * usable) - matrix.T @ cones
        end = np.where(reduced > 0, linear.lower, linear.upper)
        end[np.isinf(end) & (np.abs(reduced) <= slack)] = 0.0
        bound = float(rows[usable] @ side[usable] - cones @ offset + reduced @ end)
        return -np.inf if np.isnan(bound) else bound


def _with_columns(linear: Program, values: Affine) -> Program:
    """The program with a new column equal to each entry."""
    count, width = len(values), linear.width + len(values)
    low, high = values.interval(linear.lower, linear.upper)
    kept = linear.rows.through(Affine.of_columns(np.arange(linear.width)), width)
    ties = sp.eye_array(count, width, k=linear.width) - values.matrix(width)
    return replace(
        linear,
        lower=np.append(linear.lower, low),
        upper=np.append(linear.upper, high),
        binary=np.pad(linear.binary, (0, count)),
        period=np.pad(linear.period, (0, count)),
        cost=np.pad(linear.cost, (0, count)),
        rows=Rows.stack([kept, Rows.plain(ties, values.offset, values.offset)]),
    )
