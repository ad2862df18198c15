"""Shapes on which an NLP is degenerate or an array is empty."""

import pytest
from pytest import approx

import gascvx as gx
from tests.problem.small_cases import STARTUP, delivering, fuel_cost, line, line_ratio, nodes

LINE_COST = STARTUP + fuel_cost(line_ratio(200), 200)


@pytest.fixture(params=["auto", "global", "R1"])
def solved(request):
    def solve(case, cost, objective="cost"):
        result = gx.solve(case, objective=objective, method=request.param, time_limit=20)
        assert result.upper_bound == approx(cost, rel=1e-4, abs=1e-5)
        assert result.lower_bound <= cost * (1 + 1e-6) + 1e-6
        assert result.status == "optimal" or request.param == "R1"
        return result.schedule

    return solve


@pytest.mark.parametrize("base", ["default", "paper"])
def test_no_load_moves_no_gas(solved, base):
    network = line()
    network.add_pipe("loop", "town", "mid", resistance=0.02)
    schedule = solved(delivering(network, 0, base=base, periods=2), 0)
    assert schedule.flow["main"] == approx([0, 0], abs=1e-2)


def test_a_period_without_load_keeps_the_compressor_on_for_nothing(solved):
    case = delivering(line(), 200, periods=3, profile=[1, 0, 1])
    schedule = solved(case, STARTUP + 2 * fuel_cost(line_ratio(200), 200))
    assert schedule.mode["station"] == ["forward"] * 3


def test_a_dead_end_carries_nothing_but_its_bounds_count(solved):
    network = line()
    network.add_node("stub", pressure=(62, 90))
    network.add_pipe("spur", "mid", "stub", resistance=0.05)
    schedule = solved(delivering(network, 200), STARTUP + fuel_cost(62 / 50, 200))
    assert schedule.flow["spur"] == approx([0], abs=1e-6)


@pytest.mark.parametrize("fuel_node", [None, "stub"])
def test_compressors_into_a_dead_end_stay_off(solved, fuel_node):
    network = line()
    network.add_node("stub", pressure=(20, 90))
    for tail in ("well", "mid"):
        network.add_compressor(f"from_{tail}", tail, "stub", flow=(0, 600), fuel_node=fuel_node)
    solved(delivering(network, 200), LINE_COST)


def test_one_of_twin_compressors_is_enough(solved):
    network = line()
    network.add_compressor("twin", "well", "mid", flow=(-1000, 1000))
    modes = solved(delivering(network, 200), LINE_COST).mode
    assert sorted(modes["station"] + modes["twin"]) == ["forward", "off"]


def test_twin_compressors_share_what_one_cannot_carry(solved):
    network = nodes(well=(40, 50), town=(60, 90))
    for id in ("one", "other"):
        network.add_compressor(id, "well", "town", flow=(0, 150))
    solved(delivering(network, 200), 2 * STARTUP + fuel_cost(1.2, 200))


@pytest.mark.parametrize("link", ["add_valve", "add_short_pipe"])
def test_a_loop_without_resistance_leaves_the_flows_open(solved, link):
    """No link carries the load alone, so the valves must open all round."""
    network = nodes(well=(40, 50), **dict.fromkeys("abc", (30, 90)), town=(55, 90))
    network.add_compressor("station", "well", "a")
    for tail, head in ("ab", "bc", "ca"):
        getattr(network, link)(tail + head, tail, head, flow=(-120, 120))
    network.add_pipe("main", "c", "town", resistance=0.01)
    flow = solved(delivering(network, 200), LINE_COST).flow
    assert flow["ab"][0] - flow["ca"][0] == approx(200)


@pytest.mark.parametrize("objective", ["cost", "boost", "fuel"])
def test_a_balanced_bridge_without_a_compressor_has_no_cross_flow(solved, objective):
    network = nodes(**dict.fromkeys(["well", "left", "right", "town"], (40, 70)))
    for side in ("left", "right"):
        network.add_pipe(f"to_{side}", "well", side, resistance=0.01)
        network.add_pipe(f"from_{side}", side, "town", resistance=0.02)
    network.add_pipe("bridge", "left", "right", resistance=0.01)
    flow = solved(delivering(network, 300), 0, objective).flow
    assert flow["to_left"] + flow["bridge"] == approx([150, 0], abs=1e-2)


def test_separate_parts_and_a_lone_node_add_up(solved):
    network = line()
    for id, pressure in {"field": (40, 50), "works": (60, 70), "lone": (1, 2)}.items():
        network.add_node(id, pressure=pressure)
    network.add_compressor("booster", "field", "works")
    case = gx.load(network, {"well": 200, "town": -200, "field": 30, "works": -30})
    solved(case, LINE_COST + STARTUP + fuel_cost(1.2, 30))


def test_pressure_bounds_that_start_at_0(solved):
    network = nodes(well=(0, 50), mid=(0, 90), town=(55, 90))
    network.add_compressor("station", "well", "mid")
    network.add_pipe("main", "mid", "town", resistance=0.01)
    solved(delivering(network, 200), LINE_COST)


def test_a_least_flow_makes_a_compressor_recycle(solved):
    network = nodes(well=(40, 50), town=(60, 90))
    network.add_compressor("station", "well", "town", flow=(150, 500))
    network.add_control_valve("recycle", "town", "well")
    flow = solved(delivering(network, 100), STARTUP + fuel_cost(1.2, 150)).flow
    assert flow["recycle"] == approx([50], rel=1e-2)


@pytest.mark.parametrize("size", [1e-3, 1e3])
def test_the_size_of_the_flows_does_not_matter(solved, size):
    network = nodes(well=(40, 50), mid=(30, 90), town=(55, 90))
    network.add_compressor("station", "well", "mid", flow=(0, 1000 * size))
    network.add_pipe("main", "mid", "town", resistance=0.01 / size**2)
    solved(delivering(network, 200 * size), size * (LINE_COST - STARTUP), "fuel")
