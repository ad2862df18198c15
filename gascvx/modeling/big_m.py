"""Cut a needlessly large coefficient on a binary down to what its row can need.

Write a row as a·x − Σ M z ≤ b, where each z is a binary or its complement. If a·x ≤ b + E on the
whole box, every M above E can become E, and the integer points stay the same.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats, Integers, Interval
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Propagator
from gascvx.modeling.rows import Rows
from gascvx.modeling.sparse import activity, entries_where, entry_rows, row_maxima, with_data

_SUSPECT = 2.0**15  # times the row's other coefficients
_LEAKY = 2.0**12  # times the range of the rest of the row
_WASTEFUL = 100.0  # times what the row can need


def cut_big_m(program: Program, read_elsewhere: Integers) -> Program:
    """A program with the same optimum. Columns `read_elsewhere` keep all their values.

    It must run before rows are divided by M, which rounds their sides. Raises `Infeasible`.
    """
    rows = program.rows
    large = _SUSPECT * _ordinary_size(rows.matrix, program.binary)
    suspect = _is_plain_inequality(rows) & (rows.largest > large)
    if not suspect.any():
        return program
    program = replace(program, rows=program.rows.in_own_units())
    rows = program.rows[suspect]
    involved = np.bincount(rows.matrix.indices, None, program.width) > 0
    box = Propagator(program).run(program.lower, program.upper)
    box = _without_needless_room(program.boxed(*box), involved, read_elsewhere)
    lower, upper = (np.where(involved, new, old) for new, old in zip(box, program.box, strict=True))
    rows = _with_cuts(
        program, suspect, _SUSPECT * _ordinary_size(program.rows.matrix, program.binary), box
    )
    return replace(program, lower=lower, upper=upper, rows=rows)


def trim_big_m(program: Program) -> Program:
    """The same on the box as it is, for an M that is large only beside its row's small values."""
    rows, is_continuous = program.rows, ~program.binary
    with np.errstate(invalid="ignore"):
        play = abs(rows.matrix) @ np.where(is_continuous, program.upper - program.lower, 0.0)
    large = _LEAKY * np.where(play > 0, play, np.inf)
    on_binary = np.abs(rows.matrix.data) * program.binary[rows.matrix.indices]
    suspect = _is_plain_inequality(rows) & (row_maxima(rows.matrix, on_binary) > large)
    if not suspect.any():
        return program
    return replace(program, rows=_with_cuts(program, suspect, large, program.box))


def _is_plain_inequality(rows: Rows) -> Flags:
    return (rows.lower != rows.upper) & ~rows.is_guarded & ~rows.implied


def _with_cuts(program: Program, suspect: Flags, large: Floats, box: Interval) -> Rows:
    """In the suspect rows, a binary's coefficient above `large` counts as an M."""
    rows = program.rows[suspect]
    sides = [
        _cut(sign * rows.matrix, sign * side, large[suspect], program.binary, box)
        for sign, side in ((1.0, rows.upper), (-1.0, rows.lower))
    ]
    return Rows.stack([program.rows[~suspect], *sides])


def _ordinary_size(matrix: sp.csr_array, binary: Flags) -> Floats:
    """Each row's largest coefficient on a continuous column, or else its smallest of all."""
    size = np.abs(matrix.data)
    with np.errstate(divide="ignore"):
        smallest = 1 / row_maxima(matrix, 1 / size)
    return np.maximum(row_maxima(matrix, size * ~binary[matrix.indices]), smallest)


def _cut(matrix: sp.csr_array, limit: Floats, large: Floats, binary: Flags, box: Interval) -> Rows:
    """matrix @ x ≤ limit, with each M at most what is needed."""
    finite = np.flatnonzero(np.isfinite(limit))
    matrix, limit, count = matrix[finite], limit[finite], len(finite)
    row, factor, large = entry_rows(matrix), matrix.data, large[finite]
    is_m = binary[matrix.indices] & (np.abs(factor) > large[row])
    binding = limit - np.bincount(row, np.maximum(factor, 0.0) * is_m, count)
    most = activity(entries_where(matrix, ~is_m), *box)[1]
    needed = np.maximum(most - binding, 0.0) + 1e-3 * (np.abs(most) + large / _SUSPECT)
    cuts = is_m & (np.abs(factor) > _WASTEFUL * needed[row])
    factor = np.where(cuts, np.sign(factor) * needed[row], factor)
    changed = np.bincount(row, cuts, count) > 0
    limit = np.where(
        changed, binding + np.bincount(row, np.maximum(factor, 0.0) * is_m, count), limit
    )
    return Rows.plain(with_data(matrix, factor), -np.inf, limit)


def _without_needless_room(program: Program, involved: Flags, read_elsewhere: Integers) -> Interval:
    """Bounds for a column that only M limits, such as a capacity that is paid for.

    If its cost does not reward a larger value, it need never pass what its rows can ask of it.
    """
    free = np.append(involved & ~program.binary, False)
    free[read_elsewhere] = False
    for term in program.terms:
        free[np.concatenate([operand.column for operand in term.operands])] = False
    rows, lower, upper = program.rows, program.lower.copy(), program.upper.copy()
    by_column = sp.csc_array(rows.matrix)
    for direction, near, far in ((1.0, lower, upper), (-1.0, upper, lower)):
        chosen = np.flatnonzero(free[:-1] & (direction * program.cost >= 0))
        entries = by_column[:, chosen].tocoo()
        row, column, factor = entries.row, chosen[entries.col], entries.data
        helps = direction * factor > 0  # a move in this direction raises the row's sum
        side = np.where(helps, rows.lower[row], rows.upper[row])
        others = _others(rows, row, column, helps, (lower, upper))
        with np.errstate(invalid="ignore"):
            asked = np.where(np.isfinite(side), direction * (side - others) / factor, -np.inf)
        enough = np.maximum(direction * near, np.minimum(0.0, direction * far))
        np.maximum.at(enough, column, asked + 1e-9 * np.abs(np.nan_to_num(asked, neginf=0.0)))
        far[chosen] = direction * np.minimum(direction * far, enough)[chosen]
    return lower, upper


def _others(rows: Rows, row: Integers, column: Integers, least: Flags, box: Interval) -> Floats:
    """The least or the largest sum of each named row without the named column."""
    matrix = rows.matrix[row]
    rest = entries_where(matrix, matrix.indices != column[entry_rows(matrix)])
    return np.where(least, *activity(rest, *box))
