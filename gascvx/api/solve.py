"""`solve` and `bound`: pick the method, run it under the clock, and report what is proven."""

from collections.abc import Callable
from typing import Any

from gascvx import arguments
from gascvx.api.answers import progress_of, result_of, solution_of
from gascvx.api.result import Result
from gascvx.api.solution import Solution
from gascvx.modeling.model import Model
from gascvx.network.case import Case
from gascvx.problem.gas_model import GasModel, as_model
from gascvx.problem.one_way import with_one_way_stores
from gascvx.problem.stages.plan import auto
from gascvx.results.result import Progress
from gascvx.search.options import Options
from gascvx.search.solving import Run
from gascvx.search.state import Search
from gascvx.search.warmup import warm_up
from gascvx.solvers.registry import check_available

warm_up()


def solve(
    case: Case | Model,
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
) -> Any:
    """The cheapest schedule found, with a lower bound on the cost of any other.

    The keywords are the command's options. A case is solved for `cost` unless `objective` names
    another; a model brings its own. A case or a model from `build_model` gives a `Result`, and any
    other model a `Solution`. Ctrl-C returns the best so far.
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
    return _run(case, objective, options, progress)


def bound(
    case: Case | Model,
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
) -> Any:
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
    return _run(case, objective, options, progress, bound_only=True)


def _run(
    problem: Case | Model,
    objective: str | None,
    options: Options,
    progress: Callable[[Progress], None] | None,
    bound_only: bool = False,
) -> Result | Solution:
    arguments.require(progress is None or callable(progress), "progress", progress, "a function")
    if options.solver:
        check_available(options.solver)
    search = Search(options)
    model = as_model(problem, objective)
    if progress:
        search.progress = lambda step: progress(progress_of(step, model.sense))
    run = Run(search, with_one_way_stores(model), bound_only)
    run.solve(auto)
    return result_of(run, model) if isinstance(model, GasModel) else solution_of(run)
