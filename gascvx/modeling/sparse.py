"""Operations on a sparse matrix's stored entries. On small matrices they beat SciPy's."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Flags, Floats, Integers, Interval


def entry_rows(matrix: sp.csr_array) -> Integers:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def activity(matrix: sp.csr_array, lower: Floats, upper: Floats) -> Interval:
    """The range of matrix @ x over the box."""
    rows, count = entry_rows(matrix), matrix.shape[0]
    at_lower, at_upper = matrix.data * lower[matrix.indices], matrix.data * upper[matrix.indices]
    return (
        np.bincount(rows, np.minimum(at_lower, at_upper), count).astype(float),
        np.bincount(rows, np.maximum(at_lower, at_upper), count).astype(float),
    )


def entries_where(matrix: sp.csr_array, chosen: Flags) -> sp.csr_array:
    """The matrix with only the chosen ones of its stored entries."""
    return with_data(matrix, np.where(chosen, matrix.data, 0.0))


def with_data(matrix: sp.csr_array, data: Floats) -> sp.csr_array:
    """The matrix with other values for its stored entries."""
    result = sp.csr_array((data, matrix.indices, matrix.indptr), matrix.shape, copy=True)
    result.eliminate_zeros()
    return result


def row_maxima(matrix: sp.csr_array, values: Floats) -> Floats:
    """For each row, the largest of its entries' values, and at least 0."""
    largest = np.zeros(matrix.shape[0])
    np.maximum.at(largest, entry_rows(matrix), values)
    return largest


def take_rows(matrix: sp.csr_array, rows: Integers) -> sp.csr_array:
    lengths = np.diff(matrix.indptr)[rows]
    starts = np.concatenate([[0], np.cumsum(lengths)])
    entries = np.arange(starts[-1]) + np.repeat(matrix.indptr[rows] - starts[:-1], lengths)
    shape = len(rows), matrix.shape[1]
    return sp.csr_array((matrix.data[entries], matrix.indices[entries], starts), shape)


def stack_rows(parts: Sequence[sp.csr_array]) -> sp.csr_array:
    if len({part.shape[1] for part in parts}) != 1:
        raise ValueError("the matrices differ in width")
    parts = [part.tocsr() for part in parts]
    lengths = np.concatenate([[0], *(np.diff(part.indptr) for part in parts)])
    data = np.concatenate([part.data for part in parts])
    columns = np.concatenate([part.indices for part in parts])
    return sp.csr_array((data, columns, np.cumsum(lengths)), (len(lengths) - 1, parts[0].shape[1]))


def substituted(matrix: sp.csr_array, inner: Affine, width: int) -> sp.csr_array:
    """The matrix on y, given x = inner(y), without the residue that cancelling entries leave."""
    column = inner.column[matrix.indices]
    place = (entry_rows(matrix) * width + column)[column >= 0]
    parts = (matrix.data * inner.scale[matrix.indices])[column >= 0]
    place, entry = np.unique(place, return_inverse=True)
    data = np.bincount(entry, parts, len(place)).astype(float)
    kept = np.abs(data) > 1e-14 * np.bincount(entry, np.abs(parts), len(place))
    row, column = np.divmod(place[kept], max(width, 1))
    starts = np.searchsorted(row, np.arange(matrix.shape[0] + 1))
    return sp.csr_array((data[kept], column, starts), (matrix.shape[0], width))
