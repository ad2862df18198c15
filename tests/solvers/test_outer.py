"""Outer approximation and Clarabel's safeguards, against enumeration and against each other."""

from dataclasses import replace
from itertools import product

import cvxpy as cp
import numpy as np
import pytest

from gascvx.modeling.conic import compile_conic
from gascvx.modeling.model import Model
from gascvx.solvers import clarabel
from gascvx.solvers.registry import solve_conic
from tests.solvers import bank


@pytest.mark.parametrize("seed", range(12))
def test_random_plants_match_enumeration(seed):
    """A running cost is w f^p, so a chosen set shares the load in proportion to w^(1/(1−p))."""
    random, count = np.random.default_rng(seed), 7
    power = random.choice([1.3, 2.0, 4.0])
    fixed, weight = random.uniform(1, 30, count), random.uniform(0.2, 3, count)
    model = Model()
    on, load = model.variable(count, binary=True), model.variable(count, 0, 10)
    cost = model.variable(count, 0)
    model.add(cp.sum(load) == 10, load <= 10 * on)
    model.add_in(bank.Convex(lambda *entries: [cp.PowCone3D(*entries, 1 / power)]), cost, on, load)
    model.minimize(fixed @ on + weight @ cost)

    choices = np.array(list(product([0, 1], repeat=count)))[1:]
    running = 10**power * (choices @ weight ** (1 / (1 - power))) ** (1 - power)
    best = (choices @ fixed + running).min()
    outcome = solve_conic(compile_conic(model, {}), solver="oa", time_limit=60, gap=1e-5)
    assert outcome.stop == "solved"
    assert best * (1 - 1e-4) <= outcome.bound <= best * (1 + 1e-7)


@pytest.mark.parametrize(("make", "optimum"), [(bank.root, -1.5), (bank.long_norm, -10)])
def test_no_multipliers_can_give_a_false_bound(make, optimum):
    program, random = make().compile(), np.random.default_rng(0)
    linear = program.linear
    for _ in range(300):
        rows, cones = (
            random.normal(size=len(linear.rows)),
            random.normal(size=(len(program.cones), 3)),
        )
        bound = program.dual_bound(linear.cost, rows, cones) + linear.constant
        assert -np.inf < bound <= optimum + 1e-9


def test_a_claim_of_infeasibility_needs_its_certificate(monkeypatch):
    real = clarabel.clarabel.DefaultSolver

    class Liar:
        def __init__(self, *data):
            solution = real(*data).solve()
            self.x, self.z, self.status = solution.x, solution.z, "AlmostPrimalInfeasible"

        def solve(self):
            return self

    monkeypatch.setattr(clarabel.clarabel, "DefaultSolver", Liar)
    outcome = solve_conic(bank.disc().compile(), solver="clarabel", time_limit=10, gap=1e-6)
    assert (outcome.stop, outcome.bound) == ("failed", -np.inf)


@pytest.mark.parametrize("make", [bank.root, bank.cubic_plants])
def test_tangents_stand_in_when_clarabel_stalls_on_power_cones(make, monkeypatch):
    real = clarabel._interior_point

    def stalling(program, deadline):
        answer = real(program, deadline)
        if program.cones.is_quadratic.all():
            return answer
        return replace(
            answer, status="InsufficientProgress", bound=-np.inf, iterate=answer.iterate + 9
        )

    monkeypatch.setattr(clarabel, "_interior_point", stalling)
    problem = make()
    outcome = solve_conic(problem.compile(), time_limit=60, gap=1e-5)
    assert outcome.stop == "solved"
    assert outcome.bound == pytest.approx(problem.optimum, rel=1e-4)
