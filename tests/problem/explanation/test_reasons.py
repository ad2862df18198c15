"""Reasons for infeasibility, on networks whose conflicts are worked out by hand."""

import os
from math import sqrt

import numpy as np
import pytest

import gascvx as gx
from gascvx.problem.explanation import capacity, steps
from gascvx.problem.explanation.limits import Limits
from gascvx.problem.explanation.sentences import rounded
from gascvx.problem.variants import model_of
from tests.problem.random_networks import sample


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """What is found must not depend on the machine's load."""
    monkeypatch.setattr(steps, "_LEAST_SECONDS", 120.0)
    monkeypatch.setattr(steps, "_MOST_SECONDS", 120.0)


def pipeline(well=70, town=50, flow=(None, None)):
    """p_well² − p_town² = 0.01 f², so at most √240,000 = 489.9 get through. `spur` is idle."""
    network = gx.Network("pipeline")
    network.add_node("well", pressure=(30, well))
    network.add_node("town", pressure=(town, 100))
    network.add_node("spur", pressure=(20, 100))
    network.add_pipe("main", "well", "town", resistance=0.01, flow=flow)
    network.add_pipe("stub", "town", "spur", resistance=0.01)
    return network


def station(**compressor):
    """The town wants 55 bar and the well has 50 at most, so the compressor must run."""
    network = gx.Network("station")
    network.add_node("well", pressure=(40, 50))
    network.add_node("town", pressure=(55, 80))
    network.add_compressor("station", "well", "town", **compressor)
    return network


def case_of(network, load, **study):
    return gx.Case(network, {"well": load, "town": -load}, study or "default")


def conflict_of(problem, **options):
    result = gx.solve(problem, **options)
    assert result.status == "infeasible"
    assert not [note for note in result.notes if "expla" in note]
    return result.conflict


def amounts(limits):
    return {(limit.element, limit.name): limit.excess for limit in limits}


def assert_proven(limits, exact):
    """Never more than the truth, and close to it."""
    found = amounts(limits)
    assert found.keys() == exact.keys()
    for key, truth in exact.items():
        assert found[key] is None if truth is None else 0.99 * truth <= found[key] <= truth


def store(node, size, rate=200, **more):
    rates = {"injection_rate": rate, "withdrawal_rate": rate}
    return {"id": "cavern", "node": node, "size": size, "initial": size / 2} | rates | more


WELL, TOWN = ("well", "pressure_max"), ("town", "pressure_min")
AT_600 = {WELL: sqrt(50**2 + 3600) - 70, TOWN: 50 - sqrt(70**2 - 3600)}


def test_two_pressure_bounds_and_what_each_would_have_to_give():
    conflict = conflict_of(case_of(pipeline(), 600))
    assert_proven(conflict.limits, AT_600)
    assert [(limit.value, limit.period) for limit in conflict.limits] == [(70, 1), (50, 1)]
    assert "upper pressure bound of well (70 bar)" in conflict.reason
    assert (conflict.relaxation, conflict.stress_served, conflict.stress_refuted) == (None,) * 3


def test_the_worst_period_is_named_and_the_others_are_listed():
    profile = [0.5, 0.9, 1.0, 0.5, 0.9, 0.9]
    conflict = conflict_of(case_of(pipeline(), 600, periods=6, profile=profile))
    assert {limit.period for limit in conflict.limits} == {3}
    assert_proven(conflict.limits, AT_600)
    assert "periods 2, 5-6." in conflict.reason


def test_a_lower_bound_that_cannot_give_enough_has_no_amount():
    network = gx.Network()
    network.add_node("well", pressure=(30, 70))
    network.add_node("town", pressure=(1, 70))
    network.add_pipe("main", "well", "town", resistance=0.01)
    conflict = conflict_of(case_of(network, 800), explain=True)
    assert_proven(conflict.limits, {WELL: sqrt(1 + 6400) - 70, TOWN: None})
    assert "0 bar at town is not enough" in conflict.reason
    assert amounts(conflict.relaxation) == {WELL: pytest.approx(sqrt(6401) - 70, abs=0.02)}


@pytest.mark.parametrize(
    ("flow", "name", "excess"), [((0, 250), "flow_max", 50), ((340, 900), "flow_min", 40)]
)
def test_a_flow_limit(flow, name, excess):
    conflict = conflict_of(case_of(pipeline(flow=flow), 300, make_up=0.0))
    assert_proven(conflict.limits, {("main", name): excess})


