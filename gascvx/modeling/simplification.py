"""One pass over a program's rows and terms that keeps its columns and its points."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Floats
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import FIXED_WIDTH, Infeasible, margin
from gascvx.modeling.rows import Rows
from gascvx.modeling.sparse import activity, entries_where, entry_rows, substituted
from gascvx.modeling.terms import Curve, Product, Term


def simplify(program: Program) -> Program:
    """Settle the guards, turn what has become linear into rows, and drop rows that say nothing."""
    lower, upper = program.lower.copy(), program.upper.copy()
    split = [_split_linear(term, program.width) for term in program.terms]
    rows = Rows.stack([program.rows, *(part for _, parts in split for part in parts)])
    least, most = rows.guard_range(lower, upper)
    rows, holds = rows[least < 0.5], (most < 0.5)[least < 0.5]
    if (holds & rows.is_guarded).any():
        guard = entries_where(rows.guard, ~holds[entry_rows(rows.guard)])
        rows = replace(rows, guard=guard, guard_offset=rows.guard_offset * ~holds)
    rows = rows.normalised()

    single = holds & (rows.lengths == 1)
    columns = rows.matrix.indices[rows.matrix.indptr[:-1][single]]
    np.maximum.at(lower, columns, rows.lower[single])
    np.minimum.at(upper, columns, rows.upper[single])
    binary = program.binary
    lower[binary], upper[binary] = np.ceil(lower[binary] - 1e-6), np.floor(upper[binary] + 1e-6)
    lower, upper = _uncrossed(lower, upper)

    least, most = activity(rows.matrix, lower, upper)
    doubt = np.where(rows.lengths == 0, 10.0, 1e-5) * margin(least, most)
    slack_below, slack_above = least >= rows.lower - doubt, most <= rows.upper + doubt
    if (holds & (rows.lengths == 0) & ~(slack_below & slack_above)).any():
        raise Infeasible
    needed = ~(slack_below & slack_above) & ~single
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
        columns = np.column_stack([left.column, right.column]).ravel()
        both = Affine(
            columns, np.column_stack([left.scale, -right.scale]).ravel(), np.zeros(len(columns))
        )
        pairs = sp.csr_array(
            (np.ones(len(both)), np.arange(len(both)), 2 * np.arange(len(left) + 1)),
            (len(left), len(both)),
        )
        return Rows.plain(substituted(pairs, both, width), shift - doubt, shift + doubt)

    def constant(values: Floats) -> Affine:
        return Affine(np.full(len(values), -1), np.zeros(len(values)), values)

    if not any(operand.is_constant.any() for operand in term.operands):
        return term, []
    if not isinstance(term, Curve | Product):
        settled = np.all([operand.is_constant for operand in term.operands], axis=0)
        size = term[settled].operands[0].offset
        if (np.abs(term[settled].residual(np.zeros(width))) > 10 * margin(size)).any():
            raise Infeasible
        return term[~settled], []
    result, first, *others = term.operands
    known = first.is_constant
    if isinstance(term, Curve):
        solved = result.is_constant & ~known
        with np.errstate(all="ignore"):
            root = term.invert(result.offset)
            steep = np.abs(term.derivative(root)) > 1e-2
        solved &= np.isfinite(root) & (steep | (result.offset == 0))
        rows = [
            equal(result[known], constant(term[known].evaluate([first.offset[known]], np)), 1.0),
            equal(first[solved], constant(root[solved]), 1.0),
        ]
    else:
        second = others[0]
        solved = second.is_constant & ~known
        rows = [
            equal(result[known], second[known], first.offset[known]),
            equal(result[solved], first[solved], second.offset[solved]),
        ]
    return term[~(known | solved)], [part for part in rows if len(part)]


def _merge(rows: Rows) -> Rows:
    """One row for all that differ only in their sides, so that ≤ and ≥ make an equation."""
    if not len(rows):
        return rows
    probe = np.random.default_rng(0).uniform(1, 2, (rows.matrix.shape[1], 2))
    key = np.column_stack([rows.matrix @ probe, rows.guard @ probe[:, 0], rows.guard_offset])
    order = np.lexsort(key.T)
    starts = np.flatnonzero(np.append(True, np.diff(key[order], axis=0).any(axis=1)))
    if len(starts) == len(rows) and (rows.lower <= rows.upper).all():
        return rows
    lower = np.maximum.reduceat(rows.lower[order], starts)
    upper = np.minimum.reduceat(rows.upper[order], starts)
    implied = np.logical_and.reduceat(rows.implied[order], starts)
    merged = replace(rows[order[starts]], lower=lower, upper=upper, implied=implied)
    plain = ~merged.is_guarded
    lower[plain], upper[plain] = _uncrossed(lower[plain], upper[plain])
    return merged[np.argsort(order[starts])]
