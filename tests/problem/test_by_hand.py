"""Optima worked out here, from the physics, with none of the package's algebra."""

from math import exp, log10, pi, sqrt

import pytest
from pytest import approx

import gascvx as gx
from tests import networks
from tests.problem.small_cases import (
    BOOST,
    RAMP,
    STARTUP,
    WITHDRAWAL,
    burnt,
    delivering,
    fuel_cost,
    line,
    line_ratio,
    nodes,
)


@pytest.fixture(params=["auto", "global", "R1"])
def method(request):
    return request.param


@pytest.fixture
def optimum(method):
    """Solves a case, holds both bounds against the known cost, and returns the schedule."""

    def check(case, cost, objective="cost"):
        result = gx.solve(case, objective=objective, method=method, time_limit=20)
        assert result.upper_bound == approx(cost, rel=1e-4, abs=1e-5)
        assert result.lower_bound <= cost * (1 + 1e-6) + 1e-6
        # Algorithm 1 stops at its relaxation's bound, which need not reach the optimum.
        assert result.status in (["optimal", "feasible"] if method == "R1" else ["optimal"])
        return result.schedule

    return check


def one_pipe(town):
    network = nodes(well=(60, 60), town=(town, 70))
    network.add_pipe("main", "well", "town", resistance=0.01)
    return delivering(network, 300)


def test_one_pipe_loses_its_resistance_times_the_square_of_the_flow(optimum):
    schedule = optimum(one_pipe(51.9), 0)
    assert schedule.pressure["town"] == approx([sqrt(60**2 - 0.01 * 300**2)])


def test_one_pipe_cannot_deliver_a_tenth_of_a_bar_more(method):
    assert gx.solve(one_pipe(52.0), method=method).status == "infeasible"


def test_parallel_pipes_share_the_flow_by_the_roots_of_their_resistances(optimum):
    network = line()
    network.add_pipe("thin", "town", "mid", resistance=0.04)
    schedule = optimum(delivering(network, 300), fuel_cost(line_ratio(200), 300), "fuel")
    assert schedule.flow["main"] + schedule.flow["thin"] == approx([200, -100])


@pytest.mark.parametrize(
    ("objective", "cost"),
    [
        ("cost", STARTUP + fuel_cost(line_ratio(200), 200)),
        ("g3", fuel_cost(line_ratio(200), 200)),
        ("g2", BOOST * (55**2 + 0.01 * 200**2 - 50**2)),
    ],
)
def test_one_compressor_lifts_no_more_than_it_must(optimum, objective, cost):
    schedule = optimum(delivering(line(), 200), cost, objective)
    assert schedule.mode["station"] == ["forward"]
    fuel = burnt(schedule.pressure["mid"][0] / schedule.pressure["well"][0], 200)
    assert schedule.fuel["station"] == approx([fuel])
    assert schedule.supply["well"] == approx([200 + fuel])


def test_fuel_drawn_behind_the_compressor_is_compressed_too(optimum):
    share = burnt(line_ratio(200), 1)
    through = 200 / (1 - share)
    schedule = optimum(delivering(line(fuel_node="mid"), 200), 486.9 * share * through, "fuel")
    assert schedule.flow["station"] == approx([through])


def test_the_papers_compressor_runs_at_its_least_ratio_and_draws_nothing(optimum):
    case = delivering(line(town=50), 100, base="paper", periods=1)
    assert line_ratio(100, town=50) < 1.0895
    schedule = optimum(case, STARTUP + fuel_cost(1.0895, 100))
    assert schedule.supply["well"] == approx([100])


def test_long_periods_burn_more_fuel_but_start_once(optimum):
    case = delivering(line(), 200, periods=2, hours=3, profile=[1, 1.5])
    burning = sum(fuel_cost(line_ratio(flow), flow) for flow in (200, 300))
    optimum(case, STARTUP + 3 * burning)


def test_an_expensive_ramp_keeps_the_boost_at_its_peak(optimum):
    low, high = (55**2 + 0.01 * flow**2 - 50**2 for flow in (200, 300))
    assert 2 * BOOST * high < BOOST * (low + high) + RAMP * (high - low)
    optimum(delivering(line(), 200, periods=2, profile=[1, 1.5]), 2 * BOOST * high, "boost")


