"""Program → linear relaxation: big-M rows for the guards, and planes around each term."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.modeling.terms import Planes, Term


def linear_rows(program: Program) -> Rows:
    """Plain rows that every point of the program satisfies."""
    box = program.lower, program.upper
    parts = [program.rows[~program.rows.implied].unguarded(*box)]
    with np.errstate(all="ignore"):
        for term in program.terms:
            parts.append(_as_rows(term, term.envelope(term.intervals(*box)), program.width))
    return Rows.stack(parts)


def separate(program: Program, point: Floats, tolerance: float = 1e-6) -> Rows:
    """Tangent planes that cut the point off."""
    parts = [Rows.empty(program.width)]
    with np.errstate(all="ignore"):
        for whole in program.terms:
            term = whole[np.abs(whole.residual(point)) > tolerance]
            intervals = term.intervals(program.lower, program.upper)
            planes = term.tangents(intervals, [one.value(point) for one in term.operands])
            if planes and len(term):
                parts.append(_as_rows(term, planes, program.width))
    rows = Rows.stack(parts)
    return rows[rows.violation(point) > tolerance]


def linearised(program: Program, point: Floats) -> Rows:
    """The terms to first order. These are no relaxation. A cone gives its tangent plane."""
    parts = [Rows.empty(program.width)]
    for term in program.terms:
        result, *inputs = term.operands
        slopes = term.gradient([one.value(point) for one in inputs])
        if not term.is_equation:
            side = np.where(result.value(point) < 0, 1.0, -1.0)
            for sign in (1.0, -1.0):
                facing = [-sign * slope for slope in slopes]
                planes = Planes.where(side == sign, sign, facing, np.zeros(len(term)))
                parts.append(_as_rows(term, [planes], program.width))
            continue
        matrix = result.matrix(program.width)
        for one, slope in zip(inputs, slopes, strict=True):
            matrix = matrix - sp.diags_array(slope) @ one.matrix(program.width)
        parts.append(Rows.plain(matrix, matrix @ point, matrix @ point).normalised())
    return Rows.stack(parts)


def _as_rows(term: Term, planes: Sequence[Planes], width: int) -> Rows:
    entries = np.concatenate([one.entries for one in planes])
    side = np.concatenate([np.full(len(one.entries), one.side) for one in planes])
    slopes = [np.concatenate(each) for each in zip(*(one.slopes for one in planes), strict=True)]
    limit = side * np.concatenate([one.intercept for one in planes])
    data, columns = [], []
    factors = [side, *(-side * slope for slope in slopes)]
    for operand, factor in zip(term.operands, factors, strict=True):
        limit -= factor * operand.offset[entries]
        data.append(factor * operand.scale[entries])
        columns.append(np.maximum(operand.column[entries], 0))
    rows = np.tile(np.arange(len(entries)), len(data))
    matrix = sp.csr_array(
        (np.concatenate(data), (rows, np.concatenate(columns))), shape=(len(entries), width)
    )
    return Rows.plain(matrix, limit, np.inf).normalised()