@pytest.mark.parametrize(
    ("limit", "exact"),
    [
        ({"discharge_max": 52}, {("station", "discharge_max"): 3, TOWN: 3}),
        ({"suction_min": 54}, {("station", "suction_min"): 4, WELL: 4}),
        ({"flow": (130, 500)}, {("station", "flow_min"): 25}),  # make-up gas cannot get through
    ],
)
def test_a_stations_own_limits(limit, exact):
    case = gx.Case(station(bypass=False, **limit), {"well": 105, "town": -105})
    conflict = conflict_of(case, explain=True)
    assert_proven(conflict.limits, exact)
    assert sum(amounts(conflict.relaxation).values()) == pytest.approx(min(exact.values()), 0.02)


def test_a_station_running_in_reverse_sucks_at_its_head():
    network = gx.Network()
    network.add_node("well", pressure=(40, 50))
    network.add_node("town", pressure=(55, 80))
    network.add_compressor("station", "town", "well", reverse=True, bypass=False, suction_min=54)
    conflict = conflict_of(case_of(network, 100))
    assert_proven(conflict.limits, {("station", "suction_min"): 4, WELL: 4})


def test_a_mesh():
    """Two routes of resistance 0.04 act as one of 0.01."""
    network = gx.Network()
    for node, pressure in {"well": (30, 70), "town": (50, 100), "via": (1, 100)}.items():
        network.add_node(node, pressure=pressure)
    network.add_pipe("direct", "well", "town", resistance=0.04)
    network.add_pipe("first", "well", "via", resistance=0.01)
    network.add_pipe("second", "via", "town", resistance=0.03)
    assert_proven(conflict_of(case_of(network, 600)).limits, AT_600)


def test_explain_gives_a_widening_that_works_and_brackets_the_largest_stress(tmp_path):
    result = gx.solve(case_of(pipeline(), 600), explain=True)
    conflict = result.conflict
    (widened,) = conflict.relaxation
    assert (widened.element, widened.name) == WELL
    assert AT_600[WELL] <= widened.excess <= 1.01 * AT_600[WELL]
    assert gx.solve(case_of(pipeline(well=70 + widened.excess), 600)).status == "optimal"
    assert conflict.stress_served <= sqrt(240_000) / 600 <= conflict.stress_refuted
    assert conflict.stress_refuted - conflict.stress_served < 0.005
    result.save(tmp_path / "result.json")
    assert gx.load_result(tmp_path / "result.json").conflict == conflict


def test_a_store_that_is_too_small():
    """The peak of 600 needs 110 from the store, which holds 40 at most."""
    study = {
        "periods": 2,
        "profile": [0.5, 1.0],
        "entries": "constant",
        "stores": [store("town", 40)],
    }
    loads = {"well": (0, 600), "town": -600}
    conflict = conflict_of(gx.Case(pipeline(), loads, study))
    assert "A schedule exists with larger stores that start fuller (cavern)" in conflict.reason
    # It ends half full, so the last period gets 20 from it.
    drop = 0.01 * 580**2
    assert_proven(conflict.limits, {WELL: sqrt(2500 + drop) - 70, TOWN: 50 - sqrt(4900 - drop)})
    assert {limit.period for limit in conflict.limits} == {None}


def test_a_minimum_up_time():
    """The station has a least flow, and nothing is drawn in the second period."""
    study = {"periods": 2, "profile": [1.0, 0.0], "compressors": {"min_up": 2}}
    conflict = conflict_of(case_of(station(flow=(10, 500), bypass=False), 100, **study))
    assert "A schedule exists with no minimum up and down times (station)" in conflict.reason


def test_fuel_with_no_make_up_gas():
    conflict = conflict_of(case_of(station(), 100, make_up=0.0))
    assert "compressors' fuel: the study's make_up is 0." in conflict.reason


def test_make_up_gas_is_not_blamed_where_it_would_not_help():
    conflict = conflict_of(case_of(station(discharge_max=52), 100, make_up=0.0))
    assert "make_up" not in conflict.reason


@pytest.mark.parametrize(
    ("profile", "stores", "words"),
    [
        ([1.0, 1.3], [], "In period 2 the exits take 30 (1000 m³/h) more than the entries can"),
        ([0.6, 1.0], [], "In period 1 the entries supply 40 (1000 m³/h) more than the exits can"),
        ([1.0, 1.5], [store("town", 900, 20)], "In period 2 the exits take 30 (1000 m³/h) more"),
        ([1.1, 1.2], [store("town", 900)], "Over the horizon the exits take 30 (1000 m³) more"),
        ([0.9, 0.8], [store("town", 900)], "Over the horizon the entries supply 30 (1000 m³)"),
    ],
)
def test_gas_that_does_not_add_up(profile, stores, words):
    study = {"periods": 2, "profile": profile, "entries": "constant", "make_up": 0.0}
    conflict = conflict_of(case_of(pipeline(), 100, stores=stores, **study))
    assert conflict.reason.startswith(words)
    assert not conflict.limits


