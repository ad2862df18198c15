"""Shaving: cut off the low end of a compressor's mode, ratio or flow where that part is empty.

On a meshed network, "this compressor is off" may have no point, which only LPs on every flow in
turn reveal. SCIP would have to branch on every valve to see it.
"""

import time

import numpy as np

from gascvx.modeling.affine import Integers
from gascvx.modeling.presolve import Reduction, presolve
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible, propagate
from gascvx.modeling.terms import Power, Product
from gascvx.search.tightening import tighten
from gascvx.search.workspace import Workspace
from gascvx.solvers.linear import LinearRelaxation

_ROUNDS = 3
_REACHES = (0.9, 0.6, 0.25)  # of the way from a column's lower bound to the incumbent's value


def shave(work: Workspace) -> tuple[Reduction, float] | None:
    """The program's points that cost at most a cutoff, and that cutoff. Raises `Infeasible`."""
    search, point, cutoff = work.search, work.incumbent_point, work.search.target
    if point is None:
        return None
    deadline = time.monotonic() + 0.85 * search.remaining

    def tightened(program: Program) -> Program:
        return tighten(propagate(program), deadline, _ROUNDS)

    def is_empty(program: Program) -> bool:
        try:
            tightened(program)
        except Infeasible:
            return True
        return False

    program = tightened(work.program.with_rows(work.program.cost_row(cutoff)))
    for column in _fuel_columns(work):
        binary, low = program.binary[column], program.lower[column]
        room = min(point[column], program.upper[column]) - low
        for reach in (0.5,) if binary else _REACHES:
            if room < 1e-3 or time.monotonic() > deadline:
                break
            lower, upper = program.lower.copy(), program.upper.copy()
            upper[column], lower[column] = (0.0, 1.0) if binary else 2 * (low + reach * room,)
            if is_empty(program.boxed(program.lower, upper)):
                program = tightened(program.boxed(lower, program.upper))
                break
    work.raise_bound(min(LinearRelaxation(program).solve(search.deadline).bound, cutoff))
    return presolve(program), cutoff


def _fuel_columns(work: Workspace) -> Integers:
    """The compressors' modes, ratios and flows."""
    model, terms = work.model, work.program.terms
    modes = [
        work.lowered.columns[mode.id][model.instance.compressors.active].ravel()
        for mode in (model.forward, model.reverse)
    ]
    found = [work.reduction.expansion[np.concatenate(modes)].column]
    for power in (term for term in terms if isinstance(term, Power)):
        found.append(power.operands[1].column)
        for product in (term for term in terms if isinstance(term, Product)):
            _, left, right = (operand.column for operand in product.operands)
            found.append(right[np.isin(left, power.operands[0].column)])
    columns = np.concatenate(found)
    return columns[columns >= 0]
