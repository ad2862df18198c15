"""Exact reduction of a program: fixed columns go, and columns tied by an equation become one.

On a gas network this contracts short pipes and open valves, folds dead ends and trees into the
node that they hang from, and gives pipes in series one flow. Every bound is carried over.
"""

from dataclasses import dataclass, replace

import numpy as np

from gascvx.modeling.affine import Affine, Floats, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import FIXED_WIDTH, Infeasible, margin, propagate
from gascvx.modeling.rows import Rows, activity
from gascvx.modeling.terms import Curve, Term

_PASSES = 30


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


def presolve(program: Program, *, tighten: bool = True) -> Reduction:
    """Reduce until nothing changes; `tighten` propagates bounds too. Raises `Infeasible`."""
    reduction = Reduction.identity(program)
    for passes in range(_PASSES):
        before = reduction.program
        reduction = reduction.then(_eliminate(_simplify(before)))
        after = reduction.program
        # Structure first, while it goes fast: propagation is much cheaper on what is left.
        if tighten and (after.width > 0.8 * before.width or passes > 3):
            after = propagate(after)
            reduction = replace(reduction, program=after)
        same = after.width == before.width and len(after.rows) == len(before.rows)
        if same and not _is_fixed(after).any():
            break
    program = reduction.program if tighten else _bounded(reduction.program)
    return replace(reduction, program=_simplify(program))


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
    unit = np.where(np.isfinite(unit) & ~program.binary, unit, 1.0)
    unit = 2.0 ** np.round(np.log2(np.clip(unit, 2.0**-8, 2.0**6)))
    columns = np.arange(program.width)
    expansion = Affine(columns, unit, np.zeros(program.width))
    scaled = program.through(expansion, columns)
    return Reduction(replace(scaled, rows=scaled.rows.normalised()), expansion)


def _is_fixed(program: Program) -> np.ndarray:
    size = np.maximum(np.abs(program.lower), np.abs(program.upper))
    fixed = np.isfinite(size) & (program.upper - program.lower <= FIXED_WIDTH + 1e-11 * size)
    for term in program.terms:
        # A flat curve's result can be all but fixed while its input still has room.
        result, first = term.operands[0].column, term.operands[1].column
        loose = result[(result >= 0) & (first >= 0) & ~np.append(fixed, True)[first]]
        if isinstance(term, Curve):
            fixed[loose] &= program.upper[loose] <= program.lower[loose]
    return fixed


def _simplify(program: Program) -> Program:
    """Settle the guards, turn what has become linear into rows, and drop rows that say nothing."""
    lower, upper = program.lower.copy(), program.upper.copy()
    split = [_split_linear(term, program.width) for term in program.terms]
    rows = Rows.stack([program.rows, *(part for _, parts in split for part in parts)])
    least, most = rows.guard_range(lower, upper)
    rows, holds = rows[least < 0.5], (most < 0.5)[least < 0.5]
    guard = rows.guard.multiply(~holds[:, None]).tocsr()
    guard.eliminate_zeros()
    rows = replace(rows, guard=guard, guard_offset=rows.guard_offset * ~holds).normalised()

    single = rows[holds & (rows.lengths == 1)]
    np.maximum.at(lower, single.matrix.indices, single.lower)
    np.minimum.at(upper, single.matrix.indices, single.upper)
    binary = program.binary
    lower[binary], upper[binary] = np.ceil(lower[binary] - 1e-6), np.floor(upper[binary] + 1e-6)
    lower, upper = _uncrossed(lower, upper)

    least, most = activity(rows.matrix, lower, upper)
    doubt = np.where(rows.lengths == 0, 10.0, 1e-5) * margin(least, most)
    slack_below, slack_above = least >= rows.lower - doubt, most <= rows.upper + doubt
    if (holds & (rows.lengths == 0) & ~(slack_below & slack_above)).any():
        raise Infeasible
    needed = ~(slack_below & slack_above) & ~(holds & (rows.lengths == 1))
    terms = tuple(term for term, _ in split if len(term))
    return replace(program, lower=lower, upper=upper, rows=_merge(rows[needed]), terms=terms)


