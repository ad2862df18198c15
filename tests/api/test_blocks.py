"""Networks as parts of a model."""

import cvxpy as cp
import pytest

import gascvx as gx
from gascvx.results.verifier import verify
from tests.problem.small_cases import STARTUP, delivering, fuel_cost, line, line_ratio


def cost_at(load):
    return STARTUP + fuel_cost(line_ratio(load), load)


def two_lines(first=200, second=240, **study):
    model = gx.Model()
    blocks = [gx.add_network(model, delivering(line(), load, **study)) for load in (first, second)]
    model.minimize(sum(block.objective("cost") for block in blocks))
    return model, *blocks


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
def test_each_block_gets_a_result_of_its_own(method, tmp_path):
    model, first, second = two_lines()
    solution = gx.solve(model, method=method)
    assert solution.objective == pytest.approx(cost_at(200) + cost_at(240), rel=1e-4)
    assert solution.bound <= solution.objective
    solution.of(second).save(tmp_path / "second.json")
    saved = gx.load_result(tmp_path / "second.json")
    assert (saved.status, saved.lower_bound) == ("feasible", None)
    assert saved.upper_bound == pytest.approx(cost_at(240), rel=1e-4)
    assert verify(second.instance, saved.schedule) == []
    assert solution.value(first.flow["main"]) == pytest.approx([200])


def test_blocks_with_only_a_slack_row_between_them_are_solved_apart():
    model, first, second = two_lines()
    model.add(first.potential["well"] + second.potential["well"] >= 3500)
    solution = gx.solve(model)
    assert solution.status == "optimal"
    assert set(solution.stages) == {"propagate", "split"}
    assert solution.objective == pytest.approx(cost_at(200) + cost_at(240), rel=1e-4)


def test_a_row_that_binds_is_kept():
    model, first, second = two_lines()
    suction = first.potential["well"] + second.potential["well"]
    model.add(suction <= 4500)
    solution = gx.solve(model)
    assert solution.status == "optimal"
    assert solution.value(suction) == pytest.approx([4500], rel=1e-5)
    assert solution.objective == pytest.approx(gx.solve(model, method="global").objective, rel=2e-4)
    assert solution.bound > cost_at(200) + cost_at(240)


def test_one_infeasible_block_makes_the_model_infeasible():
    model, first, _ = two_lines(second=900)
    solution = gx.solve(model)
    assert (solution.status, solution.objective) == ("infeasible", None)
    with pytest.raises(gx.InputError, match="no schedule"):
        solution.of(first)


def test_blocks_may_have_different_horizons():
    model = gx.Model()
    short = gx.add_network(model, delivering(line(), 200, periods=2))
    long = gx.add_network(model, delivering(line(), 200, periods=3))
    model.add(short.potential["mid", 0] == long.potential["mid", 2])
    model.minimize(short.objective("fuel") + long.objective("fuel"))
    solution = gx.solve(model)
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(5 * (cost_at(200) - STARTUP), rel=1e-4)


def test_a_block_of_another_model_is_refused():
    model, *_ = two_lines()
    with pytest.raises(gx.InputError, match="not a part"):
        gx.solve(model).of(two_lines()[1])


def test_a_maximised_gas_model_orders_its_bounds():
    model = gx.build_model(delivering(line(), 200))
    model.maximize(cp.sum(model.potential["town"]))
    result = gx.solve(model)
    assert result.objective == pytest.approx(90**2 - 0.01 * 200**2, rel=1e-6)
    assert result.objective == result.lower_bound <= result.upper_bound == result.bound


def test_a_results_objective_is_its_value_and_still_equals_its_name():
    result = gx.solve(delivering(line(), 200), objective="fuel")
    assert result.objective == result.upper_bound
    assert result.objective == result.objective_name == "fuel"
    assert result.objective != "cost"
