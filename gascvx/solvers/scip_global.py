"""SCIP's spatial branch and bound on the exact nonconvex program."""

import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyscipopt

from gascvx.modeling.affine import Floats
from gascvx.modeling.cip import cip_text
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import LIMIT_MARGIN
from gascvx.modeling.safeguard import safeguard
from gascvx.solvers.outcome import Outcome, Stop
from gascvx.solvers.scip_events import watch

_SETTINGS = {
    "misc/catchctrlc": False,
    "misc/usesymmetry": 0,  # it is known to lose optima where there are nonlinear rows
    # At the default of 1e-9, roots magnify rounding errors until propagation cuts off true points.
    "constraints/nonlinear/conssiderelaxamount": 1e-7,
    "constraints/nonlinear/varboundrelaxamount": 1e-7,
}
_CAREFUL: dict[str, Any] = {
    "presolving/maxrounds": 0,
    "constraints/nonlinear/conssiderelaxamount": 1e-6,
    "branching/relpscost/maxproprounds": 0,
}

# For a small program that is solved again and again, SCIP's extra aids cost more than they save.
_EXPENSIVE_HEURISTICS = """
    adaptivediving alns coefdiving conflictdiving crossover distributiondiving farkasdiving
    feaspump fracdiving gins guideddiving linesearchdiving locks lpface mpec multistart mutation
    nlpdiving objpscostdiving pscostdiving rens rins rootsoldiving undercover veclendiving
"""
LEAN: dict[str, Any] = {
    "propagating/obbt/freq": -1,
    "presolving/maxrestarts": 0,
    "separating/maxroundsroot": 10,
    **{f"separating/{name}/freq": -1 for name in ("aggregation", "gomory", "minor", "rlt")},
    **{f"heuristics/{name}/freq": -1 for name in _EXPENSIVE_HEURISTICS.split()},
}


def load(program: Program) -> tuple[pyscipopt.Model, list[pyscipopt.Variable]]:
    """A SCIP model of a safeguarded program, and its variables in the order of the columns."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams(_SETTINGS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "program.cip"
        path.write_text(cip_text(program), encoding="ascii")
        model.readProblem(str(path))
    return model, sorted(model.getVars(), key=lambda variable: int(variable.name[1:]))


def solve_confirmed(program: Program, *, time_limit: float, **options: Any) -> Outcome:
    """`solve_global`, where "infeasible" must also outlast a short second look.

    SCIP has no certificate for that verdict, and its presolve can lose a thin feasible set. The
    second look has wider limits and careful settings, and takes over if it finds a point.
    """
    started = time.monotonic()
    outcome = solve_global(program, time_limit=time_limit, **options)
    if outcome.stop != "infeasible":
        return outcome
    wider, spent = program.widened(LIMIT_MARGIN), time.monotonic() - started
    seconds = min(max(spent, 1.0), time_limit - spent)
    look = solve_global(
        wider, time_limit=seconds, gap=0.0, settings=_CAREFUL | {"limits/solutions": 1}
    )
    if look.point is None:
        return outcome
    options["settings"] = dict(options.get("settings") or {}) | _CAREFUL
    outcome = solve_global(wider, time_limit=started + time_limit - time.monotonic(), **options)
    return replace(look, stop="limit") if outcome.stop == "infeasible" else outcome


def solve_global(
    program: Program,
    *,
    time_limit: float,
    gap: float,
    cutoff: float = np.inf,
    settings: Mapping[str, Any] | None = None,
    on_progress: Callable[[Outcome], None] | None = None,
    ask_cutoff: Callable[[], float] = lambda: np.inf,
) -> Outcome:
    """Search the points that cost less than `cutoff`, which `ask_cutoff` may lower on the way.

    The bound is valid for the whole program, so it never passes the cutoff, and "infeasible" is
    only said when there is no cutoff.
    """
    safe = safeguard(program)
    model, variables = load(safe.program)
    model.setParams({"limits/time": max(time_limit, 0.01), "limits/gap": gap})
    model.setParams(dict(settings or {}))
    model.setParam("limits/absgap", model.getParam("limits/absgap") / safe.unit)
    if np.isfinite(safe.cutoff(cutoff)):
        model.setObjlimit(safe.cutoff(cutoff))

    def best(stop: Stop, bound: float) -> Outcome:
        if not model.getNSols():
            return Outcome(stop, bound)
        solution = model.getBestSol()
        point: Floats = np.array([solution[variable] for variable in variables])
        return Outcome(stop, bound, point, program.value(point))

    def lower_cutoff() -> None:
        nonlocal cutoff
        latest = ask_cutoff()
        limit = safe.cutoff(latest)
        if latest < cutoff and limit < model.getPrimalbound() - 1e-3 * abs(limit):
            cutoff = latest
            model.setObjlimit(limit)

    if on_progress:
        watch(
            model,
            lambda: on_progress(best("limit", -np.inf)),
            lambda bound: on_progress(Outcome("limit", min(safe.bound(bound), cutoff))),
            lower_cutoff,
        )
    try:
        # Without Python's lock, other threads can solve too; but callbacks need it.
        (model.optimize if on_progress else model.optimizeNogil)()
    except Exception as error:  # PySCIPOpt raises nothing more specific for numerical trouble
        return Outcome("failed", message=str(error))
    status = model.getStatus()
    if status == "infeasible":
        return Outcome("solved", cutoff) if np.isfinite(cutoff) else Outcome("infeasible", np.inf)
    if status in ("unbounded", "inforunbd"):
        return Outcome("failed", message="the objective has no lower bound")
    bound = model.getDualbound()
    bound = min(cutoff, bound * np.inf if model.isInfinity(abs(bound)) else safe.bound(bound))
    return best("solved" if status in ("optimal", "gaplimit") else "limit", bound)
