from functools import reduce

import cvxpy as cp
import numpy as np
import pytest

from gascvx import InputError, Model, sets
from gascvx.modeling.lowering import lower

PIPE = sets.Weymouth(resistance=0.01, flow=(-300, 400), inlet=(1600, 4900), outlet=(1600, 4900))


def test_bounds_broadcast_and_a_binary_stays_within_0_and_1():
    model = Model()
    model.variable((2, 3), [[1], [2]], 5)
    model.variable(2, upper=[0, 7], binary=True)
    plain, binary = model.declared
    assert (plain.lower.tolist(), plain.upper.tolist()) == ([[1] * 3, [2] * 3], [[5] * 3] * 2)
    assert (binary.lower.tolist(), binary.upper.tolist()) == ([0, 0], [0, 1])


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda model, x: model.variable(2, 1, 0), "crossed"),
        (lambda model, x: model.variable(2, np.nan), "not numbers"),
        (lambda model, x: model.variable(2, np.inf), "crossed"),
        (lambda model, x: model.variable(2.5), "shape"),
        (lambda model, x: model.variable(-1), "shape"),
        (lambda model, x: model.variable(2, "0"), "lower"),
        (lambda model, x: model.variable(2, None), "lower"),
        (lambda model, x: model.variable(2, 0, x), "upper"),
        (lambda model, x: model.variable(2, 0, [1, 2, 3]), "upper has shape"),
        (lambda model, x: model.variable(binary="no"), "binary"),
        (lambda model, x: model.variable(name=3), "name"),
        (lambda model, x: model.add_horizon(0), "periods"),
        (lambda model, x: model.add(x >= 0, cp.abs(x) >= 1), "not convex"),
        (lambda model, x: model.add(x[0] * x[1] <= 1), "model.product"),
        (lambda model, x: model.add([x >= 0, cp.exp(x) <= 1]), "atom exp"),
        (lambda model, x: model.add(cp.lambda_max(cp.diag(x)) <= 1), "atom lambda_max"),
        (lambda model, x: model.add(cp.diag(x) >> 0), "PSD"),
        (lambda model, x: model.add(cp.ExpCone(x, x, x)), "ExpCone"),
        (lambda model, x: model.add(cp.real(x) <= 1), "atom real"),
        (lambda model, x: model.minimize(reduce(lambda e, _: 2 * e + 1, range(999), x[0])), "deep"),
        (lambda model, x: model.add(x), "constraints"),
        (lambda model, x: model.add([True]), "constraints"),
        (lambda model, x: model.add("x <= 1"), "constraints"),
        (lambda model, x: model.add(x <= [1, np.nan]), "NaN"),
        (lambda model, x: model.add(cp.Variable(nonneg=True) <= 1), "model.variable"),
        (lambda model, x: model.add_in(sets.Weymouth, x, x, x), "nonconvex_set"),
        (lambda model, x: model.add_in(PIPE, x, x), "Weymouth does not take"),
        (lambda model, x: model.add_in(sets.Product(), x, x), "left, right, result"),
        (lambda model, x: model.add_in(sets.Power([1, 2, 3]), x, x), "broadcast"),
        (lambda model, x: model.product(x, np.ones(3)), "x and y"),
        (lambda model, x: model.product(x, "x"), "y must be"),
        (lambda model, x: model.product(cp.abs(x), x), "x must be affine"),
        (lambda model, x: model.power(x, x), "exponent"),
        (lambda model, x: model.power(x, np.inf), "exponent"),
        (lambda model, x: model.signed_square(None), "x must be"),
        (lambda model, x: model.add(cp.Variable(name="alien") <= 1), "alien"),
        (lambda model, x: model.add_in(PIPE, x, x, x[0]), "one shape"),
        (lambda model, x: model.add_in(PIPE, x, x, cp.square(x)), "affine"),
        (lambda model, x: model.minimize(x), "scalar"),
        (lambda model, x: model.minimize(cp.min(x)), "must be convex"),
        (lambda model, x: model.maximize(cp.max(x)), "must be concave"),
        (lambda model, x: model.maximize(cp.log(x[0])), "atom log"),
        (lambda model, x: model.minimize(cp.Maximize(x[0])), "model.maximize"),
        (lambda model, x: model.minimize("cost"), "objective"),
    ],
)
def test_misuse_is_named_and_changes_nothing(misuse, cause):
    model = Model()
    x, objective = model.variable(2), model.objective
    with pytest.raises(InputError, match=cause):
        misuse(model, x)
    assert (len(model.declared), model.constraints, model.memberships) == (1, [], [])
    assert (model.objective is objective, model.sense) == (True, 1)


def test_a_copy_grows_alone():
    model = Model()
    x = model.variable()
    twin = model.copy()
    twin.add(x <= twin.variable())
    twin.add_in(PIPE, x, 2000, 2000)
    twin.minimize(x)
    assert (len(model.declared), model.constraints, model.memberships) == (1, [], [])
    assert model.objective.is_constant()


def test_a_variable_runs_over_time_if_its_horizon_was_known_when_it_was_made():
    model = Model()
    model.variable(2)
    assert lower(model).period.tolist() == [0, 0]
    model.add_horizon(3)
    model.variable(3)
    model.add_horizon(2)
    model.variable(2)
    assert (model.periods, lower(model).period.tolist()) == (3, [-1, -1, 0, 1, 2, 0, 1])


def test_maximizing_keeps_the_objective_and_minimises_its_negative():
    model = Model()
    model.maximize(cp.Maximize(objective := 2 * model.variable() + 1))
    program = lower(model)
    assert (model.objective is objective, program.cost.tolist(), program.constant) == (
        True,
        [-2],
        -1,
    )
    model.minimize(objective)
    assert lower(model).cost.tolist() == [2]
