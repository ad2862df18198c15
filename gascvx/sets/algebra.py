"""Vector idioms for writing relaxations in a few large cvxpy constraints."""

from typing import TypeAlias

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from gascvx.sets.parameters import Flags
from gascvx.sets.protocol import Interval

Expression: TypeAlias = cp.Expression
Constraints = list[cp.Constraint]
Indices = NDArray[np.intp]


def times(factor: ArrayLike, vector: Expression) -> Expression:
    """The product entry by entry. As a sparse matrix, it stores no zero coefficient."""
    everywhere = np.arange(vector.size)
    return total(vector, everywhere, vector.size, factor)


def take(vector: Expression, chosen: Flags | Indices) -> Expression:
    """The entries that a mask or a list of indices picks. There must be at least one."""
    columns = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    if np.array_equal(columns, np.arange(vector.size)):
        return vector
    entries = np.ones(len(columns)), (np.arange(len(columns)), columns)
    return sp.csr_array(entries, shape=(len(columns), vector.size)) @ vector


def total(vector: Expression, owner: Indices, size: int, factor: ArrayLike = 1.0) -> Expression:
    """For each of `size` owners, the sum of factor · vector over the entries that it owns."""
    entries = np.full(vector.size, factor, dtype=float), (owner, np.arange(vector.size))
    matrix = sp.csr_array(entries, shape=(size, vector.size))
    matrix.eliminate_zeros()
    return matrix @ vector


def zeros(size: int) -> Expression:
    return cp.Constant(np.zeros(size))


class Rows:
    """A growing list of constraints. Masks keep out the variables and rows that nothing needs."""

    def __init__(self) -> None:
        self.constraints: Constraints = []

    def share(self, where: Flags, *, integer: bool = False) -> Expression:
        """A vector with a new variable in [0, 1] where the mask holds, and 0 elsewhere."""
        if not where.any():
            return zeros(len(where))
        variable = cp.Variable(int(where.sum()), boolean=integer)
        self.constraints += [variable >= 0, variable <= 1]
        return variable if where.all() else total(variable, np.flatnonzero(where), len(where))

    def at_most(self, small: Expression, large: Expression, where: Flags | None = None) -> None:
        if where is None:
            self.constraints.append(small <= large)
        elif where.any():
            self.constraints.append(take(small - large, where) <= 0)

    def equal(self, left: Expression, right: Expression, where: Flags | None = None) -> None:
        if where is None:
            self.constraints.append(left == right)
        elif where.any():
            self.constraints.append(take(left - right, where) == 0)

    def between(self, vector: Expression, ends: Interval, where: Flags | None = None) -> None:
        self.at_most(ends[0], vector, where)
        self.at_most(vector, ends[1], where)

    def between_scaled(
        self, vector: Expression, ends: Interval, weight: Expression, where: Flags | None = None
    ) -> None:
        """The perspective of a box: lower · weight ≤ vector ≤ upper · weight."""
        where = np.ones(vector.size, dtype=bool) if where is None else where
        low, high = times(ends[0], weight), times(ends[1], weight)
        pinned = ends[0] == ends[1]  # as two inequalities it would leave a solver no interior
        self.equal(vector, low, where & pinned)
        self.between(vector, (low, high), where & ~pinned)

    def square_at_most(
        self, root: Expression, left: Expression, right: Expression, where: Flags | None = None
    ) -> None:
        """The rotated cone root² ≤ left · right."""
        if where is not None:
            if not where.any():
                return
            root, left, right = (take(vector, where) for vector in (root, left, right))
        self.constraints.append(cp.SOC(left + right, cp.vstack([left - right, 2 * root]), axis=0))
