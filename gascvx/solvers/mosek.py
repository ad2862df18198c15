"""MOSEK, the one solver that takes binaries and power cones together."""

from typing import Any

import mosek
import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.conic.cones import Cones
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.progress import Progress


def licence() -> str:
    try:
        with mosek.Env() as environment:
            environment.checkoutlicense(mosek.feature.pts)  # linear and mixed-integer problems
            environment.checkoutlicense(mosek.feature.pton)  # cones
    except mosek.Error:
        return "missing"
    return "found"


def solve(program: ConicProgram, progress: Progress) -> Outcome:
    with mosek.Task() as task:
        load(task, program)
        task.putintparam(mosek.iparam.num_threads, 1)
        task.putintparam(mosek.iparam.intpnt_basis, mosek.basindtype.never)
        task.putdouparam(mosek.dparam.optimizer_max_time, progress.seconds_left)
        task.putdouparam(mosek.dparam.mio_tol_rel_gap, progress.gap)
        # By default, a solve that stalls within 1000 times its tolerances is called optimal.
        task.putdouparam(mosek.dparam.intpnt_co_tol_near_rel, 1.0)

        def report(caller: Any, doubles: list[float], integers: list[int], _: Any) -> int:
            if caller == mosek.callbackcode.new_int_mio:
                progress.offer(np.array(task.getxx(mosek.soltype.itg)))
            if integers and integers[mosek.iinfitem.mio_obj_bound_defined] > 0:
                progress.raise_bound(doubles[mosek.dinfitem.mio_obj_bound])
            return 0

        integer = bool(program.linear.binary.any())
        if integer:
            task.set_InfoCallback(report)
        try:
            code = task.optimize()
        except mosek.Error as error:
            return progress.outcome("failed", f"MOSEK: {error}")
        return read(task, code, progress, integer=integer)


def read(task: mosek.Task, code: Any, progress: Progress, *, integer: bool) -> Outcome:
    """The outcome of a task that `optimize` has left with this code."""
    kind = mosek.soltype.itg if integer else mosek.soltype.itr
    status = task.getsolsta(kind) if task.solutiondef(kind) else mosek.solsta.unknown
    optimal = status in (mosek.solsta.optimal, mosek.solsta.integer_optimal)
    if optimal or (integer and status == mosek.solsta.prim_feas):
        progress.offer(np.array(task.getxx(kind)))
    if integer:
        if task.solutiondef(kind) and task.getprosta(kind) == mosek.prosta.prim_infeas:
            return progress.outcome("infeasible")
        if task.getintinf(mosek.iinfitem.mio_obj_bound_defined) > 0:
            progress.raise_bound(task.getdouinf(mosek.dinfitem.mio_obj_bound))
    elif optimal:
        progress.raise_bound(task.getdualobj(kind))
    elif status == mosek.solsta.prim_infeas_cer:
        return progress.outcome("infeasible")
    if optimal:
        return progress.outcome("solved")
    if code == mosek.rescode.trm_max_time:
        return progress.outcome("limit")
    return progress.outcome("failed", f"MOSEK stopped with {code} and {status}")


def load(task: mosek.Task, program: ConicProgram) -> None:
    """Fill an empty task. This needs no licence."""
    linear, rows = program.linear, program.linear.rows
    task.appendvars(linear.width)
    task.appendcons(len(rows))
    task.putvarboundslice(0, linear.width, *_bounds(linear.lower, linear.upper))
    task.putconboundslice(0, len(rows), *_bounds(rows.lower, rows.upper))
    entries = rows.matrix.tocoo()
    task.putaijlist(entries.row.tolist(), entries.col.tolist(), entries.data)
    task.putobjsense(mosek.objsense.minimize)
    task.putcslice(0, linear.width, linear.cost)
    task.putcfix(linear.constant)
    binaries = np.flatnonzero(linear.binary).tolist()
    task.putvartypelist(binaries, [mosek.variabletype.type_int] * len(binaries))
    if len(program.cones):
        _load_cones(task, program.cones, linear.width)


def _load_cones(task: mosek.Task, cones: Cones, width: int) -> None:
    count = 3 * len(cones)
    matrix, offset = cones.stacked(width, doubled=True)
    entries = matrix.tocoo()
    task.appendafes(count)
    task.putafefentrylist(entries.row.tolist(), entries.col.tolist(), entries.data)
    task.putafegslice(0, count, offset)
    domains = {
        alpha: task.appendrquadraticconedomain(3)
        if alpha == 0.5
        else task.appendprimalpowerconedomain(3, [alpha, 1 - alpha])
        for alpha in np.unique(cones.exponent).tolist()
    }
    task.appendaccsseq([domains[alpha] for alpha in cones.exponent.tolist()], count, 0, None)


def _bounds(lower: Floats, upper: Floats) -> tuple[list[Any], Floats, Floats]:
    keys = [mosek.boundkey.fr, mosek.boundkey.lo, mosek.boundkey.up, mosek.boundkey.ra]
    keys.append(mosek.boundkey.fx)
    kinds = np.isfinite(lower) + 2 * np.isfinite(upper) + (lower == upper)
    low, high = (np.nan_to_num(side, posinf=0.0, neginf=0.0) for side in (lower, upper))
    return [keys[kind] for kind in kinds], low, high
