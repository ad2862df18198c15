"""DCP models, against cvxpy's own answer with exact exponents."""

from itertools import cycle

import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from gascvx.modeling.lowering import lower

A = np.array([[1.0, -2, 0.5], [0.3, 1, 2], [2, 0, -1], [1, 1, 1]])
B = np.array([1.0, 4, -2, 0.5])

# Each gives an objective to minimise, and constraints.
CASES = {
    "abs": lambda x: (cp.sum(cp.abs(A @ x - B)), [cp.max(x) <= 1, cp.cumsum(x) >= -1]),
    "pieces": lambda x: (cp.sum_largest(A @ x, 2) + cp.sum(cp.pos(B - A @ x)), [cp.min(x) >= -1]),
    "squares": lambda x: (cp.sum_squares(A @ x - B), [cp.square(x) <= 1.5]),
    "norm": lambda x: (cp.norm(A @ x - B), [cp.norm(x, 1) <= 2, cp.norm(x, "inf") <= 1.2]),
    "tip": lambda x: (1 + 3 * cp.norm(x - 1) + x[0], []),
    "quadratic": lambda x: (cp.quad_form(x, A.T @ A) - B @ A @ x, [cp.sum(cp.huber(x)) <= 1]),
    "ratio": lambda x: (cp.quad_over_lin(x[:2] - 3, x[2]) + 2 * x[2], [cp.sum(x) <= 3]),
    "root": lambda x: (-cp.sum(cp.sqrt(x)), [x @ [1, 2, 3] <= 4]),
    "powers": lambda x: (cp.sum(cp.power(x, 1.852, approx=False) + cp.inv_pos(x)), []),
    "mean": lambda x: (-cp.geo_mean(x, [1, 2, 4], approx=False), [cp.sum(x) <= 4]),
    "p-norm": lambda x: (x @ [1, -2, 3], [cp.pnorm(x, 3.3, approx=False) <= 2]),
    "cones": lambda x: (
        x[0] + x[1] - 3 * x[2],
        [cp.SOC(4 - x[0], x[1:]), cp.PowCone3D(x[0], x[1], x[2], 0.3), cp.NonNeg(3 - x)],
    ),
}


RUNS = [*((name, "auto") for name in CASES), *zip(CASES, cycle(["global", "R1"]))]


@pytest.mark.parametrize(("name", "method"), RUNS)
def test_a_convex_model_closes_at_cvxpys_optimum(name, method):
    model = gx.Model()
    objective, constraints = CASES[name](model.variable(3))
    model.add(constraints)
    model.minimize(cp.Minimize(objective))
    solution = gx.solve(model, method=method, time_limit=20)
    optimum = cp.Problem(cp.Minimize(objective), constraints).solve(cp.CLARABEL)
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(optimum, rel=1e-4)
    assert solution.bound <= optimum + 1e-6 * abs(optimum)


def test_an_exponent_is_not_rounded():
    model = gx.Model()
    x = model.variable(lower=0)
    model.add(cp.power(x, 1.0004) <= 500)  # cvxpy would take it for 1
    model.maximize(x)
    for solution in (gx.solve(model), gx.bound(model)):
        assert solution.bound == pytest.approx(500 ** (1 / 1.0004), rel=1e-4)


@pytest.mark.parametrize("atom", [cp.abs, cp.square, cp.pos, cp.norm])
def test_an_atom_with_weight_0_changes_nothing(atom):
    model = gx.Model()
    x = model.variable(2, [1, -2], [2, -1])
    nothing = 0 * cp.sum(atom(x))
    model.add(x[0] + nothing == 1.5)
    model.minimize(model.product(x[0], x[1] + nothing) + nothing)
    assert gx.solve(model).objective == pytest.approx(-3)


def test_helpers_belong_to_the_period_of_what_they_stand_for():
    model = gx.Model(periods=3)
    x = model.variable((2, 3), -1, 1)
    model.add(cp.norm(x, 2, axis=0) <= 1, cp.abs(x) <= 1)
    assert np.bincount(lower(model).period).tolist() == [8, 8, 8]
    model.add(cp.norm(x[0], 1) <= 2, cp.max(x) <= 1)
    assert (lower(model).period < 0).sum() == 1


def test_a_convex_cost_shows_in_the_marginal_price():
    model = gx.build_model(gx.load("example", periods=1))
    model.minimize(model.objective + 0.01 * cp.sum_squares(model.supply["terminal"]))
    result = gx.solve(model)
    slope = 0.02 * result.value(model.supply["terminal"])
    assert result.marginal_price["terminal"] == pytest.approx(slope, rel=1e-4)