@pytest.mark.parametrize(("kept", "drawn"), [(1.0, 1.0), (0.9, 1.05)])
def test_a_store_shaves_the_peak_that_would_start_the_compressor(optimum, kept, drawn):
    store = {"id": "cavern", "node": "town", "size": 200, "initial": 0}
    store |= {"injection_rate": 100, "withdrawal_rate": 100}
    store |= {"injection_efficiency": kept, "withdrawal_factor": drawn}
    study = {"periods": 2, "hours": 2, "profile": [0.6, 1.2], "entries": "constant"}
    loads = {"well": (100, 400), "town": -300}
    case = gx.load(line(town=40), loads, study=study | {"stores": [store]})
    shaved = 360 - sqrt((50**2 - 40**2) / 0.01)
    schedule = optimum(case, WITHDRAWAL * 2 * shaved)
    assert schedule.mode["station"] == ["bypass", "bypass"]
    assert schedule.withdrawal["cavern"] == approx([0, shaved], abs=0.01)
    assert schedule.level["cavern"] == approx([2 * drawn * shaved, 0], abs=0.02)
    assert schedule.injection["cavern"] == approx([drawn * shaved / kept, 0], abs=0.02)


@pytest.mark.parametrize(
    ("bypass", "cost", "mode"), [(True, 0, "bypass"), (False, STARTUP, "forward")]
)
def test_a_bypass_saves_the_start(optimum, bypass, cost, mode):
    schedule = optimum(delivering(line(town=40, bypass=bypass), 200), cost)
    assert schedule.mode["station"] == [mode]


@pytest.mark.parametrize(("height", "heights"), [(800, True), (-800, True), (800, False)])
def test_a_slope_changes_what_the_compressor_must_give(optimum, tmp_path, height, heights):
    files = networks.write_gaslib(
        tmp_path,
        [
            networks.source("well", 40, 50),
            networks.innode("mid", 40, 80),
            networks.sink("town", 60, 80, height=height),
        ],
        [networks.compressor("station", "well", "mid"), networks.pipe("main", "mid", "town")],
        {"well": 300, "town": -300},
    )
    reduced, warm = 70 / 46, 283.15 / 190
    z = 1 - 3.52 * reduced * exp(-2.26 * warm) + 0.274 * reduced**2 * exp(-1.878 * warm)
    sound_squared = z * 8314.462618 / 18 * 283.15
    friction, mass_flow = (2 * log10(600 / 0.05) + 1.138) ** -2, 300_000 * 0.8 / 3600
    drop = friction * 50_000 * sound_squared / (0.6 * (pi * 0.3**2) ** 2) * mass_flow**2 / 1e10
    slope = 2 * 9.80665 * height / sound_squared
    inlet = exp(slope) * 60**2 + drop * (exp(slope) - 1) / slope if heights else 60**2 + drop
    case = gx.load(*files, study={"heights": heights})
    optimum(case, fuel_cost(sqrt(inlet) / 50, 300), "fuel")


def test_a_compressor_in_reverse_burns_the_same_and_draws_at_its_suction(optimum):
    network = line(ends=("mid", "well"), reverse=True)
    schedule = optimum(delivering(network, 200), STARTUP + fuel_cost(line_ratio(200), 200))
    assert (schedule.mode["station"], schedule.flow["station"]) == (["reverse"], approx([-200]))
    assert schedule.supply["well"] == approx([200 + schedule.fuel["station"][0]])


@pytest.mark.parametrize(
    "station",
    [
        {"ends": ("mid", "well")},
        {"ratio": (1, 1.17)},
        {"discharge_max": 58.5},
        {"suction_min": 50.1},
    ],
    ids=["one way", "ratio", "discharge", "suction"],
)
def test_a_limit_just_short_of_the_need_is_infeasible(method, station):
    assert 1.17 < line_ratio(200) < 1.171
    assert gx.solve(delivering(line(**station), 200), method=method).status == "infeasible"


def test_a_control_valve_lets_down_what_was_compressed_for_another_exit(optimum):
    network = line()
    network.add_node("plant", pressure=(10, 20))
    network.add_control_valve("letdown", "mid", "plant")
    case = gx.load(network, {"well": 250, "town": -200, "plant": -50})
    schedule = optimum(case, STARTUP + fuel_cost(line_ratio(200), 250))
    assert schedule.mode["letdown"] == ["forward"]


# The pipes' hulls hide from Algorithm 1 what the second pipe saves.
@pytest.mark.parametrize("method", ["auto", "global"])
def test_a_valve_opens_a_second_pipe_and_another_shuts_a_short_circuit(optimum):
    network = line()
    network.add_node("side", pressure=(30, 90))
    network.add_valve("second", "side", "mid")
    network.add_pipe("twin", "side", "town", resistance=0.01)
    network.add_valve("around", "well", "mid")
    schedule = optimum(delivering(network, 400), fuel_cost(line_ratio(200), 400), "fuel")
    assert (schedule.mode["second"], schedule.mode["around"]) == (["reverse"], ["off"])
