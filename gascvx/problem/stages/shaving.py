"""Shaving: cut off the low end of a compressor's mode, ratio or flow where that part is empty.

On a meshed network, "this compressor is off" may have no point, which only LPs on every flow in
turn reveal. SCIP would have to branch on every valve to see it.
"""

import time

import numpy as np

from gascvx.modeling.affine import Integers
from gascvx.modeling.presolve import presolve
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible, propagate
from gascvx.modeling.terms import Power, Product
from gascvx.problem.stages.networks import networks
from gascvx.search.local_search import improve
from gascvx.search.stage import Stage, has_periods, lacks_point
from gascvx.search.tightening import tighten
from gascvx.search.workspace import Narrowing, Workspace
from gascvx.solvers.linear import LinearRelaxation

_ROUNDS = 3
_REACHES = (0.9, 0.6, 0.25)  # of the way from a column's lower bound to the incumbent's value


def shave(work: Workspace) -> Narrowing | None:
    cutoff = work.search.target
    try:
        return _shaved(work, cutoff)
    except Infeasible:
        work.raise_bound(cutoff)
        return None


def _applies(work: Workspace) -> bool:
    return bool(networks(work)) and not has_periods(work) and not lacks_point(work)


SHAVE = Stage("shave", shave, _applies, beside=improve)


def _shaved(work: Workspace, cutoff: float) -> Narrowing | None:
    """The program's points that cost at most the cutoff. Raises `Infeasible`."""
    search, point = work.search, work.incumbent_point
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
            below, above = program.halves(column, low + reach * room)
            if is_empty(below):
                program = tightened(above)
                break
    work.raise_bound(min(LinearRelaxation(program).solve(search.deadline).bound, cutoff))
    return Narrowing(presolve(program), cutoff)


def _fuel_columns(work: Workspace) -> Integers:
    """The compressors' modes, ratios and flows."""
    terms = work.program.terms
    modes = [
        work.lowered.columns[mode.id][block.instance.compressors.active].ravel()
        for block in networks(work)
        for mode in (block.forward, block.reverse)
    ]
    found = [work.reduction.expansion[np.concatenate(modes)].column]
    for power in (term for term in terms if isinstance(term, Power)):
        found.append(power.operands[1].column)
        for product in (term for term in terms if isinstance(term, Product)):
            _, left, right = (operand.column for operand in product.operands)
            found.append(right[np.isin(left, power.operands[0].column)])
    columns = np.concatenate(found)
    return columns[columns >= 0]
