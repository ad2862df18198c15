import cvxpy as cp
import numpy as np
import pytest

from gascvx import InputError, Model, sets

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
        (lambda model, x: model.add(x >= 0, cp.abs(x) <= 1), "affine"),
        (lambda model, x: model.add(cp.SOC(x[0], x)), "not a constraint"),
        (lambda model, x: model.add(cp.Variable(name="alien") <= 1), "alien"),
        (lambda model, x: model.add_in(PIPE, x, x, x[0]), "one shape"),
        (lambda model, x: model.add_in(PIPE, x, x, cp.square(x)), "affine"),
        (lambda model, x: model.minimize(x), "scalar"),
        (lambda model, x: model.minimize(cp.max(x)), "affine"),
    ],
)
def test_misuse_is_named_and_changes_nothing(misuse, cause):
    model = Model()
    x, objective = model.variable(2), model.objective
    with pytest.raises(InputError, match=cause):
        misuse(model, x)
    assert (len(model.declared), model.constraints, model.memberships) == (1, [], [])
    assert model.objective is objective


def test_a_copy_grows_alone():
    model = Model()
    x = model.variable()
    twin = model.copy()
    twin.add(x <= twin.variable())
    twin.add_in(PIPE, x, 2000, 2000)
    twin.minimize(x)
    assert (len(model.declared), model.constraints, model.memberships) == (1, [], [])
    assert model.objective.is_constant()
