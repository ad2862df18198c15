"""Reasons for infeasibility under outages, initial states, bounds over time and line pack."""

from math import sqrt

import pytest

import gascvx as gx
from tests.problem.explanation.test_reasons import (
    TOWN,
    WELL,
    amounts,
    assert_proven,
    case_of,
    conflict_of,
    pipeline,
    station,
    store,
    unhurried,  # noqa: F401
)


def twin_lines():
    """Either line carries 489.9 at most."""
    network = pipeline()
    network.add_pipe("twin", "well", "town", resistance=0.01)
    return network


def test_an_outage_that_cuts_an_exit_off():
    pipes = {"main": {"out": [[2, 2]]}, "stub": {"out": [[3, 3]]}}
    case = case_of(pipeline(), 100, periods=3, start="2026-01-15T06:00", pipes=pipes)
    assert conflict_of(case).reason == (
        "In period 2 (2026-01-15 07:00), with main out, the exits in the part with node town take "
        "100 (1000 m³/h) more than the entries can supply. "
        "To see who would go short, set shortage_price in the study."
    )


def test_an_outage_is_not_blamed_for_loads_that_do_not_add_up_anyway():
    study = {"periods": 2, "profile": [1, 2], "entries": "constant"}
    reason = conflict_of(
        case_of(pipeline(), 100, pipes={"main": {"out": [[2, 2]]}}, **study)
    ).reason
    assert reason.startswith("In period 2 the exits take 95 ")


def test_of_two_outages_the_one_that_matters_is_named():
    pipes = {"stub": {"out": [[1, 1]]}, "twin": {"out": [[3, 3]]}}
    case = case_of(twin_lines(), 600, periods=4, profile=[1.2, 1.2, 1, 0.5], pipes=pipes)
    conflict = conflict_of(case, explain=True)
    assert conflict.reason.startswith(
        "In period 3, with twin out, the upper pressure bound of well"
    )
    assert "A schedule exists without the outage of twin." in conflict.reason
    assert "same limits" not in conflict.reason
    assert_proven(conflict.limits, {WELL: sqrt(6100) - 70, TOWN: 50 - sqrt(1300)})
    assert amounts(conflict.relaxation) == {WELL: pytest.approx(sqrt(6100) - 70, rel=0.01)}
    assert conflict.stress_served <= sqrt(240_000) / 600 <= conflict.stress_refuted


def test_the_least_flow_of_a_pipe_that_is_out_is_no_conflict():
    network = pipeline()
    network.add_pipe("twin", "well", "town", resistance=0.01, flow=(100, 900))
    case = case_of(network, 600, periods=2, pipes={"twin": {"out": [[2, 2]]}})
    conflict = conflict_of(case, explain=True)
    assert amounts(conflict.limits).keys() == {WELL, TOWN}
    assert amounts(conflict.relaxation).keys() == {WELL}


def test_a_station_that_is_out_leaves_its_bypass():
    case = case_of(station(), 100, periods=3, compressors={"out": [[2, 2]]})
    conflict = conflict_of(case)
    assert conflict.reason.startswith("In period 2, with station out, ")
    assert_proven(conflict.limits, {WELL: 5, TOWN: 5})


@pytest.mark.parametrize(
    ("rules", "network", "words"),
    [
        ({"initial": "off", "min_down": 3}, station(), "held off by min_down"),
        ({"initial": "on", "min_up": 3}, station(flow=(10, 500)), "held on by min_up"),
    ],
)
def test_an_initial_state_that_must_be_kept(rules, network, words):
    study = {"periods": 3, "profile": [1, 0, 1], "compressors": rules | {"initial_periods": 1}}
    reason = conflict_of(case_of(network, 100, **study)).reason
    assert f"with station {words}," in reason
    assert "if station may leave the initial state at once" in reason


