"""The usual affine atoms as sparse entries, without cvxpy's reductions.

Those check and copy the whole tree several times, which takes longer than most of our solves.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.atoms.affine import add_expr, binary_operators, index, promote, unary_operators
from cvxpy.atoms.affine.hstack import Hstack
from cvxpy.atoms.affine.sum import Sum
from cvxpy.atoms.affine.vstack import Vstack

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.labels import Labelled

_REARRANGING = (index.index, index.special_index, cp.reshape, cp.transpose, Hstack, Vstack)


class UnusualAtom(Exception):
    """The expression needs cvxpy's own canonicalisation."""


class _Entries(NamedTuple):
    """An expression's entries in column-major order, as triplets that may repeat a place."""

    row: Integers
    column: Integers
    value: Floats
    offset: Floats

    def scaled(self, factor: Floats) -> "_Entries":
        return _Entries(self.row, self.column, self.value * factor[self.row], self.offset * factor)

    def mapped(self, target: Integers, source: Integers, weight: Floats, size: int) -> "_Entries":
        """Entry target[k] of the result gains weight[k] times entry source[k] of this."""
        order = np.argsort(self.row, kind="stable")
        lengths = np.bincount(self.row, minlength=len(self.offset))
        counts = lengths[source]
        link = np.repeat(np.arange(len(source)), counts)
        shift = (np.cumsum(lengths) - lengths)[source] - (np.cumsum(counts) - counts)
        picked = order[shift[link] + np.arange(len(link))]
        offset = np.bincount(target, weight * self.offset[source], size).astype(float)
        return _Entries(
            target[link], self.column[picked], weight[link] * self.value[picked], offset
        )

    def taken(self, places: Any) -> "_Entries":
        source = np.asarray(places).ravel(order="F").astype(np.int64)
        return self.mapped(np.arange(len(source)), source, np.ones(len(source)), len(source))


def as_matrix(expressions: Sequence[cp.Expression]) -> tuple[sp.csr_array, Floats, dict[int, int]]:
    """The stacked expressions as matrix @ x + offset, and each variable's first column."""
    reader = _Reader()
    with np.errstate(invalid="ignore", over="ignore", divide="ignore"):
        whole = _one_below_another([reader.read(one) for one in expressions if one.size])
    matrix = sp.csr_array(
        (whole.value, (whole.row, whole.column)), shape=(len(whole.offset), reader.width)
    )
    matrix.eliminate_zeros()
    return matrix, whole.offset, reader.starts


class _Reader:
    def __init__(self) -> None:
        self.starts: dict[int, int] = {}
        self.width = 0
        self._known: dict[int, _Entries] = {}

    def read(self, node: Any) -> _Entries:
        if id(node) not in self._known:
            self._known[id(node)] = _compacted(self._read(node))
        return self._known[id(node)]

    def _read(self, node: Any) -> _Entries:
        kind, size = type(node), node.size
        if isinstance(node, cp.Variable):
            if node.id not in self.starts:
                self.starts[node.id], self.width = self.width, self.width + size
            rows = np.arange(size)
            return _Entries(rows, self.starts[node.id] + rows, np.ones(size), np.zeros(size))
        if kind is cp.Constant and not node.is_complex():
            value = node.value.toarray() if sp.issparse(node.value) else node.value
            none = np.zeros(0, dtype=np.int64)
            return _Entries(none, none, np.zeros(0), np.asarray(value, float).ravel(order="F"))
        if kind is Labelled:
            return self.read(node.args[0])
        if kind is add_expr.AddExpression:
            parts = [self._spread(one, node.shape) for one in node.args]
            row, column, value = (_joined(parts, field) for field in range(3))
            return _Entries(row, column, value, np.sum([part.offset for part in parts], axis=0))
        if kind is unary_operators.NegExpression:
            return self.read(node.args[0]).scaled(np.full(size, -1.0))
        if kind is promote.Promote or kind is cp.broadcast_to:
            return self._spread(node.args[0], node.shape)
        if kind is binary_operators.multiply or kind is binary_operators.DivExpression:
            left, right = (self._spread(one, node.shape) for one in node.args)
            if not len(right.row):
                return left.scaled(right.offset if kind is cp.multiply else 1 / right.offset)
            if not len(left.row) and kind is cp.multiply:
                return right.scaled(left.offset)
        if kind is binary_operators.MulExpression and all(one.ndim in (1, 2) for one in node.args):
            return self._matrix_product(*node.args)
        if kind is Sum:
            (inner,) = node.args
            axes = range(inner.ndim) if node.axis is None else np.atleast_1d(node.axis) % inner.ndim
            kept = tuple(1 if axis in axes else n for axis, n in enumerate(inner.shape))
            target = np.broadcast_to(_places(kept), inner.shape).ravel(order="F")
            return self.read(inner).mapped(target, np.arange(inner.size), np.ones(inner.size), size)
        if kind in _REARRANGING:
            starts = np.cumsum([0, *(one.size for one in node.args)])
            places = [at + _places(one.shape) for at, one in zip(starts, node.args, strict=False)]
            return _one_below_another(list(map(self.read, node.args))).taken(node.numeric(places))
        raise UnusualAtom(kind.__name__)

    def _spread(self, node: Any, shape: tuple[int, ...]) -> _Entries:
        entries = self.read(node)
        if node.shape == shape:
            return entries
        return entries.taken(np.broadcast_to(_places(node.shape), shape))

    def _matrix_product(self, left: Any, right: Any) -> _Entries:
        rows, inner = left.shape if left.ndim == 2 else (1, left.size)
        columns = right.size // max(inner, 1)
        if (factor := self._constant(left, (rows, inner))) is not None:
            each = np.arange(columns)[:, None]
            target, source, other = factor.row + rows * each, factor.col + inner * each, right
        elif (factor := self._constant(right, (inner, columns))) is not None:
            each = np.arange(rows)[:, None]
            target, source, other = each + rows * factor.col, each + rows * factor.row, left
        else:
            raise UnusualAtom("a product of variables")
        weight = np.tile(factor.data.astype(float), len(each))
        return self.read(other).mapped(target.ravel(), source.ravel(), weight, rows * columns)

    def _constant(self, node: Any, shape: tuple[int, int]) -> sp.coo_array | None:
        if type(node) is cp.Constant and sp.issparse(node.value) and node.ndim == 2:
            return node.value.tocoo()
        entries = self.read(node)
        return None if len(entries.row) else sp.coo_array(entries.offset.reshape(shape, order="F"))


def _places(shape: tuple[int, ...]) -> Integers:
    return np.arange(int(np.prod(shape))).reshape(shape, order="F")


def _joined(parts: Sequence[_Entries], field: int) -> Any:
    return np.concatenate([part[field] for part in parts])


def _one_below_another(parts: Sequence[_Entries]) -> _Entries:
    if len(parts) == 1:
        return parts[0]
    starts = np.cumsum([0, *(len(part.offset) for part in parts)])
    rows = np.concatenate([part.row + at for part, at in zip(parts, starts, strict=False)])
    return _Entries(rows, *(_joined(parts, field) for field in (1, 2, 3)))


def _compacted(entries: _Entries) -> _Entries:
    """A recurrence that uses its last term twice would otherwise double in length at each step."""
    if len(entries.row) <= 16 * len(entries.offset) + 256:
        return entries
    summed = sp.coo_array((entries.value, (entries.row, entries.column)))
    summed.sum_duplicates()
    return _Entries(
        summed.row.astype(np.int64), summed.col.astype(np.int64), summed.data, entries.offset
    )
