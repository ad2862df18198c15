import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

from gascvx import InputError, Model, sets
from gascvx.modeling.lowering import lower, lower_model
from gascvx.modeling.presolve import presolve
from gascvx.solvers.scip_global import solve_global


def solved(model):
    lowered = lower_model(model)
    reduction = presolve(lowered.program)
    outcome = solve_global(reduction.program, time_limit=20, gap=0)
    return outcome.value, lowered.values(reduction.expand(outcome.point))


def test_rows_and_cost_agree_with_cvxpys_own_evaluation():
    rng, model = np.random.default_rng(0), Model(periods=3)
    x, _, y = model.variable((2, 3)), model.variable(4), model.variable(3)
    model.add(rng.normal(size=(4, 2)) @ x <= 1, x.T[:, 1] - 2 * y == [1, 2, 3], y[::-1] >= x[0])
    model.minimize(cp.sum(cp.multiply(rng.normal(size=(2, 3)), x)) - y[1] + 7)
    lowered = lower_model(model)
    point = rng.normal(size=lowered.program.width)
    x.value, y.value = (lowered.values(point)[one.id] for one in (x, y))
    expected = np.concatenate([one.residual.ravel() for one in model.constraints])
    assert np.sort(lowered.program.rows.violation(point)) == approx(np.sort(expected))
    assert lowered.program.value(point) == approx(model.objective.value)


def test_columns_carry_their_bounds_kind_and_period():
    model = Model(periods=3)
    x, on = model.variable((2, 3), [[1], [2]], 9), model.variable(2, binary=True)
    lowered = lower_model(model)
    program, of_x, of_on = lowered.program, lowered.columns[x.id], lowered.columns[on.id]
    assert program.lower[of_x].tolist() == [[1, 1, 1], [2, 2, 2]]
    assert program.period[of_x].tolist() == [[0, 1, 2]] * 2
    assert program.period[of_on].tolist() == [-1, -1]
    assert np.flatnonzero(program.binary).tolist() == of_on.tolist()


def test_an_atom_that_needs_columns_of_its_own_keeps_its_meaning():
    model = Model()
    x = model.variable(3, 0, 9)
    model.add(cp.cumsum(x) == [1, 3, 6])
    assert solved(model)[1][x.id] == approx([1, 2, 3])


def test_a_set_is_lowered_exactly_entry_by_entry_and_the_model_is_untouched():
    model, resistance = Model(), np.array([[0.01, 0.04], [0.09, 0.16]])
    flow, outlet = model.variable((2, 2)), model.variable((2, 2))
    pipes = sets.Weymouth(
        resistance=resistance, flow=(-500, 500), inlet=(0, 9e3), outlet=(900, 4e3)
    )
    model.add_in(pipes, flow, np.full((2, 2), 2500.0), outlet)
    model.minimize(-cp.sum(flow))
    assert solved(model)[1][flow.id] == approx(np.sqrt(1600 / resistance), rel=1e-5)
    assert (len(model.declared), model.constraints) == (2, [])


def test_a_parameter_without_a_value_is_bad_input():
    model = Model()
    model.add(model.variable() <= cp.Parameter())
    with pytest.raises(InputError, match="cannot be used"):
        lower(model)
