"""`auto`: stages from cheap to dear, until the gap is closed or the time is up."""

import time

from gascvx.algorithms.branching import branch_and_bound
from gascvx.algorithms.decomposition import Decomposition
from gascvx.algorithms.heuristics import hold_modes
from gascvx.algorithms.search import Search
from gascvx.algorithms.tightening import tighten_periods
from gascvx.algorithms.workspace import Workspace, reduce_model
from gascvx.modeling.affine import Floats
from gascvx.modeling.presolve import Reduction, presolve, rescale
from gascvx.problem.gas_model import GasModel
from gascvx.solvers.linear import LinearRelaxation

_TIGHTENING_ROUNDS = 5


def auto(search: Search, model: GasModel) -> None:
    work = _prepare(search, model, tighten=True)
    if work is None:
        return
    _bound_and_schedule(work, 3.0)
    work = _tightened(work, 0.25 * search.remaining)
    if search.incumbent is None:
        _bound_and_schedule(work, max(3.0, 0.1 * search.remaining))
    search.run("decompose", lambda: Decomposition(work).run())
    search.run("branch", lambda: branch_and_bound(work))


def global_solver(search: Search, model: GasModel) -> None:
    work = _prepare(search, model, tighten=search.options.tighten != "none")
    if work is None:
        return
    if search.options.tighten == "obbt":
        work = _tightened(work, search.remaining / 3)
    search.run("branch", lambda: branch_and_bound(work))


def _prepare(search: Search, model: GasModel, tighten: bool) -> Workspace | None:
    reduced = search.run("propagate", lambda: reduce_model(model, tighten=tighten))
    return None if reduced is None else Workspace(search, model, *reduced)


def _bound_and_schedule(work: Workspace, seconds: float) -> None:
    search, program = work.search, work.program

    def relax() -> Floats | None:
        outcome = LinearRelaxation(program).solve(search.deadline, rounds=1)
        work.raise_bound(outcome.bound)
        return outcome.point

    point = search.run("relax", relax, 0.3 * search.remaining)
    start = program.middle if point is None else point
    search.run("schedule", lambda: hold_modes(work, start, seconds, 0.5), 0.6 * search.remaining)


def _tightened(work: Workspace, seconds: float) -> Workspace:
    search = work.search

    def tighten() -> Reduction:
        deadline = time.monotonic() + 0.8 * search.remaining
        reduction = presolve(tighten_periods(work.program, deadline, _TIGHTENING_ROUNDS))
        return reduction.then(rescale(reduction.program))

    reduction = search.run("tighten", tighten, seconds)
    return work if reduction is None else work.reduced(reduction)
