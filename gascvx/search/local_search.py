"""Better schedules near the best one: most modes stay, and SCIP searches those of one region."""

import time

import numpy as np

from gascvx.modeling.presolve import presolve
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible
from gascvx.search.alternation import alternate
from gascvx.search.regions import by_distance, column_graph
from gascvx.search.stage import has_periods
from gascvx.search.workspace import Workspace
from gascvx.solvers.scip_global import LEAN, solve_global

_SECONDS = 1.0  # for one region


def improve(work: Workspace, patience: float = np.inf) -> None:
    """Until `patience` seconds pass with no gain. Regions grow while SCIP can exhaust them."""
    if has_periods(work):
        return
    if work.search.incumbent is None:
        alternate(work)
    search, program = work.search, work.program
    binaries = np.flatnonzero(program.binary)
    random, graph = np.random.default_rng(search.seed), column_graph(program)
    share, last_gain = 0.3, time.monotonic()
    while len(binaries) and not search.is_over and time.monotonic() < last_gain + patience:
        search.catch_up()
        point, target = work.incumbent_point, search.target
        if point is None:
            return
        centres = random.choice(binaries, random.integers(1, 4))
        kept = by_distance(graph, binaries, centres, random)[int(np.ceil(share * len(binaries))) :]
        exhausted = search_region(work, program.fixed(kept, np.round(point[kept])))
        share = min(share * (1.1 if exhausted else 0.85), 1.0)
        if search.upper < target:
            last_gain = time.monotonic()


def search_region(work: Workspace, region: Program) -> bool:
    """Let SCIP look briefly for a better point. Returns whether it searched the whole region."""
    search = work.search
    try:
        reduction = presolve(region)
    except Infeasible:
        return True
    outcome = solve_global(
        reduction.program,
        time_limit=min(_SECONDS, search.remaining),
        gap=1e-3,
        cutoff=search.upper - 1e-3 * abs(search.upper),
        settings=LEAN,
    )
    if outcome.point is not None and outcome.value < search.target:
        work.try_guess(reduction.expand(outcome.point), as_is=True)
    return outcome.stop != "limit"
