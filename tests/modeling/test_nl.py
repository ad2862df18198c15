"""The NL writer, against two readers that share no code: Ipopt's program and SCIP."""

import re
import shutil
import subprocess

import cvxpy as cp
import pyscipopt
import pytest

import gascvx as gx
from gascvx.api.export import export_text


def curved():
    """Every kind of term. Least at x = -2, y = 4, u = (3, 4): -4 + 2 - 8 - 8 + 5 + 7."""
    model = gx.Model()
    x, y = model.variable(lower=-2, upper=-1), model.variable(lower=1, upper=4)
    u = model.variable((2,), [3, 4], 9)
    model.add(cp.sum(u) + y <= 20)
    parts = model.signed_square(x), model.power(y, 0.5), model.product(x, y), model.power(x, 3)
    model.minimize(sum(parts) + cp.norm(u) + 7)
    return model, -6.0


def line():
    """The compressor has to run, so relaxing its binaries changes nothing."""
    network = gx.Network("line")
    network.add_node("well", pressure=(40, 50))
    network.add_node("mid", pressure=(40, 80))
    network.add_node("town", pressure=(55, 80))
    network.add_compressor("station", "well", "mid", flow=(0, 1000))
    network.add_pipe("main", "mid", "town", resistance=0.01)
    study = {"compressors": {"fuel_drawn": False}}
    model = gx.build_model(gx.Case(network, {"well": 200, "town": -200}, study), "fuel")
    return model, 486.9 * 0.04 * 200 * ((3425 / 2500) ** 0.114 - 1)


def with_binaries():
    """A binary inside a product and one outside. Both are 1 at the optimum."""
    model = gx.Model()
    inside, outside = model.variable(binary=True), model.variable(binary=True)
    x = model.variable(lower=-1, upper=5)
    model.add(x <= 1 + 2.5 * outside)
    model.minimize(inside + 2 * outside - model.product(inside, x))
    return model, -0.5


def written(make, folder):
    model, optimum = make()
    path = folder / "model.nl"
    path.write_text(export_text(model, path))
    return path, optimum


@pytest.mark.skipif(not shutil.which("ipopt"), reason="Ipopt's own program is not installed")
@pytest.mark.parametrize("make", [curved, line])
def test_ipopt_reads_and_solves_it(make, tmp_path):
    path, optimum = written(make, tmp_path)
    command = ["ipopt", path.name, "derivative_test=first-order"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60).stdout
    assert "Optimal Solution Found" in log
    assert "No errors detected by derivative checker" in log
    value = float(re.search(r"^Objective\.+: +\S+ +(\S+)", log, re.MULTILINE)[1])
    assert value == pytest.approx(optimum, rel=1e-5)


@pytest.mark.parametrize("make", [curved, line, with_binaries])
def test_scip_reads_and_solves_it(make, tmp_path):
    path, optimum = written(make, tmp_path)
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(optimum, rel=1e-4)
