"""Gurobi, the paper's solver, on a mixed-integer second-order cone program."""

import gurobipy
import numpy as np
from gurobipy import GRB

from gascvx.errors import InputError
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.safeguard import safe_rows
from gascvx.solvers.conic import quadratic_weights
from gascvx.solvers.outcome import Outcome, Stop
from gascvx.solvers.progress import Progress
from gascvx.solvers.registry import FREE_CHOICE

_STOPS: dict[int, Stop] = {
    GRB.OPTIMAL: "solved",
    GRB.INFEASIBLE: "infeasible",
    GRB.TIME_LIMIT: "limit",
}
_SILENT = {"OutputFlag": 0}
_TOO_LARGE = 2001  # columns; the licence that comes with gurobipy stops short of this


def licence() -> str:
    try:
        with gurobipy.Env(params=_SILENT) as environment, gurobipy.Model(env=environment) as model:
            model.Params.Threads = 1
            model.addMVar(_TOO_LARGE)
            model.optimize()
    except gurobipy.GurobiError as error:
        return "size-limited" if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED else "missing"
    return "found"


def solve(program: ConicProgram, progress: Progress) -> Outcome:
    with gurobipy.Env(params=_SILENT) as environment, gurobipy.Model(env=environment) as model:
        variables = _load(model, program)[: program.width]
        model.Params.Threads, model.Params.MIPGap = 1, progress.gap
        model.Params.TimeLimit = progress.seconds_left

        def take_bound(bound: float) -> None:
            if abs(bound) < GRB.INFINITY:
                progress.raise_bound(bound)

        def report(_: gurobipy.Model, where: int) -> None:
            if where == GRB.Callback.MIP:
                take_bound(model.cbGet(GRB.Callback.MIP_OBJBND))
            elif where == GRB.Callback.MIPSOL:
                progress.offer(np.array(model.cbGetSolution(variables)))

        try:
            model.optimize(report)
            if model.Status == GRB.INF_OR_UNBD:
                model.Params.DualReductions, model.Params.TimeLimit = 0, progress.seconds_left
                model.optimize(report)
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise InputError(
                    f"Gurobi's licence here is too small for this relaxation; {FREE_CHOICE}"
                ) from error
            return progress.outcome("failed", f"Gurobi: {error}")
        if model.Status not in _STOPS:
            return progress.outcome("failed", f"Gurobi stopped with status {model.Status}")
        # A barrier that was cut short has an iterate, which is neither a point nor a bound.
        if model.Status == GRB.OPTIMAL or (model.IsMIP and model.Status == GRB.TIME_LIMIT):
            if model.SolCount:
                progress.offer(np.array(variables.X))
            take_bound(model.ObjBound)
        return progress.outcome(_STOPS[model.Status])


def _load(model: gurobipy.Model, program: ConicProgram) -> gurobipy.MVar:
    linear, cones = program.with_plain_operands()
    kinds = np.where(linear.binary, GRB.BINARY, GRB.CONTINUOUS)
    variables = model.addMVar(linear.width, linear.lower, linear.upper, linear.cost, kinds)
    model.ObjCon = linear.constant
    rows = safe_rows(linear.rows, linear.box)
    equal = rows.lower == rows.upper
    for chosen, sense, side in (
        (equal, "=", rows.lower),
        (~equal & np.isfinite(rows.lower), ">", rows.lower),
        (~equal & np.isfinite(rows.upper), "<", rows.upper),
    ):
        if chosen.any():
            model.addMConstr(rows[chosen].matrix, variables, sense, side[chosen])
    if len(cones):
        x, y, z = (variables[one.column] for one in cones.operands)
        squares, products = quadratic_weights(cones)
        model.addConstr((squares * z) * z <= (products * x) * y)
    return variables
