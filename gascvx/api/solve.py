"""`solve` and `bound`: pick the method, run it under the clock, and report what is proven."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from gascvx.api.result import Result
from gascvx.errors import InputError
from gascvx.network.case import Case
from gascvx.problem.explanation import explain_infeasibility
from gascvx.problem.gas_model import GasModel, build_model
from gascvx.results.notes import schedule_notes
from gascvx.results.result import Progress
from gascvx.search.auto import auto, global_solver
from gascvx.search.options import Options
from gascvx.search.relaxation import Relaxed, algorithm_one, bound_by_relaxation
from gascvx.search.state import Search
from gascvx.search.warmup import warm_up
from gascvx.solvers.registry import check_available, versions

warm_up()


def solve(
    case: Case | GasModel,
    *,
    objective: str | None = None,
    method: str = "auto",
    compressor: str = "soc",
    tighten: str = "propagate",
    solver: str | None = None,
    time_limit: float = 300.0,
    gap: float = 1e-4,
    explain: bool = False,
    cores: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The cheapest schedule found, with a lower bound on the cost of any other.

    The keywords are the command's options. A case is solved for `cost` unless `objective` names
    another; a model from `build_model` brings its own. Ctrl-C returns the best so far.
    """
    options = Options(
        method=method,
        compressor=compressor,
        tighten=tighten,
        solver=solver,
        time_limit=time_limit,
        gap=gap,
        explain=explain,
        cores=cores,
    )
    methods = {"auto": auto, "global": global_solver}
    return _run(case, objective, Search(options, progress), methods.get(method, algorithm_one))


def bound(
    case: Case | GasModel,
    *,
    objective: str | None = None,
    method: str = "R1",
    compressor: str = "soc",
    tighten: str = "propagate",
    solver: str | None = None,
    time_limit: float = 300.0,
    gap: float = 1e-4,
    continuous: bool = False,
    explain: bool = False,
    cores: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """A lower bound and no schedule. `continuous` lets every binary take any value in [0, 1]."""
    options = Options(
        method=method,
        compressor=compressor,
        tighten=tighten,
        solver=solver,
        time_limit=time_limit,
        gap=gap,
        continuous=continuous,
        explain=explain,
        cores=cores,
    )
    methods = {"auto": auto, "global": global_solver}
    run = methods.get(method, bound_by_relaxation)
    return _run(case, objective, Search(options, progress), run, bound_only=True)


def _run(
    problem: Case | GasModel,
    objective: str | None,
    search: Search,
    method: Callable[[Search, GasModel], Relaxed | None],
    bound_only: bool = False,
) -> Result:
    if search.options.solver:
        check_available(search.options.solver)
    model = _as_model(problem, objective)
    relaxed, conflict, interrupted = None, None, False
    try:
        relaxed = method(search, model)
        if np.isposinf(search.lower):
            conflict = explain_infeasibility(search, model)
    except KeyboardInterrupt:
        interrupted = True

    status = _status(search, bound_only)
    stop_reason = "interrupted" if interrupted else _stop_reason(search, status, relaxed)
    incumbent = None if bound_only else search.incumbent
    notes = [*model.case.notes, *search.failures, *_STOP_NOTES.get(stop_reason, [])]
    if incumbent:
        notes += schedule_notes(model.case, incumbent.schedule)
    lower, total = min(search.lower, search.upper), search.elapsed
    bounding = sum(search.stage_seconds.values()) - search.polish_seconds
    return Result(
        case=model.case,
        status=status,
        lower_bound=float(lower) if np.isfinite(lower) else None,
        upper_bound=incumbent.cost if incumbent else None,
        schedule=incumbent.schedule if incumbent else None,
        seconds={"total": total, "relaxation": max(bounding, 0.0), "polish": search.polish_seconds},
        notes=notes,
        options=_recorded(search.options, model, relaxed),
        history=search.history,
        stages=dict(search.stage_seconds),
        solvers=versions(),
        conflict=conflict,
        stop_reason=stop_reason,
        model_size=relaxed.size if relaxed else None,
        values=incumbent.values if incumbent else None,
    )


_STOP_NOTES = {
    "polish_failed": [
        "IPOPT found no schedule with the relaxation's modes. That is no proof of infeasibility."
    ],
    "interrupted": ["The search was interrupted; the bounds are the best found until then."],
}


def _as_model(problem: Case | GasModel, objective: str | None) -> GasModel:
    if isinstance(problem, Case):
        return build_model(problem, objective or "cost")
    if not isinstance(problem, GasModel):
        raise InputError(
            f"expected a case from load or a model from build_model, not {type(problem).__name__}"
        )
    return problem if objective is None else problem.with_objective(objective)


def _status(search: Search, bound_only: bool) -> Any:
    if np.isposinf(search.lower):
        return "infeasible"
    if bound_only:
        return "bound" if np.isfinite(search.lower) else "unknown"
    if search.incumbent is None:
        return "unknown"
    closed = search.upper - search.lower <= max(search.options.gap * abs(search.upper), 1e-6)
    return "optimal" if closed else "feasible"


def _stop_reason(search: Search, status: str, relaxed: Relaxed | None) -> Any:
    if status in ("optimal", "infeasible"):
        return "gap" if status == "optimal" else "infeasible"
    if status == "unknown" and search.guess is not None:
        return "polish_failed" if search.remaining > 0 else "time_limit"
    if relaxed and relaxed.finished:
        return "finished"
    if search.failures:
        return "solver_failed"
    out_of_time = relaxed or search.elapsed > 0.9 * search.options.time_limit
    return "time_limit" if out_of_time else "finished"


def _recorded(options: Options, model: GasModel, relaxed: Relaxed | None) -> dict[str, Any]:
    recorded = {"objective": model.objective_name} | asdict(options)
    return recorded | {"solver": relaxed.solver} if relaxed else recorded
