"""A last clean-up at equal cost: what the blocks call idle shrinks as far as the rows allow."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats
from gascvx.modeling.lowering import Lowered
from gascvx.modeling.model import Model
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.modeling.terms import Product
from gascvx.search.ledger import Incumbent
from gascvx.search.verification import verified
from gascvx.solvers.linear import LinearRelaxation


def idle_columns(lowered: Lowered, by_block: Sequence[dict[int, Flags]]) -> Flags:
    idle = np.zeros(lowered.program.width, dtype=bool)
    for by_variable in by_block:
        for variable, entries in by_variable.items():
            idle[lowered.columns[variable][entries]] = True
    return idle


def tidied(
    model: Model, lowered: Lowered, incumbent: Incumbent, idle: Flags, deadline: float
) -> Incumbent:
    """The incumbent itself, unless a tidier point passes the verifier and costs no more."""
    point = incumbent.point
    steps = _steps(lowered.program, point, idle, _held(model, lowered))
    step = LinearRelaxation(steps).solve(deadline).point
    tidy = None if step is None else verified(model, lowered, point + step)
    if tidy is None or tidy.cost > incumbent.cost + 1e-9 * max(abs(incumbent.cost), 1.0):
        return incumbent
    return tidy


def _held(model: Model, lowered: Lowered) -> Flags:
    """The blocks' variables. A user's own may follow the idle columns."""
    held = lowered.program.binary.copy()
    for block in model.blocks:
        for variable in block.variables:
            held[lowered.columns[variable.id]] = True
    return held


def _steps(program: Program, point: Floats, idle: Flags, held: Flags) -> Program:
    """An LP over steps from the point, which the step 0 satisfies whatever the point's rounding."""
    held, linear = np.append(held & ~idle, True), []
    for term in program.terms:
        result, first, *others = term.operands
        held[first.column] = True
        if isinstance(term, Product):  # with one factor held, it is linear in the other
            slope = sp.diags_array(first.value(point))
            moved = result.matrix(program.width) - slope @ others[0].matrix(program.width)
            linear.append(Rows.plain(moved, 0.0, 0.0))
        else:
            for operand in term.operands:
                held[operand.column] = True
    lower, upper = program.lower - point, program.upper - point
    lower = np.where(idle & (point >= 0), np.maximum(lower, -point), np.minimum(lower, 0.0))
    upper = np.where(idle & (point <= 0), np.minimum(upper, -point), np.maximum(upper, 0.0))
    lower[held[:-1]] = upper[held[:-1]] = 0.0

    rows = program.rows
    rows = rows[(rows.guard @ point + rows.guard_offset < 0.5) & ~rows.implied]
    at, equal = rows.matrix @ point, rows.lower == rows.upper
    below, above = np.minimum(rows.lower - at, 0.0), np.maximum(rows.upper - at, 0.0)
    kept = Rows.plain(rows.matrix, np.where(equal, 0.0, below), np.where(equal, 0.0, above))
    every = Rows.stack([kept, *linear, Rows.plain(program.cost[None, :], -np.inf, 0.0)])
    free = sp.diags_array(1.0 * ~held[:-1])
    every = Rows.plain(every.matrix @ free, every.lower, every.upper)
    never = np.zeros(program.width, dtype=bool)
    cost = np.sign(point) * idle
    return Program(lower, upper, never, program.period, cost, 0.0, every[every.lengths > 0], ())
