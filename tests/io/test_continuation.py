"""Going on from the end of an earlier result."""

from dataclasses import fields, replace
from datetime import datetime

import pytest
from pytest import approx

import gascvx as gx
from gascvx.io.continuation import _state
from gascvx.network.study_layers import resolve_study
from gascvx.results.verifier import verify
from tests.networks import line_network

LOADS = {"well": 200, "town": -200}
# Above 0.7 the station must run. Its least ratio makes running cost fuel at any load.
PROFILE = [0.5, 0.5, 1.0, 0.5, 0.5, 0.5]
RULES = {"ratio": [1.1, 2], "min_up": 3, "min_down": 2, "startup_cost": 100}
CAVERN = {"id": "cavern", "node": "well", "size": 90, "initial": 40}
CAVERN |= {"injection_rate": 10, "withdrawal_rate": 10}


def network(**pipe):
    line = gx.Network("line")
    for id, pressure in {"well": (40, 50), "mid": (40, 80), "town": (48, 80)}.items():
        line.add_node(id, pressure=pressure)
    line.add_compressor("station", "well", "mid")
    line.add_pipe("main", "mid", "town", resistance=0.01, **pipe)
    return line


def window(first, last, *, after=None, after_period=None, **keys):
    study = {
        "periods": last - first + 1,
        "profile": PROFILE[first - 1 : last],
        "compressors": RULES,
    }
    line = network(length=20e3, diameter=0.5)
    return gx.load(line, LOADS, study=study | keys, after=after, after_period=after_period)


def joined(first, second):
    def join(name):
        return {id: row + getattr(second, name)[id] for id, row in getattr(first, name).items()}

    return replace(first, **{field.name: join(field.name) for field in fields(first)})


@pytest.fixture(scope="module")
def morning():
    return gx.solve(window(1, 3, stores=[CAVERN], start="2026-01-15T06:00"))


def test_two_windows_pass_as_one_horizon_with_its_minimum_times(morning):
    whole = window(1, 6, stores=[CAVERN])
    evening = gx.solve(window(4, 6, stores=[CAVERN], after=morning))
    schedule = joined(morning.schedule, evening.schedule)
    assert [mode == "forward" for mode in schedule.mode["station"]] == [0, 0, 1, 1, 1, 0]
    assert verify(whole.instance, schedule) == []
    assert evening.cost_parts["startup"] == 0

    unaware = gx.solve(window(4, 6, stores=[CAVERN]))
    faults = verify(whole.instance, joined(morning.schedule, unaware.schedule))
    assert [fault.rule for fault in faults] == ["min_up"]


def test_the_new_result_needs_no_earlier_file(morning, tmp_path):
    morning.save(tmp_path / "morning.json")
    result = gx.solve(window(4, 6, after=tmp_path / "morning.json"))
    result.save(tmp_path / "evening.json")
    (tmp_path / "morning.json").unlink()
    case = gx.load_result(tmp_path / "evening.json").case
    assert case.study == result.case.study
    assert case.instance.must_be_on.tolist() == [[True, True, False]]
    assert case.instance.start == datetime(2026, 1, 15, 9)
    assert "The initial state is that at the end of period 3 of morning.json." in case.notes
    assert any("stores that this study lacks: cavern" in note for note in result.notes)


@pytest.mark.parametrize("keys", [{"stores": [CAVERN | {"id": "well"}]}, {"source_stores": {}}])
def test_a_store_takes_the_level_of_the_period_and_keeps_its_final_one(morning, keys):
    earlier = replace(morning, schedule=replace(morning.schedule, level={"well": [1, 33, 2]}))
    plain = window(3, 6, **keys).instance.stores
    stores = window(3, 6, after=earlier, after_period=2, **keys).instance.stores
    assert stores.initial == [33]
    assert (stores.final_min, stores.final_max) == (plain.initial, plain.initial)
    assert (stores.ids, stores.size) == (plain.ids, plain.size)


def test_line_pack_takes_the_pressures(morning):
    pack = window(2, 6, line_pack=True, after=morning, after_period=1).instance.line_pack
    pressure = morning.schedule.pressure
    assert pack.initial_pressure == approx([0, pressure["mid"][0], pressure["town"][0]])


@pytest.mark.parametrize(
    ("modes", "before", "state"),
    [
        (["off", "forward", "reverse"], {}, ("on", 2)),
        (["forward", "bypass", "off"], {}, ("off", 2)),
        (["forward", "forward"], {}, ("on", 2)),
        (["forward", "forward"], {"initial": "on", "initial_periods": 3}, ("on", 5)),
        (["off", "off"], {"initial": "on", "initial_periods": 3}, ("off", 2)),
        (["off", "off"], {}, ("off", None)),
    ],
)
def test_the_age_of_a_state_reaches_back_before_the_earlier_horizon(modes, before, state):
    rules = resolve_study({"compressors": before}).compressors
    assert tuple(_state(modes, rules).values()) == state


def test_what_cannot_be_continued(morning, tmp_path):
    other = line_network()
    other.add_valve("gate", "well", "town")
    small = [CAVERN | {"size": 5, "initial": 5}]
    for call, cause in {
        lambda: window(4, 6, after=morning, after_period=4): "its last period is 3",
        lambda: window(4, 6, after=morning, after_period=0): "after_period must be at least 1",
        lambda: window(4, 6, after_period=1): "needs an earlier result",
        lambda: window(4, 6, after=3): "after must be a result",
        lambda: window(4, 6, after=tmp_path / "none.json"): "none.json",
        lambda: window(4, 6, after=replace(morning, schedule=None)): "no schedule to go on from",
        lambda: window(4, 6, after=morning, stores=small): "'cavern' ends period 3 at 40, outside",
        lambda: gx.load(other, LOADS, after=morning): "another network: .* valve gate",
    }.items():
        with pytest.raises(gx.InputError, match=cause):
            call()
