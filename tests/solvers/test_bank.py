"""Every conic solver on every problem of the bank that its abilities cover."""

import pickle

import numpy as np
import pytest

from gascvx.errors import InputError
from gascvx.modeling.conic import compile_conic
from gascvx.solvers.registry import SOLVERS, choose, solve_conic
from tests.solvers import bank


@pytest.fixture(params=SOLVERS)
def solver(request):
    entry = SOLVERS[request.param]
    if fault := entry.fault():
        pytest.skip(f"{entry.title} {fault}")
    return entry


@pytest.mark.parametrize("make", bank.BANK)
def test_bank(solver, make, capfd):
    problem, heard = make(), []
    program = pickle.loads(pickle.dumps(problem.compile()))
    if not program.needs <= set(solver.abilities):
        with pytest.raises(InputError, match=r"cannot handle.*use solver oa"):
            choose(program, solver.name)
        return
    outcome = solve_conic(
        program, solver=solver.name, time_limit=30, gap=1e-6, on_progress=heard.append
    )
    assert capfd.readouterr() == ("", "")
    if np.isinf(problem.optimum):
        assert (outcome.stop, outcome.bound, outcome.point) == ("infeasible", np.inf, None)
        return
    assert outcome.stop == "solved"
    assert outcome.value == pytest.approx(problem.optimum, rel=2e-5)
    assert outcome.bound == pytest.approx(problem.optimum, rel=2e-5)
    found = program.values(outcome.point)[problem.variable.id]
    assert found == pytest.approx(np.array(problem.at), abs=2e-2)
    # A solve that is killed must lose nothing, and must never have said too much.
    assert (heard[-1].bound, min(one.value for one in heard)) == (outcome.bound, outcome.value)
    assert max(one.bound for one in heard) <= problem.optimum + 1e-7 * abs(problem.optimum)


def test_a_limit_gives_the_dual_bound_and_no_verdict(solver):
    if not {"integers", "second-order cones"} <= set(solver.abilities):
        pytest.skip("not a solver for binaries with cones")
    program = compile_conic(bank.market_split(), {})
    outcome = solve_conic(program, solver=solver.name, time_limit=0.5, gap=1e-6)
    assert outcome.stop == "limit"
    assert outcome.bound < 7.5 < outcome.value


@pytest.mark.parametrize("make", [bank.knapsack, bank.disc, bank.quadratic_plants])
def test_no_time_at_all_claims_nothing_false(solver, make):
    problem = make()
    program = problem.compile()
    if not program.needs <= set(solver.abilities):
        pytest.skip("beyond this solver")
    outcome = solve_conic(program, solver=solver.name, time_limit=0, gap=1e-6)
    assert outcome.stop in ("limit", "solved")
    assert outcome.bound - 1e-4 <= problem.optimum <= outcome.value + 1e-3


def test_an_unbounded_problem_gets_no_bound_and_no_verdict(solver):
    model = bank.Model()
    x = model.variable(3)
    model.add(x[0] + x[1] + x[2] <= 1)
    model.minimize(x[0])
    outcome = solve_conic(compile_conic(model, {}), solver=solver.name, time_limit=30, gap=1e-6)
    assert (outcome.stop, outcome.bound) == ("failed", -np.inf)
