"""Each format is read back by a program that did not write it, where there is one."""

import numpy as np
import pyscipopt
import pytest

import gascvx as gx
from gascvx.modeling.export.cbf import cbf_text
from tests.line import gascvx
from tests.networks import write_everything, write_line
from tests.solvers import bank


@pytest.fixture
def files(tmp_path):
    return write_everything(tmp_path)


def export(files, out, *options):
    run = gascvx("export", *files, "--out", out, *options)
    assert run.exit_code == 0, run.output
    return out


def scip_optimum(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.setParam("limits/gap", 1e-6)
    model.optimize()
    return np.inf if model.getStatus() == "infeasible" else model.getObjVal()


def cbf_optimum(path):
    tasks = pytest.importorskip("tests.solvers.mosek_tasks")
    return tasks.optimum(tasks.read(path))


@pytest.mark.parametrize("make", bank.BANK)
def test_cbf_holds_each_problem_of_the_bank(make, tmp_path):
    problem, path = make(), tmp_path / "problem.cbf"
    path.write_text(cbf_text(problem.compile().padded()))
    assert cbf_optimum(path) == pytest.approx(problem.optimum, rel=2e-5)


@pytest.mark.parametrize("compressor", ["power", "soc"])
def test_cbf_has_the_bound_of_the_relaxation(files, tmp_path, compressor):
    path = export(files, tmp_path / "r1.cbf", "--compressor", compressor, "--tighten", "none")
    assert ("POW" in path.read_text()) == (compressor == "power")
    expected = gx.bound(gx.load(*files), compressor=compressor, tighten="none", gap=1e-6)
    assert cbf_optimum(path) == pytest.approx(expected.lower_bound, rel=2e-5)


@pytest.mark.parametrize("continuous", [False, True])
def test_mps_has_the_bound_of_the_linear_relaxation(files, tmp_path, continuous):
    options = ["--objective", "g2", "--periods", 2, "--tighten", "none"]
    path = export(files, tmp_path / "r3.mps", *options, *["--continuous"] * continuous)
    linear = {"method": "R3", "compressor": "none", "tighten": "none", "continuous": continuous}
    expected = gx.bound(gx.load(*files, periods=2), objective="g2", gap=1e-6, **linear)
    assert scip_optimum(path) == pytest.approx(expected.lower_bound, rel=2e-5)


@pytest.mark.parametrize("tighten", ["none", "propagate"])
@pytest.mark.parametrize("name", ["exact.nl", "exact.cip"])
def test_the_minlp_has_the_optimal_cost(files, tmp_path, name, tighten):
    path = export(files, tmp_path / name, "--tighten", tighten)
    expected = gx.solve(gx.load(*files), gap=1e-6)
    assert scip_optimum(path) == pytest.approx(expected.upper_bound, rel=2e-5)


@pytest.mark.parametrize("name", ["none.cbf", "none.mps", "none.nl", "none.cip"])
def test_an_infeasible_case_stays_infeasible(tmp_path, name):
    path = export(write_line(tmp_path, 950), tmp_path / name)
    assert (cbf_optimum if name.endswith("cbf") else scip_optimum)(path) == np.inf


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.mps", ["--method", "R1"], "linear relaxations only"),
        ("a.cbf", ["--method", "global"], "write the MINLP as .nl"),
        ("a.nl", ["--method", "R1"], "exact MINLP"),
        ("a.nl", ["--tighten", "obbt"], "none or propagate"),
        ("a.cbf", ["--compressor", "cubic"], "cubic"),
        ("a.txt", [], "must end in"),
    ],
)
def test_a_refusal_leaves_the_file_alone(files, tmp_path, name, options, cause):
    (tmp_path / name).write_text("mine")
    run = gascvx("export", *files, "--out", tmp_path / name, *options)
    assert (run.exit_code, (tmp_path / name).read_text()) == (2, "mine")
    assert cause in run.stderr
