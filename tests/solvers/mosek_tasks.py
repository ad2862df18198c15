"""Read a file with MOSEK, which needs no licence for that, and solve what it holds for free."""

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse as sp

from gascvx.modeling.conic import compile_conic
from gascvx.modeling.model import Model
from gascvx.solvers.registry import solve_conic
from tests.solvers.bank import Convex

mosek = pytest.importorskip("mosek")


def read(path):
    task = mosek.Task()
    task.readdata(str(path))
    return task


def domains(task):
    return [task.getdomaintype(task.getaccdomain(k)) for k in range(task.getnumacc())]


def integers(task):
    return np.array(
        [task.getvartype(j) == mosek.variabletype.type_int for j in range(task.getnumvar())]
    )


def optimum(task):
    """Each kind of row and cone is written here as MOSEK's manual defines it."""
    assert task.getobjsense() == mosek.objsense.minimize
    width, model = task.getnumvar(), Model()
    x = model.variable(width)
    if (whole := integers(task)).any():
        model.add(x[whole] == model.variable(int(whole.sum()), binary=True))
    _keep_within(model, x, *task.getvarboundslice(0, width))
    if count := task.getnumcon():
        rows, columns, values = task.getatrip()
        matrix = sp.csr_array((values, (rows, columns)), (count, width))
        _keep_within(model, matrix @ x, *task.getconboundslice(0, count))
    if count := task.getnumafe():
        rows, columns, values = task.getafeftrip()
        matrix = sp.csr_array((values, (rows, columns)), (count, width))
        entries = matrix @ x + np.array(task.getafegslice(0, count))
        cones = [_cone(task, k, entries) for k in range(task.getnumacc())]
        model.add_in(Convex(lambda _: cones), x)
    model.minimize(np.array(task.getc()) @ x + task.getcfix())
    outcome = solve_conic(compile_conic(model, {}), time_limit=60, gap=1e-6)
    assert outcome.stop in ("solved", "infeasible")
    return outcome.value


def _keep_within(model, values, keys, lower, upper):
    key = mosek.boundkey
    below = np.array([one in (key.lo, key.ra, key.fx) for one in keys])
    above = np.array([one in (key.up, key.ra, key.fx) for one in keys])
    if below.any():
        model.add(values[below] >= np.array(lower)[below])
    if above.any():
        model.add(values[above] <= np.array(upper)[above])


def _cone(task, k, entries):
    v = entries[list(task.getaccafeidxlist(k))] - np.array(task.getaccb(k))
    domain, kinds = task.getaccdomain(k), mosek.domaintype
    kind = task.getdomaintype(domain)
    if kind == kinds.rzero:
        return v == 0
    if kind == kinds.rplus:
        return v >= 0
    if kind == kinds.rquadratic_cone:
        return cp.quad_over_lin(v[2], v[1]) <= 2 * v[0]
    assert kind == kinds.primal_power_cone
    first, second = task.getpowerdomainalpha(domain)
    return cp.PowCone3D(v[0], v[1], v[2], first / (first + second))
