"""Prices for the periods: the cost, less what multipliers charge for the rows that span them."""

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats
from gascvx.modeling.envelope import linearised
from gascvx.modeling.periods import Periods
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.solvers.linear import LinearRelaxation
from gascvx.solvers.quadratic import solve_quadratic

_NEAR = 0.5  # a side farther from the point than this, in a scaled program, cannot bind


def charges_of(relaxation: LinearRelaxation, periods: Periods, modes_only: bool = False) -> Floats:
    """By a solved LP; with `modes_only`, for the rows that hold a binary."""
    rows = relaxation.rows
    counted = periods.spanning(rows)
    if modes_only:
        counted &= _holds_binary(rows, relaxation.program)
    return rows.matrix.T @ (relaxation.duals * counted)


def charges_at(program: Program, periods: Periods, point: Floats) -> Floats:
    """By a local optimum, for the rows with no binary: it knows nothing of the others."""
    lower, upper = program.lower, program.upper
    box = Rows.plain(sp.eye_array(program.width, format="csr"), lower, upper)
    linear = program.rows[~program.rows.implied].unguarded(lower, upper)
    rows = Rows.stack([linear, linearised(program, point), box])
    counted, free = periods.spanning(rows) & ~_holds_binary(rows, program), ~program.binary
    at = rows.matrix @ point
    below, above = np.minimum(rows.lower - at, 0.0), np.maximum(rows.upper - at, 0.0)
    below[rows.lower == rows.upper] = above[rows.lower == rows.upper] = 0.0
    below, above = np.where(below > -_NEAR, below, -np.inf), np.where(above < _NEAR, above, np.inf)
    steps = Rows.plain(rows.matrix[:, np.flatnonzero(free)], below, above)
    used = steps.lengths > 0
    cost = program.cost[free]
    # An interior-point method picks central multipliers where many would do.
    curvature = np.full(len(cost), 1e-3 * np.abs(cost).max(initial=0.0))
    answer = solve_quadratic(cost, curvature, steps[used]) if cost.any() else None
    if answer is None:
        return np.zeros(program.width)
    return -(rows[used].matrix.T @ (answer[1] * counted[used]))


def _holds_binary(rows: Rows, program: Program) -> Flags:
    return abs(rows.matrix) @ program.binary > 0
