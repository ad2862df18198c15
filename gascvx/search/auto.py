"""`auto`: stages from cheap to dear, until the gap is closed or the time is up."""

import itertools
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.presolve import Reduction, presolve, rescale
from gascvx.problem.gas_model import GasModel
from gascvx.problem.stages.holding import hold_alternated_modes, hold_modes
from gascvx.search.branching import branch_and_bound
from gascvx.search.decomposition import Decomposition
from gascvx.search.local_search import improve
from gascvx.search.shaving import shave
from gascvx.search.state import Search
from gascvx.search.tightening import tighten_periods
from gascvx.search.workspace import Workspace, reduce_model
from gascvx.solvers.linear import LinearRelaxation
from gascvx.solvers.scip_global import LEAN

_Task = Callable[[], None]
_TIGHTENING_ROUNDS = 5


def auto(search: Search, model: GasModel) -> None:
    work = _prepare(search, model, tighten=True)
    if work is None:
        return
    if model.periods > 1:
        _close_by_periods(work)
    else:
        _close_single_period(work)


def global_solver(search: Search, model: GasModel) -> None:
    work = _prepare(search, model, tighten=search.options.tighten != "none")
    if work is None:
        return
    if search.options.tighten == "obbt":
        work = _tightened(work, search.remaining / 3)
    search.run("branch", partial(branch_and_bound, work))


def _close_by_periods(work: Workspace) -> None:
    search = work.search
    _schedule(work, _relax(work), 3.0)
    alternating = None if search.incumbent else partial(hold_alternated_modes, work)
    work = _tightened(work, 0.25 * search.remaining, beside=alternating)
    if search.incumbent is None:
        seconds = max(3.0, 0.1 * search.remaining)
        _schedule(work, work.program.middle, seconds)
        if search.incumbent is None:
            search.run("schedule", partial(hold_alternated_modes, work), seconds)

    # SCIP closes some days at once that prices only creep up on.
    def branching_briefly(seconds: float) -> _Task:
        limit = {"limits/time": min(seconds, 0.1 * search.remaining)}
        return partial(branch_and_bound, work, limit)

    if not search.has_spare_core:
        search.run("branch", branching_briefly(1.0))
    search.run("decompose", lambda: Decomposition(work).run(), beside=branching_briefly(5.0))
    search.run("branch", partial(branch_and_bound, work))


def _close_single_period(work: Workspace) -> None:
    search, seeds = work.search, itertools.count()

    def improving(patience: float = np.inf) -> _Task:
        return partial(improve, work, patience, next(seeds))

    _schedule(work, _relax(work), 3.0, beside=improving())
    work = _tightened(work, min(0.15 * search.remaining, 30.0), beside=improving())
    if search.incumbent is None:
        # Only SCIP can prove that there is no schedule, and it is the less likely to find one.
        if not search.has_spare_core:
            search.run("branch", partial(branch_and_bound, work), 3.0, until_schedule=True)
            search.run("schedule", improving(0.0), 0.4 * search.remaining, until_schedule=True)
        if search.incumbent is None:
            stage = partial(branch_and_bound, work)
            search.run("branch", stage, beside=improving(), until_schedule=True)
    search.run("branch", partial(branch_and_bound, work, LEAN), 1.0, beside=improving())
    search.run("improve", improving(3.0), 0.3 * search.remaining, beside=improving())
    shaved = search.run("shave", partial(shave, work), 0.2 * search.remaining, beside=improving())
    # With a local search beside it, SCIP can do without its own dear heuristics.
    settings = LEAN if search.has_spare_core and search.incumbent else None
    stage = partial(branch_and_bound, work.reduced(*shaved) if shaved else work, settings)
    search.run("branch", stage, beside=improving())


def _prepare(search: Search, model: GasModel, tighten: bool) -> Workspace | None:
    reduced = search.run("propagate", lambda: reduce_model(model, tighten=tighten))
    return None if reduced is None else Workspace(search, model, *reduced)


def _relax(work: Workspace) -> Floats:
    """Bound by the LP, and return its point as a start."""
    search = work.search

    def relax() -> Floats | None:
        outcome = LinearRelaxation(work.program).solve(search.deadline, rounds=1)
        work.raise_bound(outcome.bound)
        return outcome.point

    point = search.run("relax", relax, 0.15 * search.remaining + 1.0)
    return work.program.middle if point is None else point


def _schedule(work: Workspace, start: Floats, seconds: float, beside: _Task | None = None) -> None:
    stage = partial(hold_modes, work, start, seconds)
    work.search.run("schedule", stage, 0.6 * work.search.remaining, beside)


def _tightened(work: Workspace, seconds: float, beside: _Task | None = None) -> Workspace:
    search = work.search

    def tighten() -> Reduction:
        deadline = time.monotonic() + 0.8 * search.remaining
        reduction = presolve(tighten_periods(work.program, deadline, _TIGHTENING_ROUNDS))
        return reduction.then(rescale(reduction.program))

    reduction = search.run("tighten", tighten, seconds, beside)
    return work if reduction is None else work.reduced(reduction)
