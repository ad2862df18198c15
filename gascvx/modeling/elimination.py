"""Remove the columns that are fixed, or that an equation ties to one other column."""

from dataclasses import replace

import numpy as np

from gascvx.modeling.affine import Affine, Flags, Floats, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import FIXED_WIDTH
from gascvx.modeling.rows import Rows
from gascvx.modeling.sparse import entry_rows, row_maxima
from gascvx.modeling.terms import Curve


def is_fixed(program: Program) -> Flags:
    size = np.maximum(np.abs(program.lower), np.abs(program.upper))
    fixed = np.isfinite(size) & (program.upper - program.lower <= _doubt(size))
    for term in program.terms:
        # A flat curve's result can be all but fixed while its input still has room.
        result, first = term.operands[0].column, term.operands[1].column
        loose = result[(result >= 0) & (first >= 0) & ~np.append(fixed, True)[first]]
        if isinstance(term, Curve):
            fixed[loose] &= program.upper[loose] <= program.lower[loose]
    return _harmless(program, fixed)


def _harmless(program: Program, narrow: Flags) -> Flags:
    """Those of the narrow columns that can be held at one value with no effect on the others.

    A pressure known to 1e-11 of its size still decides the flow in a pipe that is a metre long.
    """
    width, matrix = program.upper - program.lower, program.rows.matrix
    with np.errstate(invalid="ignore"):
        fixed = narrow & ~(
            np.abs(program.cost) * width
            > 1e-7 * np.maximum(1.0, np.abs(program.cost * program.upper))
        )
    row, column = entry_rows(matrix), matrix.indices
    play = np.abs(matrix.data) * width[column]
    while (fixed & (width > 0)).any():
        with np.errstate(divide="ignore", over="ignore"):
            finest = 1 / row_maxima(matrix, np.where(fixed[column], 0.0, 1 / play))
        felt = column[fixed[column] & (play > 1e-5 * finest[row])]
        if not len(felt):
            break
        fixed[felt] = False
    return fixed


def eliminate(program: Program) -> tuple[Program, Affine]:
    """Substitute the fixed columns, and one of each equation with two. Also gives the way back."""
    fixed = is_fixed(program)
    parent = np.arange(program.width)
    scale, offset = np.ones(program.width), np.zeros(program.width)
    parent[fixed], scale[fixed] = -1, 0.0
    low, high = program.lower[fixed], program.upper[fixed]
    offset[fixed] = np.where((low <= 0) & (high >= 0), 0.0, (low + high) / 2)

    child, onto, factor, shift = _ties(program)
    if not len(child) and not fixed.any():
        return program, Affine.of_columns(np.arange(program.width))
    free = ~fixed[child] & ~fixed[onto]
    child = child[free]
    parent[child], scale[child], offset[child] = onto[free], factor[free], shift[free]
    links = Affine(parent, scale, offset)
    while not np.array_equal((jumped := links.through(links)).column, links.column):
        links = jumped

    kept = np.flatnonzero(links.column == np.arange(program.width))
    position = np.full(program.width + 1, -1)
    position[kept] = np.arange(len(kept))
    expansion = replace(links, column=position[links.column])
    reduced = program.through(expansion, kept)
    rows = _without_noise(
        reduced.rows, program.rows, np.where(program.binary, 0.0, fixed * _doubt(offset))
    )
    return replace(reduced, rows=rows), expansion


def _doubt(value: Floats) -> Floats:
    """How far a fixed column may lie from its true value."""
    return FIXED_WIDTH + 1e-11 * np.abs(value)


def _without_noise(rows: Rows, before: Rows, doubt: Floats) -> Rows:
    """Widen the rows that have only tiny coefficients left, which would magnify that doubt."""
    matrix, largest = before.matrix, rows.largest
    noise = np.bincount(entry_rows(matrix), np.abs(matrix.data) * doubt[matrix.indices], len(rows))
    noise = np.where((largest > 0) & (largest < 1e-3) & (noise > 1e-6 * largest), noise, 0.0)
    return replace(rows, lower=rows.lower - noise, upper=rows.upper + noise)


def _ties(program: Program) -> tuple[Integers, Integers, Floats, Floats]:
    """x[child] = factor · x[onto] + shift, with onto < child so that no cycle can form."""
    rows = program.rows
    pairs = (rows.lengths == 2) & (rows.lower == rows.upper) & ~rows.is_guarded
    entries = rows.matrix.indptr[:-1][pairs] + np.arange(2)[:, None]
    entries = np.take_along_axis(entries, rows.matrix.indices[entries].argsort(axis=0), axis=0)
    (onto, child), (first, second) = rows.matrix.indices[entries], rows.matrix.data[entries]
    factor, shift = -first / second, rows.lower[pairs] / second
    twins = program.binary[onto] & (np.abs(factor) == 1) & (shift == (factor < 0))
    usable = (
        (~program.binary[child] | twins)
        & (program.period[onto] == program.period[child])  # periods must stay apart
        & (np.abs(np.log10(np.abs(factor))) < 4)
    )
    usable = np.flatnonzero(usable)
    chosen = usable[np.unique(child[usable], return_index=True)[1]]
    return child[chosen], onto[chosen], factor[chosen], shift[chosen]
