"""From the keys of a real day to an instance's arrays."""

import json
from datetime import date, datetime, time
from math import pi

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import gascvx as gx
from gascvx.network import physics
from gascvx.network.periods import in_periods

LOADS = {"well": 200, "field": 100, "town": -240, "plant": -60}
CAVERN = {"id": "cavern", "node": "hub", "size": 900, "initial": 450}
CAVERN |= {"injection_rate": 60, "withdrawal_rate": 80}


def star():
    network = gx.Network("star")
    for id in ("well", "field", "hub", "town", "plant"):
        network.add_node(id, pressure=(30, 70))
    network.add_compressor("station", "well", "hub")
    network.add_valve("gate", "field", "hub")
    network.add_pipe("main", "hub", "town", length=50e3, diameter=0.6)
    network.add_pipe("spur", "hub", "plant", resistance=0.01)
    return network


def case_of(nomination=LOADS, stress=1.0, **study):
    return gx.Case(star(), nomination, {"periods": 3} | study, stress=stress)


def rows(case, field):
    nodes = case.instance.nodes
    return dict(zip(nodes.ids, getattr(nodes, field).round(9).tolist(), strict=True))


def noted(case, words):
    return any(words in note for note in case.notes)


@pytest.mark.parametrize(
    "series",
    [
        [1, 2],
        (1, 2, 1, 9),
        np.array([1, 2]),
        pd.Series([1, 2], index=[7, 3]),
        range(1, 3),
        pd.DataFrame({"time": ["06:00", "07:00"], "price": [1, 2]}),
    ],
    ids=range(6),
)
def test_a_series_is_repeated_or_cut_with_a_note(series):
    case = case_of(hours=series, compressors={"fuel_price": series})
    assert case.instance.period_hours.tolist() == [1, 2, 1]
    assert case.instance.compressors.period_fuel_price.tolist() == [[1, 2, 1]]
    assert noted(case, "values of hours, compressors.fuel_price")


@pytest.mark.parametrize(
    ("start", "labels"),
    [
        (None, ("1", "2", "3")),
        (datetime(2026, 1, 15, 23), ("2026-01-15 23:00", "2026-01-15 23:30", "2026-01-16 01:30")),
        (date(2026, 1, 15), ("2026-01-15 00:00", "2026-01-15 00:30", "2026-01-15 02:30")),
        (time(23), ("23:00", "23:30", "01:30")),
    ],
)
def test_labels(start, labels):
    case = case_of(start=start, hours=[0.5, 2, 1])
    assert case.instance.period_labels == labels
    assert gx.Case.from_dict(json.loads(json.dumps(case.to_dict()))).study == case.study


def test_a_clock_alone_counts_the_days_once_a_time_could_come_twice():
    labels = case_of(start="06:00", hours=12).instance.period_labels
    assert labels == ("day 1 06:00", "day 1 18:00", "day 2 06:00")


@pytest.mark.parametrize("kind", [str, pd.Timestamp, np.datetime64])
def test_a_start_from_python(kind):
    assert case_of(start=kind("2026-01-15T06:00")).instance.start == datetime(2026, 1, 15, 6)


def test_loads_replace_a_nodes_nomination_and_profile_and_the_entries_follow():
    case = case_of(stress=2, profile=[1, 0.5, 1], loads={"town": [90, 120, 0]})
    assert rows(case, "load") == {
        "well": [200, 200, 80],
        "field": [100, 100, 40],
        "hub": [0, 0, 0],
        "town": [-180, -240, 0],
        "plant": [-120, -60, -120],
    }


def test_an_entry_with_loads_has_make_up_gas_and_the_other_entries_supply_the_rest():
    case = gx.Case(star(), LOADS, {"periods": 2, "loads": {"well": [100, 250]}})
    assert rows(case, "load")["field"] == [200, 50]
    assert rows(case, "supply_max")["well"] == [105, 262.5]


def test_a_nomination_that_the_loads_replace_need_not_balance():
    study = {"periods": 2, "loads": {"town": [100, 140]}}
    case = gx.Case(star(), {"well": 1, "town": -5, "plant": -60}, study)
    assert rows(case, "load")["well"] == [160, 200]


