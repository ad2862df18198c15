"""Vectors whose entries each follow one column: scale · x[column] + offset."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Interval = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Affine:
    """The operands of nonlinear terms, and the map from a reduced program to its original.

    Fixing, merging and scaling columns all keep this form. A constant has column -1 and scale 0.
    """

    column: Integers
    scale: Floats
    offset: Floats

    @classmethod
    def of_columns(cls, column: Integers) -> "Affine":
        return cls(column, np.ones(len(column)), np.zeros(len(column)))

    def __len__(self) -> int:
        return len(self.column)

    def __getitem__(self, entries: Integers | Flags) -> "Affine":
        return Affine(self.column[entries], self.scale[entries], self.offset[entries])

    @property
    def is_constant(self) -> Flags:
        return self.column < 0

    def value(self, point: Floats) -> Floats:
        return self.scale * np.append(point, 0.0)[self.column] + self.offset

    def over(self, divisor: Floats) -> "Affine":
        return Affine(self.column, self.scale / divisor, self.offset / divisor)

    def interval(self, lower: Floats, upper: Floats) -> Interval:
        at_lower, at_upper = self.value(lower), self.value(upper)
        return np.minimum(at_lower, at_upper), np.maximum(at_lower, at_upper)

    def restrict(self, interval: Interval, lower: Floats, upper: Floats) -> None:
        """Narrow the columns' bounds, in place, so that the entries stay in the interval."""
        varying = self.column >= 0
        scale, offset, column = self.scale[varying], self.offset[varying], self.column[varying]
        start, end = ((side[varying] - offset) / scale for side in interval)
        np.fmax.at(lower, column, np.where(scale > 0, start, end))
        np.fmin.at(upper, column, np.where(scale > 0, end, start))

    def through(self, inner: "Affine") -> "Affine":
        """The same entries in terms of y, given x = inner(y)."""
        column = np.append(inner.column, -1)[self.column]
        scale = self.scale * np.append(inner.scale, 0.0)[self.column]
        return Affine(column, scale, self.value(inner.offset))

    def matrix(self, width: int) -> sp.csr_array:
        """The linear part."""
        varying = self.column >= 0
        starts = np.concatenate([[0], np.cumsum(varying)])
        return sp.csr_array(
            (self.scale[varying], self.column[varying], starts), shape=(len(self), width)
        )

    def solve(self, values: Floats, width: int) -> Floats:
        """A point at which the entries come near `values`; each column follows one entry."""
        varying = np.flatnonzero(self.column >= 0)[::-1]
        point = np.zeros(width)
        point[self.column[varying]] = (values[varying] - self.offset[varying]) / self.scale[varying]
        return point