def test_a_station_that_points_the_wrong_way_blames_no_limit():
    network = gx.Network()
    network.add_node("well", pressure=(40, 70))
    network.add_node("town", pressure=(40, 70))
    network.add_compressor("station", "town", "well", reverse=False, bypass=False)
    conflict = conflict_of(case_of(network, 100), explain=True)
    assert "lifted" in conflict.reason
    assert "backwards, in 1000 m³/h, through station (100)." in conflict.reason
    assert (conflict.limits, conflict.relaxation, conflict.stress_served) == ((), None, None)


@pytest.mark.parametrize("objective", ["cost", "boost"])
def test_a_users_own_constraint(objective):
    model = gx.build_model(case_of(station(), 100), objective)
    model.add(model.on == 0)
    conflict = conflict_of(model, explain=True)
    assert "constraints added to the model" in conflict.reason
    assert (conflict.limits, conflict.relaxation, conflict.stress_refuted) == ((), None, None)


def test_a_widening_says_that_it_ignores_the_users_constraints():
    model = gx.build_model(case_of(pipeline(), 600))
    model.add(model.potential[0] <= 71**2)
    assert "leave out what was added" in conflict_of(model, explain=True).reason


def check_amounts(case, conflict):
    """With every other limit 40 units wider, each proven amount must still be too little."""
    limits = Limits.of(case)
    keys = list(zip(limits.element, limits.name, strict=True))
    named = amounts(conflict.limits)
    for key, excess in named.items():
        give = np.where([other in named for other in keys], 0.0, 40 * limits.unit)
        give[keys.index(key)] = excess or 0.0
        widened = model_of(case, limits.widen(case.instance, give))
        assert gx.solve(widened, time_limit=20).schedule is None


@pytest.mark.parametrize(("seed", "stress"), [(0, 4), (8, 1), (21, 1), (38, 2)])
def test_proven_amounts_on_random_networks(seed, stress, tmp_path):
    case = sample(seed).load(tmp_path).with_stress(stress)
    conflict = conflict_of(case)
    assert conflict.limits
    check_amounts(case, conflict)


def raising(error):
    def task(*args, **keywords):
        raise error

    return task


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("find_clash", raising(RuntimeError("boom"))),
        ("find_clash", lambda *args, **keywords: os._exit(1)),
        ("imbalance", raising(gx.InputError("boom"))),
    ],
)
def test_a_failure_costs_the_reason_and_not_the_verdict(monkeypatch, name, fault):
    monkeypatch.setattr(steps, name, fault)
    result = gx.solve(case_of(pipeline(), 600))
    assert (result.status, result.conflict.limits) == ("infeasible", ())
    assert any("expla" in note for note in result.notes)


def test_ctrl_c_keeps_what_was_found(monkeypatch):
    monkeypatch.setattr(steps, "least_widening", raising(KeyboardInterrupt()))
    conflict = conflict_of(case_of(pipeline(), 600), explain=True)
    assert_proven(conflict.limits, AT_600)
    assert "The explanation was interrupted." in conflict.reason


def test_with_no_time_nothing_is_claimed(monkeypatch):
    monkeypatch.setattr(steps, "_MOST_SECONDS", 0.0)
    conflict = conflict_of(case_of(pipeline(), 600))
    assert conflict.reason.startswith("No limits were singled out")
    assert not conflict.limits


def test_bisection_works_around_stresses_that_it_cannot_decide():
    assert capacity._next(1.0, 2.0, []) == 1.5
    assert capacity._next(1.0, 2.0, [1.2, 1.4]) == 1.7
    assert capacity._next(1.0, 2.0, [1.6, 1.9]) == 1.3
    assert capacity._next(1.0, 2.0, [1.001, 1.999]) is None


def test_rounding_keeps_a_claim_true():
    for amount in 10 ** np.random.default_rng(1).uniform(-6, 6, 200):
        assert 0.999 * amount <= rounded(amount, up=False) <= amount
        assert amount <= rounded(amount, up=True) <= 1.001 * amount


def test_gaslib_40_under_the_papers_stress(data):
    folder = data / "gaslib" / "GasLib-40"
    case = gx.load(folder / "GasLib-40.net", folder / "GasLib-40.scn", study="paper", stress=1.5)
    limits = conflict_of(case).limits
    assert {limit.name for limit in limits} == {"pressure_max", "pressure_min"}
    assert {limit.period for limit in limits} == {17}  # the first hour of the peak
    assert len(limits) <= 4
