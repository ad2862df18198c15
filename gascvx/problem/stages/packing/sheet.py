"""Columns and rows that are added to a program, an array at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from gascvx.modeling.affine import Flags, Floats, Integers, Interval
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows

Summand = tuple[ArrayLike, Integers]  # factors, and the columns that they multiply


@dataclass(frozen=True, eq=False)
class _Entries:
    row: Integers
    column: Integers
    factor: Floats
    lower: Floats
    upper: Floats


class Sheet:
    """A lazy row is as valid as any other, but need not be in the LP until a point breaks it."""

    def __init__(self, base: Program) -> None:
        self._base = base
        self.lower, self.upper = base.lower.copy(), base.upper.copy()
        self._entries: dict[bool, list[_Entries]] = {False: [], True: []}

    def box(self, columns: Integers) -> Interval:
        return self.lower[columns], self.upper[columns]

    def columns(self, lower: ArrayLike, upper: ArrayLike) -> Integers:
        low, high = np.broadcast_arrays(lower, upper)
        numbers = len(self.lower) + np.arange(low.size).reshape(low.shape)
        self.lower, self.upper = np.append(self.lower, low), np.append(self.upper, high)
        return numbers

    def add(
        self,
        summands: Sequence[Summand],
        lower: ArrayLike,
        upper: ArrayLike = np.inf,
        *,
        where: Flags | bool = True,
        lazy: bool = False,
    ) -> None:
        """lower ≤ Σ factor · column ≤ upper, entry by entry."""
        low, high, wanted, *_ = np.broadcast_arrays(
            lower, upper, where, *(part for summand in summands for part in summand)
        )
        row = np.cumsum(wanted).reshape(wanted.shape) - 1
        self.add_sums(
            [(np.where(wanted, factor, 0.0), column, row) for factor, column in summands],
            low[wanted],
            high[wanted],
            lazy=lazy,
        )

    def add_sums(
        self,
        summands: Sequence[tuple[ArrayLike, Integers, Integers]],
        lower: Floats,
        upper: Floats,
        *,
        lazy: bool = False,
    ) -> None:
        """The same, where a third array says in which row each factor · column belongs."""
        flat = [[part.ravel() for part in np.broadcast_arrays(*summand)] for summand in summands]
        factor, column, row = map(np.concatenate, zip(*flat, strict=True))
        used = factor != 0
        entries = _Entries(row[used], column[used], factor[used], lower.ravel(), upper.ravel())
        self._entries[lazy].append(entries)

    def program(self) -> Program:
        base, width = self._base, len(self.lower)
        added, own = width - base.width, base.rows.matrix
        matrix = sp.csr_array((own.data, own.indices, own.indptr), (own.shape[0], width))
        return replace(
            base,
            lower=self.lower,
            upper=self.upper,
            binary=np.pad(base.binary, (0, added)),
            period=np.zeros(width, dtype=np.int64),
            cost=np.pad(base.cost, (0, added)),
            rows=Rows.stack([Rows.plain(matrix, base.rows.lower, base.rows.upper), self.rows()]),
        )

    def rows(self, *, lazy: bool = False) -> Rows:
        width, parts = len(self.lower), []
        for one in self._entries[lazy]:
            matrix = sp.csr_array((one.factor, (one.row, one.column)), (len(one.lower), width))
            parts.append(Rows.plain(matrix, one.lower, one.upper))
        return Rows.stack([Rows.empty(width), *parts])
