"""Two-sided linear rows, each of which may be switched off by binaries."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Flags, Floats, Integers, Interval
from gascvx.modeling.sparse import (
    activity,
    entry_rows,
    row_maxima,
    stack_rows,
    substituted,
    take_rows,
)

__all__ = ["Rows", "UnboundedError", "activity", "entry_rows"]


@dataclass(frozen=True, eq=False)
class Rows:
    """lower ≤ matrix @ x ≤ upper wherever guard @ x + guard_offset, which is 0 or 1, is 0."""

    matrix: sp.csr_array
    lower: Floats
    upper: Floats
    guard: sp.csr_array
    guard_offset: Floats
    implied: Flags  # follows from the other rows, and only serves propagation

    @classmethod
    def plain(cls, matrix: sp.sparray, lower: Floats | float, upper: Floats | float) -> "Rows":
        """Rows that always hold."""
        matrix = sp.csr_array(matrix)
        matrix.eliminate_zeros()
        zeros = np.zeros(matrix.shape[0])
        no_guard = sp.csr_array(matrix.shape)
        return cls(matrix, zeros + lower, zeros + upper, no_guard, zeros, zeros.astype(bool))

    @classmethod
    def empty(cls, width: int) -> "Rows":
        return cls.plain(sp.csr_array((0, width)), 0.0, 0.0)

    @classmethod
    def stack(cls, parts: Sequence["Rows"]) -> "Rows":
        if len(parts) == 1:
            return parts[0]
        return cls(
            stack_rows([part.matrix for part in parts]),
            np.concatenate([part.lower for part in parts]),
            np.concatenate([part.upper for part in parts]),
            stack_rows([part.guard for part in parts]),
            np.concatenate([part.guard_offset for part in parts]),
            np.concatenate([part.implied for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, chosen: Integers | Flags) -> "Rows":
        if chosen.dtype == bool and chosen.all():
            return self
        rows = np.flatnonzero(chosen) if chosen.dtype == bool else np.asarray(chosen, np.int64)
        return Rows(
            take_rows(self.matrix, rows),
            self.lower[rows],
            self.upper[rows],
            take_rows(self.guard, rows),
            self.guard_offset[rows],
            self.implied[rows],
        )

    @cached_property
    def is_guarded(self) -> Flags:
        return (np.diff(self.guard.indptr) > 0) | (self.guard_offset != 0)

    @property
    def lengths(self) -> Integers:
        return np.diff(self.matrix.indptr)

    @property
    def largest(self) -> Floats:
        """The size of each row's largest coefficient."""
        return row_maxima(self.matrix, np.abs(self.matrix.data))

    def guard_range(self, lower: Floats, upper: Floats) -> Interval:
        least, most = activity(self.guard, lower, upper)
        return least + self.guard_offset, most + self.guard_offset

    def violation(self, point: Floats) -> Floats:
        value = self.matrix @ point
        excess = np.maximum(np.maximum(self.lower - value, value - self.upper), 0.0)
        return np.where(self.guard @ point + self.guard_offset < 0.5, excess, 0.0)

    def through(self, inner: Affine, width: int) -> "Rows":
        """The same rows on y, given x = inner(y)."""
        shift = self.matrix @ inner.offset
        return Rows(
            substituted(self.matrix, inner, width),
            self.lower - shift,
            self.upper - shift,
            substituted(self.guard, inner, width),
            self.guard_offset + self.guard @ inner.offset,
            self.implied,
        )

    def normalised(self) -> "Rows":
        """Each row divided so that its largest coefficient is 1 in size and its first positive."""
        divisor, filled = self.largest, self.lengths > 0
        divisor[filled] *= np.sign(self.matrix.data[self.matrix.indptr[:-1][filled]])
        return self._divided(np.where(filled, divisor, 1.0))

    def in_own_units(self, chosen: Flags | bool = True) -> "Rows":
        """The chosen rows brought to a size of about 1 by powers of two, which round nothing."""
        largest = self.largest
        return self._divided(
            np.exp2(np.round(np.log2(np.where(chosen & (largest > 0), largest, 1))))
        )

    def _divided(self, divisor: Floats) -> "Rows":
        if (divisor == 1).all():
            return self
        rows, data = entry_rows(self.matrix), self.matrix.data
        matrix = sp.csr_array(
            (data / divisor[rows], self.matrix.indices, self.matrix.indptr), self.matrix.shape
        )
        start, end = self.lower / divisor, self.upper / divisor
        lower, upper = np.where(divisor > 0, start, end), np.where(divisor > 0, end, start)
        return Rows(matrix, lower, upper, self.guard, self.guard_offset, self.implied)

    def unguarded(self, lower: Floats, upper: Floats) -> "Rows":
        """Plain rows with the same integer points: a·x ≤ b + (max a·x − b) · guard."""
        guarded = self[self.is_guarded]
        least, most = activity(guarded.matrix, lower, upper)
        parts = [self[~self.is_guarded]]
        for sign, side, reach in ((1.0, guarded.upper, most), (-1.0, guarded.lower, least)):
            needed = np.flatnonzero(sign * reach > sign * side)
            big_m = sign * (reach[needed] - side[needed])
            if not np.isfinite(big_m).all():
                raise UnboundedError("a conditional constraint has a variable with no finite bound")
            # Any larger M is valid too, and solvers would drop a coefficient near 0.
            big_m = np.maximum(big_m, 1e-6)
            relief = sp.diags_array(big_m) @ guarded.guard[needed]
            limit = sign * side[needed] + big_m * guarded.guard_offset[needed]
            parts.append(Rows.plain(sign * guarded.matrix[needed] - relief, -np.inf, limit))
        return Rows.stack(parts)


class UnboundedError(ValueError):
    """A formulation needs a finite bound that the model does not give."""
