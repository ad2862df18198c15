import numpy as np
import pytest

from gascvx.errors import InputError
from gascvx.modeling.conic import compile_conic
from gascvx.modeling.model import Model
from gascvx.solvers import registry
from tests.line import gascvx
from tests.solvers import bank


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (bank.knapsack, "highs"),
        (bank.root, "clarabel"),
        (bank.quadratic_plants, "oa"),
        (bank.cubic_plants, "oa"),
    ],
)
def test_only_a_free_solver_is_picked(make, name):
    assert registry.choose(make().compile()) == name


def test_names_take_any_case_and_an_unknown_one_lists_the_rest():
    assert registry.choose(bank.knapsack().compile(), "SCIP") == "scip"
    with pytest.raises(InputError, match=r"unknown solver 'cplex'.*highs, clarabel, oa"):
        registry.check_available("cplex")


def test_a_missing_package_names_the_free_choice(monkeypatch):
    monkeypatch.setattr(registry, "find_spec", lambda name: name != "mosek")
    with pytest.raises(
        InputError, match=r"MOSEK is not installed \(pip install mosek\).*solver oa"
    ):
        registry.check_available("mosek")
    assert "mosek missing" in gascvx("solvers").stdout


def test_a_missing_licence_names_the_free_choice(monkeypatch):
    monkeypatch.setattr(pytest.importorskip("gascvx.solvers.mosek"), "licence", lambda: "missing")
    with pytest.raises(InputError, match=r"MOSEK has no valid licence.*solver oa"):
        registry.check_available("mosek")


def test_a_licence_that_is_too_small_names_the_free_choice():
    if registry.SOLVERS["gurobi"].licence() != "size-limited":
        pytest.skip("Gurobi's bundled licence is not in use")
    model = Model()
    x = model.variable(3000, 0, 1)
    model.minimize(np.ones(3000) @ x)
    with pytest.raises(InputError, match=r"too small.*solver oa"):
        registry.solve_conic(compile_conic(model, {}), solver="gurobi", time_limit=10, gap=0)


def test_the_command_lists_each_solver_with_its_abilities():
    table = gascvx("solvers").stdout.split("\n\n")[0].splitlines()[1:]
    lines = {line.split()[0]: line.split() for line in table if not line.startswith(" ")}
    assert list(lines) == list(registry.SOLVERS)
    assert lines["scip"][-5:] == ["not", "needed", "yes", "yes", "no"]
    assert registry.versions()["highspy"] in lines["highs"]
