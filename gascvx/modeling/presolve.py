"""Exact reduction of a program: fixed columns go, and columns tied by an equation become one.

On a gas network this contracts short pipes and open valves, folds dead ends and trees into the
node that they hang from, and gives pipes in series one flow. Every bound is carried over.
"""

from dataclasses import dataclass, replace

import numpy as np

from gascvx.modeling.affine import Affine, Flags, Floats, Integers
from gascvx.modeling.big_m import cut_big_m
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import FIXED_WIDTH, LIMIT_MARGIN, Infeasible, propagate
from gascvx.modeling.rows import Rows
from gascvx.modeling.simplification import simplify
from gascvx.modeling.sparse import entry_rows, row_maxima
from gascvx.modeling.terms import Curve
from gascvx.modeling.units import column_units

_PASSES = 30
_NONE = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Reduction:
    """A smaller program with the same points, and the map from its columns to the original's."""

    program: Program
    expansion: Affine

    @classmethod
    def identity(cls, program: Program) -> "Reduction":
        return cls(program, Affine.of_columns(np.arange(program.width)))

    def expand(self, point: Floats) -> Floats:
        return self.expansion.value(point)

    def project(self, point: Floats) -> Floats:
        """The reduced counterpart of an original point, moved into the box."""
        reduced = self.expansion.solve(point, self.program.width)
        return np.clip(reduced, self.program.lower, self.program.upper)

    def then(self, inner: "Reduction") -> "Reduction":
        return Reduction(inner.program, self.expansion.through(inner.expansion))


def presolve(
    program: Program, *, tighten: bool = True, read_elsewhere: Integers = _NONE
) -> Reduction:
    """Reduce until nothing changes; `tighten` propagates bounds too.

    Raises `Infeasible` only if the program stays so with its limits a hair wider. If it does not,
    that wider program is the one reduced. `read_elsewhere` names columns that cones read.
    """
    try:
        return _reduce(cut_big_m(program, read_elsewhere), tighten)
    except Infeasible:
        return _reduce(cut_big_m(program, read_elsewhere).widened(LIMIT_MARGIN), tighten)


def _reduce(program: Program, tighten: bool) -> Reduction:
    reduction = Reduction.identity(program)
    for passes in range(_PASSES):
        before = reduction.program
        reduction = reduction.then(_eliminate(simplify(before)))
        after = reduction.program
        # Structure first, while it goes fast: propagation is much cheaper on what is left.
        if tighten and (after.width > 0.8 * before.width or passes > 3):
            after = propagate(after)
            reduction = replace(reduction, program=after)
        same = after.width == before.width and len(after.rows) == len(before.rows)
        if same and not _is_fixed(after).any():
            break
    program = reduction.program if tighten else _bounded(reduction.program)
    return replace(reduction, program=simplify(program))


def _bounded(program: Program) -> Program:
    """Finite bounds for the columns that have none, as big-M rows need. The others stay."""
    implied = propagate(program, rounds=4)
    return program.boxed(
        np.where(np.isinf(program.lower), implied.lower, program.lower),
        np.where(np.isinf(program.upper), implied.upper, program.upper),
    )


def rescale(program: Program) -> Reduction:
    """Columns in units that suit a solver's absolute tolerances: ranges of about 64."""
    with np.errstate(invalid="ignore"):
        size = np.maximum(np.abs(program.lower), np.abs(program.upper))
        unit = np.maximum((program.upper - program.lower) / 64, size / 1024)
    unit = column_units(program, unit, 2.0**-8, 2.0**6, 64.0)
    columns = np.arange(program.width)
    expansion = Affine(columns, unit, np.zeros(program.width))
    scaled = program.through(expansion, columns)
    return Reduction(replace(scaled, rows=scaled.rows.normalised()), expansion)


def _is_fixed(program: Program) -> Flags:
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
        with np.errstate(divide="ignore"):
            finest = 1 / row_maxima(matrix, np.where(fixed[column], 0.0, 1 / play))
        felt = column[fixed[column] & (play > 1e-5 * finest[row])]
        if not len(felt):
            break
        fixed[felt] = False
    return fixed


def _eliminate(program: Program) -> Reduction:
    """Substitute the fixed columns, and one column of each equation with two."""
    fixed = _is_fixed(program)
    parent = np.arange(program.width)
    scale, offset = np.ones(program.width), np.zeros(program.width)
    parent[fixed], scale[fixed] = -1, 0.0
    low, high = program.lower[fixed], program.upper[fixed]
    offset[fixed] = np.where((low <= 0) & (high >= 0), 0.0, (low + high) / 2)

    child, onto, factor, shift = _ties(program)
    if not len(child) and not fixed.any():
        return Reduction.identity(program)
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
    return Reduction(replace(reduced, rows=rows), expansion)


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
