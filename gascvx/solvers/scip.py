"""SCIP on a mixed-integer second-order cone program, loaded from the matrices."""

from dataclasses import replace

import numpy as np
import pyscipopt

from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.safeguard import safe_rows
from gascvx.solvers import scip_global
from gascvx.solvers.conic import quadratic_weights
from gascvx.solvers.outcome import Outcome, Stop
from gascvx.solvers.progress import Progress
from gascvx.solvers.scip_events import watch

_STOPS: dict[str, Stop] = {
    "optimal": "solved",
    "gaplimit": "solved",
    "infeasible": "infeasible",
    "timelimit": "limit",
}


def solve(program: ConicProgram, progress: Progress) -> Outcome:
    model, variables = _load(program)
    model.setParams({"limits/time": max(progress.seconds_left, 0.01), "limits/gap": progress.gap})

    def take_point() -> None:
        best = model.getBestSol()
        progress.offer(np.array([best[variable] for variable in variables[: program.width]]))

    def take_bound() -> None:
        if not model.isInfinity(abs(bound := model.getDualbound())):
            progress.raise_bound(bound)

    watch(model, take_point, progress.raise_bound)
    try:
        model.optimize()
    except Exception as error:  # PySCIPOpt raises nothing more specific for numerical trouble
        return progress.outcome("failed", str(error))
    status = model.getStatus()
    if status not in _STOPS:
        return progress.outcome("failed", f"SCIP stopped as {status}")
    if model.getNSols():
        take_point()
    take_bound()
    return progress.outcome(_STOPS[status])


def _load(program: ConicProgram) -> tuple[pyscipopt.Model, list[pyscipopt.Variable]]:
    linear, cones = program.with_plain_operands()
    model, variables = scip_global.load(replace(linear, rows=safe_rows(linear.rows, linear.box)))
    x, y, z = ([variables[column] for column in one.column] for one in cones.operands)
    squares, products = (weights.tolist() for weights in quadratic_weights(cones))
    for k in range(len(cones)):
        model.addCons(squares[k] * z[k] * z[k] <= products[k] * x[k] * y[k])
    return model, variables