def test_a_pressure_bound_of_one_period_is_named_with_its_value_there():
    nodes = {"town": {"pressure_min": [50, 50, 68, 40]}}
    case = case_of(pipeline(), 400, periods=4, profile=[1, 1, 0.5, 0.4], nodes=nodes)
    conflict = conflict_of(case, explain=True)
    assert [(limit.value, limit.period) for limit in conflict.limits] == [(70, 3), (68, 3)]
    assert_proven(conflict.limits, {WELL: sqrt(68**2 + 400) - 70, TOWN: 68 - sqrt(4500)})
    assert "same limits" not in conflict.reason
    assert sum(amounts(conflict.relaxation).values()) == pytest.approx(0.9, abs=0.03)


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        (
            5,
            "Store cavern cannot reach its final level of 800: at its injection_rate",
        ),
        (
            200,
            "Over the horizon the exits take 330 (1000 m³) more than the entries can",
        ),
    ],
)
def test_a_final_level_out_of_reach(rate, words):
    stores = [store("town", 900, rate, final=[800, 900])]
    case = case_of(pipeline(), 100, periods=2, hours=[1, 3], stores=stores)
    assert conflict_of(case).reason.startswith(words)


def test_a_store_that_may_end_empty_is_counted_as_a_supply():
    """Only the pipe is too small: over the horizon the store covers what the well lacks."""
    stores = [store("well", 900, final=[0, 900])]
    study = {"periods": 2, "profile": [1.2, 1.2], "entries": "constant", "stores": stores}
    assert amounts(conflict_of(case_of(pipeline(), 500, **study)).limits).keys() == {WELL, TOWN}


def test_a_supply_range_is_not_blamed_on_make_up():
    nodes = {"well": {"supply_min": 0, "supply_max": 100}}
    reason = conflict_of(case_of(station(), 100, make_up=0, nodes=nodes)).reason
    assert "wider range between supply_min and supply_max at well" in reason
    assert "make_up" not in reason


def test_shortage_is_not_suggested_where_it_is_allowed_already():
    network = station()
    network.add_short_pipe("tie", "well", "town")
    assert "shortage_price" not in conflict_of(case_of(network, 100, shortage_price=900)).reason


def test_flows_given_as_factors_are_pointed_out_first():
    reason = conflict_of(case_of(pipeline(), 100, periods=2, profile=[90, 130])).reason
    assert reason.startswith("The profile's factors average as much as 110")
    assert "Look at" not in reason


def long_line(load, profile, **study):
    """Steady, it carries 489.9 at most. Each bar of its mean pressure holds about 30."""
    network = gx.Network()
    network.add_node("well", pressure=(30, 70))
    network.add_node("town", pressure=(50, 100))
    network.add_pipe("main", "well", "town", resistance=0.01, length=100e3, diameter=0.6)
    keys = {"periods": len(profile), "profile": profile, "entries": "constant", "make_up": 0}
    return case_of(network, load, line_pack=True, **keys, **study)


def test_with_line_pack_a_peak_above_the_entries_is_no_reason():
    assert gx.solve(long_line(300, [0.8, 1.2]), time_limit=30).schedule
    conflict = conflict_of(long_line(600, [0.8, 1.2]))
    assert conflict.reason.startswith("Over the horizon the upper pressure bound of well")
    assert {limit.period for limit in conflict.limits} == {None}
    # At the peak 600 enter and 720 leave, so the mean flow is 660.
    assert amounts(conflict.limits)[WELL] == pytest.approx(sqrt(2500 + 4356) - 70, rel=0.01)


def test_line_pack_cannot_make_up_for_a_short_day():
    reason = conflict_of(long_line(300, [1.0, 1.2], hours=[1, 2])).reason
    assert "take 120 (1000 m³) more than the entries can supply, and the pipes must end" in reason


def test_initial_pressures_that_cannot_be_regained():
    """With 300 flowing, the town stays 6.8 bar below the well."""
    nodes = {"well": {"initial_pressure": 70}, "town": {"initial_pressure": 70}}
    reason = conflict_of(long_line(300, [1, 1], nodes=nodes)).reason
    assert "if the day repeats instead of starting from initial_pressure" in reason
