import pickle

import cvxpy as cp
import numpy as np
import pytest

from gascvx import InputError, Model, sets
from gascvx.modeling.checking import evaluate, faults, settled
from gascvx.modeling.lowering import lower_model


def found(model, *values, skip=()):
    """The faults at these values of the model's variables, lowered as if in another process."""
    lowered = pickle.loads(pickle.dumps(lower_model(model)))
    given = {one.variable.id: value for one, value in zip(model.declared, values, strict=True)}
    return faults(model, lowered, lowered.completed(given), {id(one) for one in skip})


def test_a_big_m_row_is_judged_with_its_binary_rounded():
    model = Model()
    x, on = model.variable(2, 0, 9, name="x"), model.variable(binary=True, name="on")
    model.add(row := x <= 1e7 * on)
    assert found(model, [0, 5], 1 - 1e-7) == []
    (fault,) = found(model, [0, 5], 5e-7)
    assert fault.startswith("entry [1] of the constraint x <=") and fault.endswith("broken by 5")
    assert found(model, [0, 5], 5e-7, skip=[row]) == []


@pytest.mark.parametrize("unit", [1, 1e9])
def test_the_tolerance_follows_the_largest_term(unit):
    model = Model()
    x = model.variable(2, 0, 2 * unit, name="x")
    model.add(x[0] == x[1])
    assert found(model, [unit, unit * (1 + 9e-7)]) == []
    assert len(found(model, [unit, unit * (1 + 2e-6)])) == 1
    assert "x is outside its bounds" in found(model, [2.00001 * unit] * 2)[0]
    assert found(model, [3 * unit] * 2, skip=[x]) == []
    assert found(model, [np.nan, 0])


@pytest.mark.parametrize(
    ("rule", "inside", "outside"),
    [
        (lambda x: cp.norm(x) <= 5, [3, 4], [3, 4.001]),
        (lambda x: cp.cumsum(x) == [1, 3], [1, 2], [1, 1.999]),
        (lambda x: cp.NonNeg(cp.sqrt(x) - [0, 2]), [-1e-9, 4], [0, 3.99]),
        (lambda x: cp.inv_pos(x) <= 1, [1, 2], [-1, 2]),
        (lambda x: cp.SOC(x[0], cp.hstack([x[1], 4])), [5, -3], [5, -3.001]),
        (lambda x: cp.PowCone3D(x[0], 1, x[1], 1 / 3), [8, -2], [8, -2.001]),
        (lambda x: cp.PowConeND(cp.hstack([x, 1]), 6, [0.5, 0.25, 0.25]), [9, 16], [9, 15.99]),
        (lambda x: cp.pnorm(x, 1.0006) <= 2 ** (1 / 1.0006), [1, 1], [1, 1.0001]),
    ],
)
def test_convex_constraints_are_judged_by_formula(rule, inside, outside):
    model = Model()
    model.add(rule(model.variable(2)))
    assert found(model, inside) == []
    assert len(found(model, outside)) == 1


def test_a_set_is_judged_by_its_equations():
    model = Model()
    flow, inlet = model.variable(), model.variable()
    model.add_in(sets.Weymouth(0.01, (0, 400), (0, 4900), (0, 4900)), flow, inlet, 2000)
    lowered = lower_model(model)
    assert faults(model, lowered, np.array([100, 2100, 100, 100.0])) == []
    for point in ([100, 2101, 100, 100.0], [100, 2101, 101, 100.0]):
        assert "the set Weymouth" in faults(model, lowered, np.array(point))[0]
        assert faults(model, lowered, np.array(point), {id(model.memberships[0])}) == []


def test_a_settled_point_has_exact_products_even_of_products():
    model = Model()
    x = model.variable(2, 0, 1e6)
    cube = model.product(model.product(x, x[::-1]), x)
    assert len(found(model, [2, 3], [6, 6.001], [12, 18])) == 2
    lowered = lower_model(model)
    point = lowered.program.middle
    point[lowered.columns[x.id]] = 2, 3
    point = settled(model, lowered, point)
    assert evaluate(cube, lowered.values(point)).tolist() == [12, 18]
    assert faults(model, lowered, point) == []


def test_evaluation_leaves_no_value_behind_and_names_a_stranger():
    x = cp.Variable(2, name="x")
    assert evaluate(cp.exp(x) @ [1, 2], {x.id: np.zeros(2)}) == 3
    assert x.value is None
    with pytest.raises(InputError, match="variable x is not of this model"):
        evaluate(x + 1, {})
