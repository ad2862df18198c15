"""The one check that numbers pass on their way to a solver.

HiGHS and SCIP drop coefficients of 1e-9 or less, refuse or distrust those of 1e15 or more, and take
1e20 as infinite, all in silence. Here such numbers are rescaled, and what rescaling cannot mend is
relaxed. So every point of a program stays a point of what the solver sees, at no higher cost.
"""

from dataclasses import dataclass, replace

import numpy as np

from gascvx.errors import InputError
from gascvx.modeling.affine import Flags, Floats, Interval
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.modeling.sparse import activity, entries_where, entry_rows
from gascvx.modeling.terms import Power, SignedSquare, Term

SMALLEST = 1e-8  # of a coefficient
LARGEST = 1e14  # of a bound or a row's side
_ROW_SIZES = 2.0**-10, 2.0**20  # a row whose largest coefficient lies outside is rescaled
_COST_SIZES = 2.0**-6, 2.0**20
_NARROW = 1e-5  # a column's range
_FLAT = 1e-5  # a term's range, in its result's column
_FAINT_COST = 1e-6  # solvers take a reduced cost of 1e-7 for 0


@dataclass(frozen=True, eq=False)
class Safe:
    """A program for a solver. Its lower bound b is the bound unit · b + shift on the original."""

    program: Program
    unit: float
    shift: float  # −inf if a cost too small for the solver can fall without end

    def bound(self, bound: float) -> float:
        return bound if np.isinf(bound) else self.unit * bound + self.shift

    def cutoff(self, cutoff: float) -> float:
        """A cutoff for the solver that keeps every point whose true cost is below the one given."""
        scaled = (cutoff - self.shift) / self.unit
        return max(scaled, -LARGEST) if scaled < LARGEST else np.inf


def safeguard(program: Program) -> Safe:
    """The program with plain rows, and with no number that a solver would misread."""
    rows = program.rows
    if rows.implied.any() or rows.is_guarded.any():
        rows = rows[~rows.implied].unguarded(*program.box)
    # A solver fixes a very narrow column at one end, and would work out others from that value.
    matrix = rows.matrix
    play = np.abs(matrix.data) * (program.upper - program.lower)[matrix.indices]
    is_narrow = (play > 0) & (program.upper - program.lower < _NARROW)[matrix.indices]
    rows = _without(
        rows, is_narrow & (play < SMALLEST * rows.largest[entry_rows(matrix)]), program.box
    )
    lower, upper = safe_sides(*program.box)
    safe = safe_cost(program)
    plain = replace(safe.program, lower=lower, upper=upper, rows=safe_rows(rows, program.box))
    plain = without_flat_terms(plain)
    return replace(safe, program=replace(plain, terms=tuple(map(_in_column_units, plain.terms))))


def without_flat_terms(program: Program, faint: float = 0.0) -> Program:
    """An equation whose result barely moves over the box leaves only that result's range.

    So does a signed square that moves by less than `faint`, in its own unit and in its column's.
    """
    lower, upper, terms = program.lower.copy(), program.upper.copy(), []
    for term in program.terms:
        with np.errstate(all="ignore"):
            intervals = term.intervals(*program.box)
            least, most = term.narrow(intervals)[0]
            low, high = intervals[0]
            limit = _FLAT * term.unit
            if isinstance(term, SignedSquare):
                limit = np.maximum(limit, faint * np.minimum(term.unit, 1.0))
            flat = (most - least < limit) & (least < high + limit) & (most > low - limit)
        term.operands[0][flat].restrict((least[flat], most[flat]), lower, upper)
        terms += [term[~flat]] if not flat.all() else []
    return replace(
        program, lower=np.minimum(lower, upper), upper=np.maximum(lower, upper), terms=tuple(terms)
    )


def _in_column_units(term: Term) -> Term:
    """The same equations, with the factor on a power's input moved out of the power.

    SCIP keeps the power in a variable of its own. Where that reaches 1e9 and has a coefficient of
    1e-7, its cuts remove true points.
    """
    if not isinstance(term, SignedSquare | Power):
        return term
    result, base = term.operands
    size = np.where(base.is_constant, 1.0, np.abs(base.scale))
    if isinstance(term, SignedSquare):
        return replace(term, operands=(result, base.over(size)), parameter=term.parameter * size**2)
    size = np.where(result.is_constant | (base.offset == 0), 1.0, size)
    return replace(term, operands=(result.over(size**term.parameter), base.over(size)))