def _uncrossed(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    if (lower > upper + 10 * margin(lower, upper)).any():
        raise Infeasible
    crossed = lower > upper
    lower[crossed] = upper[crossed] = (lower[crossed] + upper[crossed]) / 2
    return lower, upper


def _split_linear(term: Term, width: int) -> tuple[Term, list[Rows]]:
    """The entries that are still nonlinear, and equations for those with a constant operand."""

    def equal(left: Affine, right: Affine, factor: Floats | float) -> Rows:
        right = Affine(right.column, right.scale * factor, right.offset * factor)
        shift = right.offset - left.offset
        # A constant is only known to FIXED_WIDTH, and dividing by a tiny factor would blow that up.
        doubt = 10 * FIXED_WIDTH * (left.is_constant & (np.abs(factor) < 1e-2))
        return Rows.plain(left.matrix(width) - right.matrix(width), shift - doubt, shift + doubt)

    def constant(values: Floats) -> Affine:
        return Affine(np.full(len(values), -1), np.zeros(len(values)), values)

    result, first, *others = term.operands
    known = first.is_constant
    if isinstance(term, Curve):
        solved = result.is_constant & ~known
        with np.errstate(all="ignore"):
            steep = term.derivative(term.invert(result.offset)) > 1e-2
        solved &= steep | (result.offset == 0)
        rows = [
            equal(result[known], constant(term[known].evaluate([first.offset[known]], np)), 1.0),
            equal(first[solved], constant(term[solved].invert(result.offset[solved])), 1.0),
        ]
    else:
        second = others[0]
        solved = second.is_constant & ~known
        rows = [
            equal(result[known], second[known], first.offset[known]),
            equal(result[solved], first[solved], second.offset[solved]),
        ]
    return term[~(known | solved)], rows


def _merge(rows: Rows) -> Rows:
    """One row for all that differ only in their sides, so that ≤ and ≥ make an equation."""
    if not len(rows):
        return rows
    probe = np.random.default_rng(0).uniform(1, 2, (rows.matrix.shape[1], 2))
    key = np.column_stack([rows.matrix @ probe, rows.guard @ probe[:, 0], rows.guard_offset])
    order = np.lexsort(key.T)
    starts = np.flatnonzero(np.append(True, np.diff(key[order], axis=0).any(axis=1)))
    lower = np.maximum.reduceat(rows.lower[order], starts)
    upper = np.minimum.reduceat(rows.upper[order], starts)
    implied = np.logical_and.reduceat(rows.implied[order], starts)
    merged = replace(rows[order[starts]], lower=lower, upper=upper, implied=implied)
    plain = ~merged.is_guarded
    lower[plain], upper[plain] = _uncrossed(lower[plain], upper[plain])
    return merged[np.argsort(order[starts])]


def _eliminate(program: Program) -> Reduction:
    """Substitute the fixed columns, and one column of each equation with two."""
    fixed = _is_fixed(program)
    parent = np.arange(program.width)
    scale, offset = np.ones(program.width), np.zeros(program.width)
    parent[fixed], scale[fixed] = -1, 0.0
    low, high = program.lower[fixed], program.upper[fixed]
    offset[fixed] = np.where((low <= 0) & (high >= 0), 0.0, (low + high) / 2)

    child, onto, factor, shift = _ties(program)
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
    return Reduction(program.through(expansion, kept), expansion)


def _ties(program: Program) -> tuple[Integers, Integers, Floats, Floats]:
    """x[child] = factor · x[onto] + shift, with onto < child so that no cycle can form."""
    rows = program.rows
    pairs = rows[(rows.lengths == 2) & (rows.lower == rows.upper) & ~rows.is_guarded]
    onto, child = pairs.matrix.indices.reshape(-1, 2).T
    first, second = pairs.matrix.data.reshape(-1, 2).T
    factor, shift = -first / second, pairs.lower / second
    twins = program.binary[onto] & (np.abs(factor) == 1) & (shift == (factor < 0))
    usable = (
        (~program.binary[child] | twins)
        & (program.period[onto] == program.period[child])  # periods must stay apart
        & (np.abs(np.log10(np.abs(factor))) < 4)
    )
    usable = np.flatnonzero(usable)
    chosen = usable[np.unique(child[usable], return_index=True)[1]]
    return child[chosen], onto[chosen], factor[chosen], shift[chosen]