def test_loads_from_a_data_frame_and_ids_as_numbers():
    network = gx.Network()
    network.add_node(7, pressure=(30, 70))
    network.add_node(8, pressure=(30, 70))
    network.add_pipe(1, 7, 8, resistance=0.01)
    frame = pd.DataFrame({"Hour": [1, 2], 8: [50, 60]})
    study = {
        "periods": 2,
        "loads": frame,
        "nodes": {7.0: {"price": 3}},
        "pipes": {1: {"out": np.array([[2, 2]])}},
    }
    study["stores"] = pd.DataFrame([CAVERN | {"node": 8, "final": None}])
    instance = gx.Case(network, pd.Series({7: 1, 8: -1}), study).instance
    assert instance.nodes.load.tolist() == [[50, 60], [-50, -60]]
    assert instance.nodes.price.tolist() == [[3, 3], [0, 0]]
    assert (instance.arcs.out.tolist(), instance.stores.node.tolist()) == ([[False, True]], [1])


def test_a_series_by_node_is_not_one_over_time_and_durations_are_hours():
    hours = pd.to_timedelta([30, 90], unit="min").to_numpy()
    case = case_of(profile=pd.Series({"town": 0.5, "plant": 2}), hours=hours)
    assert case.instance.nodes.load[3:].tolist() == [[-120] * 3, [-120] * 3]
    assert case.instance.period_hours.tolist() == [0.5, 1.5, 0.5]


def test_a_supply_range_is_not_stressed_and_leaves_the_other_loads_alone():
    keys = {"stress": 2, "profile": [1, 0.5, 1]}
    plain = case_of(**keys)
    case = case_of(nodes={"field": {"supply_min": 10, "supply_max": [150, 90]}}, **keys)
    assert rows(case, "supply_min") == rows(plain, "supply_min") | {"field": [10, 10, 10]}
    assert rows(case, "supply_max") == rows(plain, "supply_max") | {"field": [150, 90, 150]}


def test_shortage_is_for_exits_with_a_fixed_load_and_lets_fixed_entries_fall_to_zero():
    loads = LOADS | {"field": (50, 100), "plant": (-60, -20)}
    case = case_of(loads, shortage_price=[9, 8, 7])
    assert case.instance.nodes.can_go_short.tolist() == [False, False, False, True, False]
    assert case.instance.nodes.supply_min[:, 0] == approx([0, 50, 0, -240, -60])
    assert case.instance.nodes.supply_max[:, 0] == approx([210, 105, 0, 0, -20])
    assert rows(case, "shortage_price")["town"] == [9, 8, 7]


def test_a_nodes_shortage_price_outranks_the_top_one_and_stands_alone():
    nodes = {"plant": {"shortage_price": 50}}
    both, alone = case_of(shortage_price=9, nodes=nodes), case_of(nodes=nodes)
    assert both.instance.nodes.shortage_price[:, 0].tolist() == [0, 0, 0, 9, 50]
    assert alone.instance.nodes.supply_min[:, 0].tolist() == [0, 0, 0, -240, -60]
    assert alone.instance.nodes.supply_max[3:, 0].tolist() == [-240, 0]


def test_pressure_bounds_are_replaced_and_the_pipes_keep_their_constants():
    nodes = {"town": {"pressure_min": [20, 45], "pressure_max": 90}}
    plain, case = case_of(line_pack=True).instance, case_of(line_pack=True, nodes=nodes).instance
    assert case.nodes.period_pressure_min[3].tolist() == [20, 45, 20]
    assert (case.nodes.pressure_min[3], case.nodes.pressure_max[3]) == (20, 90)
    assert case.passive.resistance.tolist() == plain.passive.resistance.tolist()
    assert case.line_pack.per_bar.tolist() == plain.line_pack.per_bar.tolist()


def test_a_pipes_own_cap_holds_against_a_study():
    network = star()
    network.arcs["main"] = network.arcs["main"].model_copy(update={"pressure_max": 80.0})
    case = gx.Case(network, LOADS, {"nodes": {"town": {"pressure_max": 90}}})
    assert case.instance.nodes.pressure_max[3] == 80
    assert noted(case, "tighter than the study's at town")


