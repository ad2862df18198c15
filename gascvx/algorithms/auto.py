"""`auto`: stages from cheap to dear, until the gap is closed or the time is up."""

from gascvx.algorithms.branching import branch_and_bound
from gascvx.algorithms.decomposition import Decomposition
from gascvx.algorithms.heuristics import hold_modes
from gascvx.algorithms.search import Search
from gascvx.algorithms.tightening import tighten_periods
from gascvx.algorithms.workspace import Workspace, reduce_model
from gascvx.modeling.presolve import presolve, rescale
from gascvx.problem.gas_model import GasModel
from gascvx.solvers.linear import LinearRelaxation


def _prepare(search: Search, model: GasModel, tighten: bool) -> Workspace | None:
    reduced = search.run("propagate", lambda: reduce_model(model, tighten=tighten))
    return None if reduced is None else Workspace(search, model, *reduced)


def global_solver(search: Search, model: GasModel) -> None:
    work = _prepare(search, model, search.options.tighten != "none")
    if work is not None:
        search.run("branch", lambda: branch_and_bound(work))


def auto(search: Search, model: GasModel) -> None:
    work = _prepare(search, model, True)
    if work is None:
        return

    def relax():
        outcome = LinearRelaxation(work.program).solve(search.deadline)
        work.raise_bound(outcome.bound)
        return outcome.point

    point = search.run("relax", relax)
    if point is not None:
        search.run("schedule", lambda: hold_modes(work, point, 3.0, 0.5))

    def tighten():
        program = tighten_periods(work.program, search.deadline, 5)
        reduction = presolve(program)
        return reduction.then(rescale(reduction.program))

    reduction = search.run("tighten", tighten, 10)
    if reduction:
        work = work.reduced(reduction)
        search.run("relax", relax)
    search.run("decompose", lambda: Decomposition(work).run())
    search.run("branch", lambda: branch_and_bound(work))
