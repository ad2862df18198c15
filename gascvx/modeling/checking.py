"""The one verifier of a point: in the user's own units, and with the binaries rounded."""

from collections.abc import Collection, Iterator

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats
from gascvx.modeling.evaluation import evaluate
from gascvx.modeling.lowering import Lowered
from gascvx.modeling.model import Model
from gascvx.modeling.rows import entry_rows

__all__ = ["TOLERANCE", "evaluate", "faults", "settled"]

TOLERANCE = 1e-6  # of the larger of 1 and the largest term


def settled(model: Model, lowered: Lowered, point: Floats) -> Floats:
    """The point as a user should get it: within its bounds, with whole binaries."""
    program = lowered.program
    point = np.clip(point, program.lower, program.upper)
    return np.where(program.binary, np.round(point), point) + 0.0


def faults(model: Model, lowered: Lowered, point: Floats, skip: Collection[int] = ()) -> list[str]:
    """What a point of `lowered.program` breaks: one line for each variable, constraint or set.

    `skip` holds the `id()` of the variables, constraints and memberships checked elsewhere.
    """
    if not np.isfinite(point).all():
        return ["the point has entries that are not finite"]
    point = np.where(lowered.program.binary, np.round(point), point)
    checked = np.array([id(source) not in skip for source in lowered.origins.sources], dtype=bool)
    with np.errstate(all="ignore"):
        return [
            *_bounds(model, lowered, point, skip),
            *_rows(lowered, point, checked),
            *_terms(lowered, point, checked),
        ]


def _is_broken(miss: Floats, size: Floats) -> Flags:
    return ~(miss <= TOLERANCE * np.maximum(1.0, size)) | (miss == np.inf)


def _bounds(model: Model, lowered: Lowered, point: Floats, skip: Collection[int]) -> Iterator[str]:
    program = lowered.program
    miss = np.maximum(program.lower - point, point - program.upper)
    broken = _is_broken(miss, np.abs(point))
    if not broken.any():
        return
    for entry in model.declared:
        columns = lowered.columns[entry.variable.id]
        if broken[columns].any() and id(entry) not in skip and id(entry.variable) not in skip:
            yield f"{entry.variable.name()} is outside its bounds by {miss[columns].max():.3g}"
        broken[columns] = False
    if broken.any() and not skip:
        yield f"a set's own variable is outside its bounds by {miss[broken].max():.3g}"


def _rows(lowered: Lowered, point: Floats, checked: Flags) -> Iterator[str]:
    rows, origins = lowered.program.rows, lowered.origins
    miss = rows.violation(point)
    suspects = np.flatnonzero(checked[origins.of_row] & ~rows.implied & ~(miss <= TOLERANCE))
    if not len(suspects):
        return
    sides = np.abs([rows.lower[suspects], rows.upper[suspects]])
    size = np.maximum(_largest(rows.matrix[suspects], point), sides.min(axis=0))
    broken = suspects[_is_broken(miss[suspects], size)]
    for row in broken[np.unique(origins.of_row[broken], return_index=True)[1]]:
        yield f"{origins.row_name(row)} is broken by {miss[row]:.3g}"


def _largest(matrix: sp.csr_array, point: Floats) -> Floats:
    size = np.zeros(matrix.shape[0])
    np.maximum.at(size, entry_rows(matrix), np.abs(matrix.data * point[matrix.indices]))
    return size


def _terms(lowered: Lowered, point: Floats, checked: Flags) -> Iterator[str]:
    origins = lowered.origins
    for term, source in zip(lowered.program.terms, origins.of_term, strict=True):
        miss = np.abs(term.residual(point))
        broken = checked[source] & _is_broken(miss, np.abs(term.operands[0].value(point)))
        for one in np.unique(source[broken]):
            yield f"{origins.name(one)} is broken by {miss[broken & (source == one)].max():.3g}"