@pytest.mark.parametrize(
    ("rules", "must", "may"),
    [
        ({"initial": "on"}, [0, 0, 0, 0], [1, 1, 1, 1]),
        ({"initial": "on", "initial_periods": 1}, [1, 1, 1, 0], [1, 1, 1, 1]),
        ({"initial": "on", "initial_periods": 1, "out": [[2, 2]]}, [1, 0, 0, 0], [1, 0, 1, 1]),
        ({"initial_periods": 1, "out": [[4, 9]]}, [0, 0, 0, 0], [0, 0, 1, 0]),
        ({"initial_periods": 3}, [0, 0, 0, 0], [1, 1, 1, 1]),
    ],
)
def test_held_states_and_outages(rules, must, may):
    compressors = {"min_up": 4, "min_down": 3, "station": rules}
    instance = case_of(periods=4, compressors=compressors).instance
    assert (instance.must_be_on[0].tolist(), instance.may_be_on[0].tolist()) == (must, may)


def test_an_outage_shuts_a_valve_and_leaves_a_station_its_bypass():
    rules = {"bypass": True, "out": [[2, 2]]}
    instance = case_of(compressors=rules, valves=rules).instance
    assert instance.may_bypass.tolist() == [[True] * 3, [True, False, True]]


@pytest.mark.parametrize(
    ("final", "ends"), [(None, (450, 450)), (0, (0, 0)), ([500, 950], (500, 900))]
)
def test_a_stores_last_level(final, ends):
    stores = case_of(stores=[CAVERN | {"final": final}]).instance.stores
    assert (stores.final_min[0], stores.final_max[0]) == ends


def test_line_pack_constants():
    case = case_of(line_pack=True)
    gas = case.network.gas
    warmth = physics.compressibility(gas, 50) * 8314.462618 / gas.molar_mass * gas.temperature
    assert case.instance.line_pack.per_bar == approx([25 * pi * 0.36 * 50e3 / warmth / 0.785, 0])
    assert noted(case, "hold no line pack: spur")
    out = case_of(line_pack=True, pipes={"main": {"out": [[1, 2], [3, 5]]}})
    assert not out.instance.line_pack.per_bar.any()


def test_a_missing_flow_limit_allows_for_supply_ranges_and_for_pipes_that_empty():
    assert (
        case_of(nodes={"field": {"supply_min": 0, "supply_max": 1e5}}).instance.arcs.flow_max[1]
        >= 1e5
    )
    network = gx.Network()
    for id in "abcd":
        network.add_node(id, pressure=(30, 70))
    for id, tail, head in ("xab", "ycd"):
        network.add_pipe(id, tail, head, length=50e3, diameter=0.6)
    network.add_valve("gate", "b", "c")
    nodes = {id: {"initial_pressure": 60 if id in "ab" else 40} for id in "abcd"}
    nodes["d"]["pressure_min"] = 48
    result = gx.solve(gx.Case(network, {}, {"line_pack": True, "nodes": nodes}), time_limit=60)
    assert result.schedule.flow["gate"][0] > 100  # with no entry at all


def test_an_arc_keeps_a_default_that_its_table_changes_through_a_file():
    shared = {"initial": "on", "initial_periods": 2, "out": [[1, 1]]}
    own = {"initial": "off", "initial_periods": None, "out": []}
    case = case_of(compressors=shared | {"station": own})
    assert gx.Case.from_dict(json.loads(json.dumps(case.to_dict()))).study == case.study


def test_periods_are_cut_out_of_every_array_over_time():
    nodes = {"town": {"pressure_min": [31, 32, 33], "price": [1, 2, 3]}}
    whole = case_of(hours=[1, 2, 4], start="2026-01-15", nodes=nodes, valves={"out": [[3, 3]]})
    part = in_periods(whole.instance, [2])
    assert (part.periods, part.hours, part.period_labels) == (1, 4, ("2026-01-15 03:00",))
    assert (part.nodes.period_pressure_min[3], part.nodes.price[3]) == (33, 3)
    assert part.arcs.out.tolist() == [[False], [True], [False], [False]]


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (
            {"pipes": {"main": {"out": [[5, 6]]}}},
            "after period 3, the last, are ignored: pipes.main.out",
        ),
        ({"nodes": {"hub": {"initial_pressure": 50}}}, "initial_pressure has no effect"),
        ({"nodes": {"hub": {"shortage_price": 50}}}, "no effect where no gas is taken: hub"),
        ({"line_pack": True, "periods": 1}, "no effect on a single period"),
        ({"ambient_temperature": 30}, "ambient_temperature has no effect"),
        ({"compressors": {"power_price": 80}}, "power_price has no effect"),
        ({"profile": [90, 110]}, "average as much as 100"),
    ],
)
def test_what_may_not_do_what_was_meant_is_noted_once(study, words):
    assert sum(words in note for note in case_of(**study).notes) == 1
    assert not noted(case_of(), words)


