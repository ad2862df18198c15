"""What `solve` accepts, what it says of options with no effect, and what it cleans up."""

import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from tests.problem.small_cases import delivering, line

METHODS = ["auto", "global", "R1"]


@pytest.mark.parametrize("call", [gx.solve, gx.bound, gx.compare])
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("time_limit", "10"),
        ("time_limit", np.nan),
        ("gap", "0.01"),
        ("gap", True),
        ("tighten", ["obbt"]),
        ("solver", 3),
        ("progress", "print"),
    ],
)
def test_a_bad_argument_is_named(call, name, value):
    with pytest.raises(gx.InputError, match=name):
        call(delivering(line(), 200), **{name: value})


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: gx.solve("example"), "case"),
        (lambda: gx.solve(gx.Model(), objective="fuel"), "objective"),
        (lambda: gx.solve(gx.Model(), explain="no"), "explain"),
        (lambda: gx.solve(gx.Model(), cores=1.5), "cores"),
        (lambda: gx.build_model(None), "case"),
        (lambda: gx.add_network(None, None), "model"),
        (lambda: gx.compare(gx.Model(), extensions=[len]), "extensions"),
        (lambda: gx.load_result(None), "path"),
    ],
)
def test_the_other_calls_name_theirs(call, name):
    with pytest.raises(gx.InputError, match=name):
        call()


def test_options_with_no_effect_are_noted_and_not_recorded():
    result = gx.solve(delivering(line(), 200), compressor="power", tighten="obbt", solver="scip")
    for word in ("power", "obbt", "scip"):
        assert sum(word in note and "no effect" in note for note in result.notes) == 1
    assert [result.options[key] for key in ("compressor", "tighten", "solver")] == [None] * 3
    used = gx.bound(delivering(line(), 200), compressor="power", tighten="obbt")
    assert used.options["compressor"] == "power"
    assert not any("no effect" in note for note in used.notes)


@pytest.mark.parametrize("method", METHODS)
def test_an_empty_model_is_solved(method):
    solution = gx.solve(gx.Model(), method=method)
    assert (solution.status, solution.objective, solution.bound) == ("optimal", 0, 0)


@pytest.mark.parametrize("method", ["auto", "global"])
@pytest.mark.parametrize(("least", "status"), [(1, "unbounded"), (5, "infeasible")])
def test_unbounded_needs_a_ray_and_a_point(method, least, status):
    model = gx.Model()
    x, y, sink = model.variable((), -2, 2), model.variable((), -2, 2), model.variable()
    model.add(model.product(x, y) >= least, sink <= x)
    model.minimize(y + 1e-5 * sink)
    solution = gx.solve(model, method=method)
    assert (solution.status, solution.bound) == (status, None)


def ring():
    network = gx.Network("ring")
    for node in "abc":
        network.add_node(node, pressure=(40, 70))
    network.add_short_pipe("ab", "a", "b", flow=(-900, 900))
    network.add_short_pipe("bc", "b", "c", flow=(-20, 4000))
    network.add_short_pipe("ca", "c", "a", flow=(-20, 4000))
    return gx.Case(network, {"a": 7, "b": -7})


@pytest.mark.parametrize("method", METHODS)
def test_no_gas_runs_in_an_idle_circle(method):
    flow = gx.solve(ring(), method=method).schedule.flow
    assert max(abs(values[0]) for values in flow.values()) <= 7 + 1e-6


def test_a_circle_that_a_constraint_forces_is_as_small_as_it_can_be():
    model = gx.build_model(ring())
    model.add(model.flow["ca"] >= 30)
    assert gx.solve(model).schedule.flow["ca"] == pytest.approx([30])


def with_tank():
    tank = {"id": "tank", "node": "town", "size": 90, "initial": 40}
    tank |= {"injection_rate": 30, "withdrawal_rate": 30}
    return gx.Case(line(), {"well": (0, 400), "town": -200}, {"periods": 2, "stores": [tank]})


@pytest.mark.parametrize("method", METHODS)
def test_a_lossless_store_goes_one_way(method):
    schedule = gx.solve(with_tank(), objective="fuel", method=method).schedule
    assert np.minimum(schedule.injection["tank"], schedule.withdrawal["tank"]).max() == 0


def test_it_does_so_even_where_both_ways_would_pay():
    model = gx.build_model(with_tank())
    model.maximize(cp.sum(model.withdrawal))
    result = gx.solve(model)
    assert (result.status, result.objective) == ("optimal", pytest.approx(30, rel=1e-4))
    model.add(model.injection >= 1, model.withdrawal >= 1)
    assert gx.solve(model).status == "infeasible"


def test_the_start_of_r1_is_no_upper_bound(monkeypatch):
    monkeypatch.setattr("gascvx.search.relaxation._polish", lambda *_: None)
    result = gx.solve(with_tank(), method="R1", tighten="none")
    assert "start" in result.stages
    assert (result.schedule, result.stop_reason) == (None, "polish_failed")
