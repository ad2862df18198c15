"""The Lagrange multipliers of a local optimum, wherever they are unique.

With A the gradients of the constraints that bind, multipliers solve Aᵀy = cost. An entry of y is
unique if it is 0 in every solution of Aᵀz = 0, and that shows in the projection of a random vector
on those solutions. One sparse factorisation gives both y and the projection.
"""

import time
from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from gascvx.modeling.affine import Flags, Floats, Integers
from gascvx.modeling.envelope import linearised
from gascvx.modeling.program import Program
from gascvx.modeling.rows import entry_rows

_NEARNESS = (1e-6, 1e-4)  # a side this near binds; the second is tried where the first fails
_SINGULAR = 1e-7  # a smaller singular value counts as 0
_AMBIGUOUS = 1e-6  # of a random vector with entries near 1
_RESIDUAL = 1e-5  # of the largest cost or multiplier
_BATCH = 20_000  # rows and columns that are factorised together
_SECONDS_PER_ENTRY = 2e-6  # a cautious guess, since a factorisation cannot be interrupted


def multipliers(
    program: Program, point: Floats, unit: Floats, wanted: Integers, deadline: float
) -> Floats:
    """For each wanted row, the cost's slope by its side with the binaries held; NaN if unknown.

    `unit` is a typical size of each column.
    """
    found, pending = np.full(len(wanted), np.nan), np.ones(len(wanted), dtype=bool)
    for nearness in _NEARNESS:
        if not pending.any() or time.monotonic() > deadline:
            break
        binding = _Binding(program, point, unit, nearness)
        values, stationary = binding.solve(wanted[pending], deadline)
        found[pending] = values
        pending[pending] = ~stationary
    return found


class _Binding:
    """The scaled constraints that bind. Those on a single column only take that column away."""

    def __init__(self, program: Program, point: Floats, unit: Floats, nearness: float) -> None:
        rows, terms = program.rows, linearised(program, point)
        holds = ~rows.implied & (rows.guard @ point + rows.guard_offset < 0.5)
        box = sp.eye_array(program.width)
        matrix = sp.vstack([rows.matrix, terms.matrix, box], format="csr")
        lower = np.concatenate([np.where(holds, rows.lower, -np.inf), terms.lower, program.lower])
        upper = np.concatenate([np.where(holds, rows.upper, np.inf), terms.upper, program.upper])
        value, row = matrix @ point, entry_rows(matrix)

        entries = matrix.data * (unit * ~program.binary)[matrix.indices]
        self._size = np.full(len(value), 1e-300)
        np.maximum.at(self._size, row, np.abs(entries))
        at_lower = (value - lower <= nearness * self._size) | (lower == upper)
        at_upper = (upper - value <= nearness * self._size) | (lower == upper)
        entries *= (at_lower | at_upper)[row] / self._size[row]

        used = entries != 0
        alone = used & (np.bincount(row[used], minlength=len(value)) == 1)[row]
        floor = alone & np.where(entries > 0, at_lower[row], at_upper[row])
        ceiling = alone & np.where(entries > 0, at_upper[row], at_lower[row])
        floored, capped = (
            np.bincount(matrix.indices[side], minlength=program.width) > 0
            for side in (floor, ceiling)
        )
        kept = used & ~alone
        self._matrix = sp.csr_array(
            (entries[kept], (row[kept], matrix.indices[kept])), matrix.shape
        )
        self._free = ~(floored | capped | program.binary)
        self._cost = program.cost * unit * ~program.binary
        # The sign that a multiplier must have; 0 for either.
        self._row_sign, self._column_sign = 1.0 * at_lower - at_upper, 1.0 * floored - capped

    def solve(self, wanted: Integers, deadline: float) -> tuple[Floats, Flags]:
        """The wanted multipliers, and whether the point is stationary around each."""
        free = np.flatnonzero(self._free)
        matrix = self._matrix[:, free]
        count = matrix.shape[0]
        _, part = csgraph.connected_components(
            sp.block_array([[None, matrix], [matrix.T, None]]), directed=False
        )
        values, drift = np.zeros(count), np.ones((count, 2))
        for batch in _batches(part, wanted):
            rows, columns = np.flatnonzero(batch[:count]), np.flatnonzero(batch[count:])
            block = matrix[rows][:, columns]
            if time.monotonic() + _SECONDS_PER_ENTRY * block.nnz > deadline:
                continue
            if block.nnz:
                values[rows], drift[rows] = _least_squares(block, self._cost[free[columns]])

        reduced = self._cost - self._matrix.T @ values
        largest = np.zeros(part.max() + 1)
        np.maximum.at(largest, part, np.abs(np.append(values, self._cost[free])))
        noise = _RESIDUAL * (largest + 1e-4 * np.abs(self._cost).max(initial=0.0))
        is_unique = np.abs(drift).max(axis=1) < _AMBIGUOUS
        faulty = np.append(
            is_unique & (self._row_sign * values < -100 * noise[part[:count]]),
            np.abs(reduced[free]) > noise[part[count:]],
        )
        # A bound that pulls the wrong way shows that the point is no local optimum.
        is_settled = np.abs(self._matrix.T @ drift).max(axis=1) < _AMBIGUOUS
        pulling = is_settled & (self._column_sign * reduced < -100 * noise.max())
        faulty[:count] |= abs(self._matrix) @ pulling > 0
        stationary = ~np.isin(part[wanted], part[faulty])
        quiet = np.where(np.abs(values) < 1e-2 * noise[part[:count]], 0.0, values) / self._size
        return np.where(stationary & is_unique[wanted], quiet[wanted], np.nan), stationary


def _batches(part: Integers, wanted: Integers) -> Iterator[Flags]:
    """The independent parts that hold a wanted row, a few at a time."""
    needed = np.unique(part[wanted])
    batch = np.cumsum(np.bincount(part)[needed]) // _BATCH
    for number in np.unique(batch):
        yield np.isin(part, needed[batch == number])


def _least_squares(matrix: sp.csr_array, cost: Floats) -> tuple[Floats, Floats]:
    """The least y with Aᵀy = cost, and the projections of two random vectors on Aᵀz = 0."""
    rows, columns = matrix.shape
    system = sp.block_array(
        [
            [_SINGULAR * sp.eye_array(rows), matrix],
            [matrix.T, -_SINGULAR * sp.eye_array(columns)],
        ],
        format="csc",
    )
    factors = splu(system)
    values, drift = np.zeros(rows), np.random.default_rng(0).normal(size=(rows, 2))
    for _ in range(4):
        sides = np.zeros((rows + columns, 3))
        sides[rows:, 0], sides[:rows, 1:] = cost - matrix.T @ values, _SINGULAR * drift
        answer = factors.solve(sides)[:rows]
        values, drift = values + answer[:, 0], answer[:, 1:]
    return values, drift