@pytest.mark.parametrize(
    ("study", "cause"),
    [
        ({"hours": [1, 0]}, r"hours\[2\] should be greater than 0"),
        ({"hours": []}, "hours should have at least 1"),
        ({"hours": pd.Series([1, None])}, r"hours\[2\] should be a finite number"),
        ({"hours": pd.DataFrame({"a": [1], "b": [2]})}, "hours: the DataFrame has 2 columns"),
        ({"hours": {"file": "hours.csv"}}, "hours: a series in a file is read by gascvx.load"),
        ({"start": 6}, "start: should be a date and time"),
        ({"start": "15.1.2026"}, "start: should be a date and time"),
        ({"start": pd.NaT}, "start: should be a date and time"),
        ({"start": "9999-12-31", "hours": 24}, "past the calendar"),
        ({"loads": {"town": [1, -1]}}, r"loads.town\[2\] should be greater than or equal to 0"),
        ({"loads": {"twon": [1]}}, "loads: unknown node 'twon'"),
        ({"loads": {"hub": [1]}}, "'hub' is neither an entry nor an exit"),
        ({"loads": [1, 2]}, "loads should be a"),
        ({"shortage_price": -1}, "shortage_price should be greater"),
        ({"nodes": {"twon": {}}}, r"\[nodes\]: unknown node 'twon' \(did you mean 'town'"),
        ({"nodes": {"price": 3}}, r"nodes.price: put each key under an id"),
        ({"nodes": {"town": {"colour": 1}}}, "'colour'. The keys here are initial_pressure, "),
        ({"nodes": {"town": {"line_pack": True}}}, "belongs at the top"),
        ({"nodes": {"well": {"supply_max": 5}}}, "nodes.well: give both"),
        ({"nodes": {"well": {"supply_min": 5, "supply_max": [6, 4]}}}, "crossed in period 2"),
        ({"nodes": {"well": {"shortage_price": 5}}}, "only an exit can go short"),
        ({"nodes": {"town": {"pressure_min": [40, 40, 71]}}}, "nodes.town: .* crossed in period 3"),
        ({"pipes": {"station": {}}}, r"it is a compressor: put it under \[compressors\]"),
        (
            {"pipes": {"main": {"out": [1, 2]}}},
            r"pipes.main.out: should be a list of \[first, last\]",
        ),
        ({"pipes": {"main": {"out": [[3, 2]]}}}, "crossed"),
        ({"pipes": {"main": {"out": [[0, 2]]}}}, "greater than or equal to 1"),
        ({"valves": {"initial": "open"}}, "valves.initial should be 'on' or 'off'"),
        ({"compressors": {"fuel_price": [1, -1]}}, r"compressors.fuel_price\[2\]"),
        ({"stores": [CAVERN | {"final": 901}]}, "final and size are crossed"),
        ({"stores": [CAVERN | {"final": [5, 4]}]}, "the ends of final are crossed"),
        ({"line_pack": True, "pipes": {"main": {"out": [[1, 2]]}}}, "must last the whole horizon"),
        ({"line_pack": True, "nodes": {"hub": {"initial_pressure": 50}}}, "missing at town"),
    ],
)
def test_a_bad_key_is_refused_by_its_name(study, cause):
    with pytest.raises(gx.InputError, match=cause):
        gx.Case(star(), LOADS, {"periods": 3} | study)


@pytest.mark.parametrize(
    "wrong",
    [
        {"stress": "1.2"}, {"stress": True}, {"stress": float("nan")}, {"balance": "no"},
        {"periods": "3"}, {"periods": 2.5}, {"periods": True}, {"study": 3}, {"network": "a.net"},
        {"nomination": [200, -200]}, {"nomination": pd.DataFrame({"town": [1, 2]})},
        {"nomination": {"town": [-1, -2, -3]}},
    ],
    ids=range(12),
)  # fmt: skip
def test_a_wrong_argument_is_named(wrong):
    with pytest.raises(gx.InputError, match=next(iter(wrong))):
        gx.Case(**{"network": star(), "nomination": LOADS} | wrong)
