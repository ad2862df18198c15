"""Directions along which a program's cost falls without end."""

from dataclasses import replace

import numpy as np

from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.search.workspace import Workspace
from gascvx.solvers.linear import LinearRelaxation


def may_be_unbounded(program: Program) -> bool:
    cheap_end = np.where(program.cost > 0, program.lower, program.upper)
    return bool((np.isinf(cheap_end) & (program.cost != 0)).any())


def find_ray(work: Workspace) -> bool:
    """Whether a direction keeps every row, moves no nonlinear term, and lowers the cost.

    Any point of the program then stays one all the way along it.
    """
    program, rows = work.program, work.program.rows
    moves = np.ones(program.width + 1)
    for term in program.terms:
        for operand in term.operands:
            moves[operand.column] = 0.0
    lower, upper = (moves[:-1] * np.isinf(side) for side in (program.lower, program.upper))
    sides = (np.where(np.isinf(side), side, 0.0) for side in (rows.lower, rows.upper))
    cone = Rows.plain(rows.matrix.copy(), *sides)
    # Bounded columns do not move, so their prices must not dwarf the others.
    cost = program.cost * (lower + upper > 0)
    if not cost.any():
        return False
    directions = replace(
        program.boxed(-lower, upper).with_cost(cost / np.abs(cost).max()), rows=cone, terms=()
    )
    ray = LinearRelaxation(directions).solve(work.search.deadline).point
    if ray is None:
        return False
    ray = np.clip(ray, -lower, upper)
    # Rounding aside the rows must hold exactly, since the ray is followed for ever.
    holds = cone.violation(ray) <= 1e-12 * (abs(cone.matrix) @ np.abs(ray))
    return bool(holds.all() and cost @ ray < -1e-9 * (np.abs(cost) @ np.abs(ray)))
