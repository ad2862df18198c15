import numpy as np
import pytest

import gascvx as gx
from gascvx.modeling.lowering import lower
from gascvx.modeling.presolve import presolve
from gascvx.solvers import scip_global
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.scip_events import watch
from gascvx.solvers.scip_global import load, solve_confirmed, solve_global


@pytest.fixture(scope="module")
def knapsack():
    """Three equations in 22 binaries with paid slack: the root proves next to nothing."""
    weights = np.random.default_rng(1).integers(1, 100, (3, 22))
    model = gx.Model()
    chosen, miss = model.variable(22, binary=True), model.variable(3, 0, 5000)
    excess = weights @ chosen - weights.sum(axis=1) // 2 - 0.5
    model.add(miss >= excess, miss >= -excess)
    model.minimize(1 + np.ones(3) @ miss)
    return presolve(lower(model)).program


def test_a_tree_that_is_taken_down_proves_nothing(knapsack):
    model, _ = load(knapsack)
    bounds = []
    watch(model, lambda: None, bounds.append)
    model.setParam("limits/nodes", 1)
    model.optimize()
    assert model.getPrimalbound() > 2
    model.freeProb()
    assert max(bounds) == pytest.approx(1)


def test_a_cutoff_below_the_optimum_is_a_bound_and_no_infeasibility(knapsack):
    outcome = solve_global(knapsack, time_limit=60, gap=0, cutoff=0.5)
    assert (outcome.stop, outcome.bound) == ("solved", 0.5)


def test_a_verdict_of_infeasible_gets_a_second_look(monkeypatch):
    model = gx.Model()
    x = model.variable((2,), 0, 3)
    model.add(model.product(x[0], x[1]) >= 4)
    model.minimize(x[0] + x[1])
    program = presolve(lower(model)).program
    empty = program.with_rows(program.cost_row(3.9))
    assert solve_confirmed(empty, time_limit=20, gap=1e-6).stop == "infeasible"

    mistakes = [Outcome("infeasible", np.inf)]

    def wrong_at_first(*arguments, **options):
        return mistakes.pop() if mistakes else solve_global(*arguments, **options)

    monkeypatch.setattr(scip_global, "solve_global", wrong_at_first)
    assert solve_confirmed(program, time_limit=20, gap=1e-6).bound == pytest.approx(4, rel=1e-4)