def safe_rows(rows: Rows, box: Interval) -> Rows:
    """Plain rows, in the same order, that hold at each point of the box at which these do."""
    matrix, size = rows.matrix, np.abs(rows.matrix.data)
    if not np.isfinite(size).all() or np.isnan(rows.lower).any() or np.isnan(rows.upper).any():
        raise InputError(
            "a constraint overflows the range of floating-point numbers; "
            "write the model in units that bring its numbers nearer to 1"
        )
    if size.min(initial=1.0) < _ROW_SIZES[0] or size.max(initial=1.0) > _ROW_SIZES[1]:
        largest = rows.largest
        rows = rows.in_own_units((largest < _ROW_SIZES[0]) | (largest > _ROW_SIZES[1]))
        matrix = rows.matrix
        tiny = np.abs(matrix.data) < SMALLEST * np.repeat(
            np.maximum(rows.largest / 1e3, 1.0), rows.lengths
        )
        rows = _without(rows, tiny, box)
    lower, upper = safe_sides(rows.lower, rows.upper)
    return replace(rows, lower=lower, upper=upper)


def _without(rows: Rows, entries: Flags, box: Interval) -> Rows:
    """Plain rows in which the chosen entries are replaced by the range that they can add."""
    if not entries.any():
        return rows
    least, most = activity(entries_where(rows.matrix, entries), *box)
    return Rows.plain(entries_where(rows.matrix, ~entries), rows.lower - most, rows.upper - least)


def safe_sides(lower: Floats, upper: Floats) -> Interval:
    """Ranges that hold the given ones, and whose ends are either moderate or infinite."""
    return (
        np.where(lower < -LARGEST, -np.inf, np.minimum(lower, LARGEST)),
        np.where(upper > LARGEST, np.inf, np.maximum(upper, -LARGEST)),
    )


def safe_cost(program: Program) -> Safe:
    """Only the cost is changed. A tiny price is replaced by the least that it can add."""
    if not np.isfinite(np.append(program.cost, program.constant)).all():
        raise InputError(
            "the objective overflows the range of floating-point numbers; divide it by a constant"
        )
    unit = cost_unit(program.cost)
    size, width = np.abs(program.cost) / unit, program.upper - program.lower
    faint = (size > 0) & ((size < SMALLEST) | ((size < _FAINT_COST) & (width > 2.0**12)))
    cheapest = np.where(program.cost > 0, program.lower, program.upper)
    constant = program.constant + float(program.cost[faint] @ cheapest[faint])
    # The solver needs the constant for its relative gap, but a huge one would drown the rest.
    kept = constant if abs(constant) < 1e12 * unit else 0.0
    cost = np.where(faint, 0.0, program.cost / unit)
    return Safe(program.with_cost(cost, kept / unit), unit, constant - kept)


def cost_unit(cost: Floats) -> float:
    """The power of two by which a solver's costs are divided: 1 for ordinary ones."""
    sizes = np.abs(cost[cost != 0])
    if not len(sizes) or _COST_SIZES[0] <= (largest := sizes.max()) <= _COST_SIZES[1]:
        return 1.0
    # Beside a huge penalty, the other prices should stay large enough to be seen.
    unit = min(max(sizes.min(), largest / 2.0**30), largest / 64) if largest > 1 else largest / 64
    return float(np.exp2(np.round(np.log2(unit))))


def negligible_price(cost: Floats, box: Interval, rounding: float) -> float:
    """The reduced cost that counts as 0 on a column with no bound, in a bound from inexact duals.

    It stays far below any price that could itself pull the objective down without end.
    """
    endless = np.isinf(np.where(cost > 0, *box)) & (cost != 0)
    return min(rounding, 1e-4 * float(np.abs(cost[endless]).min(initial=np.inf)))
