from dataclasses import replace
from itertools import groupby, product

import pytest

from gascvx.results.verifier import verify
from tests.results import by_hand


def broken(instance, schedule):
    return {(fault.rule, fault.element, fault.period) for fault in verify(instance, schedule)}


def test_the_schedule_worked_out_by_hand_is_valid():
    assert verify(by_hand.instance(), by_hand.schedule()) == []


@pytest.mark.parametrize(
    ("field", "element", "period", "value", "rule", "place"),
    [
        ("pressure", "low", 1, 9.9, "pressure_min", "low"),
        ("pressure", "town", 2, 70.1, "pressure_max", "town"),
        ("pressure", "town", 2, 50.0, "pipe_equation", "hill"),
        ("pressure", "well", 1, 50.01, "bypass", "unit"),
        ("pressure", "well", 2, 59.0, "ratio_min", "unit"),
        ("pressure", "well", 3, 42.0, "ratio_max", "unit"),
        ("pressure", "well", 2, 44.0, "suction_min", "unit"),
        ("pressure", "mid", 3, 69.0, "discharge_max", "unit"),
        ("pressure", "low", 1, 60.0, "ratio_max", "regulator"),
        ("pressure", "end", 1, 19.0, "ratio_min", "gate"),
        ("pressure", "town", 1, 1e200, "pipe_equation", "hill"),
        ("supply", "town", 3, -69.0, "supply", "town"),
        ("supply", "well", 2, 110.0, "balance", "well"),
        ("flow", "regulator", 1, 31.0, "balance", "low"),
        ("flow", "hill", 1, 201.0, "flow_max", "hill"),
        ("flow", "gate", 1, -201.0, "flow_min", "gate"),
        ("flow", "gate", 1, 1.0, "flow_direction", "gate"),
        ("mode", "gate", 2, "forward", "flow_direction", "gate"),
        ("mode", "gate", 2, "off", "flow_direction", "gate"),
        ("mode", "gate", 2, "bypass", "mode", "gate"),
        ("mode", "regulator", 2, "reverse", "mode", "regulator"),
        ("mode", "gate", 2, "open", "mode", "gate"),
        ("mode", "gate", 2, ["off"], "mode", "gate"),
        ("mode", "unit", 3, "bypass", "min_up", "unit"),
        ("fuel", "unit", 2, 0.0, "fuel", "unit"),
        ("fuel", "unit", 1, 0.1, "fuel", "unit"),
        ("injection", "cave", 1, -1.0, "injection", "cave"),
        ("injection", "cave", 1, 21.0, "injection", "cave"),
        ("withdrawal", "cave", 1, 21.0, "withdrawal", "cave"),
        ("level", "cave", 2, 101.0, "level", "cave"),
        ("level", "cave", 2, 4.0, "level", "cave"),
        ("level", "cave", 2, 70.0, "store_balance", "cave"),
        ("level", "cave", 4, 51.0, "final_level", "cave"),
        *[
            ("flow", "hill", 2, value, "number", "hill")
            for value in (float("nan"), float("inf"), None, "110", True, 10**400)
        ],
    ],
)
def test_a_doctored_value_is_named(field, element, period, value, rule, place):
    schedule = by_hand.schedule()
    getattr(schedule, field)[element][period - 1] = value
    assert (rule, place, period) in broken(by_hand.instance(), schedule)


def test_missing_unknown_and_short_series_are_named():
    schedule = by_hand.schedule()
    del schedule.pressure["mid"]
    schedule.fuel["gate"] = [0.0] * 4
    schedule.level["cave"].pop()
    schedule.mode["gate"] = "off!"
    assert broken(by_hand.instance(), schedule) == {
        ("missing", "mid", None),
        ("unknown_id", "gate", None),
        ("length", "cave", None),
        ("length", "gate", None),
    }
    assert verify(by_hand.instance(), replace(by_hand.schedule(), flow=None))


@pytest.mark.parametrize(
    ("field", "element", "scale"),
    [("supply", "town", 100), ("level", "cave", 100), ("pressure", "end", 70)],
)
def test_the_tolerance_is_a_millionth_of_the_scale(field, element, scale):
    for share, is_valid in ((0.9e-6, True), (1.1e-6, False)):
        schedule = by_hand.schedule()
        getattr(schedule, field)[element][1] += share * scale
        assert (verify(by_hand.instance(), schedule) == []) is is_valid


def test_fuel_leaves_the_node_that_the_instance_names():
    elsewhere = by_hand.altered("compressors", "fuel_node", 0, 1)
    undrawn = by_hand.altered("compressors", "fuel_drawn", 0, False)
    schedule = by_hand.schedule()
    assert {node for _, node, _ in broken(elsewhere, schedule)} == {"well", "mid"}
    assert {node for _, node, _ in broken(undrawn, schedule)} == {"well"}
    schedule.supply["well"] = by_hand.THROUGH
    assert verify(undrawn, schedule) == []


def test_a_compressor_drawn_backwards_runs_in_reverse():
    instance, schedule = by_hand.altered("active", "can_reverse", 0, True), by_hand.schedule()
    instance.arcs.tail[0], instance.arcs.head[0] = 1, 0
    schedule.flow["unit"] = [-flow for flow in by_hand.THROUGH]
    schedule.mode["unit"] = ["bypass", "reverse", "reverse", "bypass"]
    assert verify(instance, schedule) == []


def test_flow_limits_do_not_bind_an_arc_that_is_off():
    instance, schedule = by_hand.altered("arcs", "flow_min", 2, 5.0), by_hand.schedule()
    schedule.flow["regulator"][0] = 0.0
    assert ("flow_min", "regulator", 1) in broken(instance, schedule)
    schedule.mode["regulator"][0] = "off"
    assert ("flow_min", "regulator", 1) not in broken(instance, schedule)


@pytest.mark.parametrize(("min_up", "min_down"), [(1, 1), (2, 2), (3, 1), (1, 3), (9, 9)])
def test_switching_agrees_with_counting_the_runs(min_up, min_down):
    instance, schedule = by_hand.altered("active", "min_up", 2, min_up), by_hand.schedule()
    instance.active.min_down[2] = min_down
    for modes in product(["off", "bypass", "forward", "reverse"], repeat=4):
        schedule.mode["gate"] = list(modes)
        states = [False] * 9 + [mode in ("forward", "reverse") for mode in modes]
        ended = [(on, len(list(run))) for on, run in groupby(states)][:-1]
        allowed = all(length >= (min_up if on else min_down) for on, length in ended)
        rules = {rule for rule, _, _ in broken(instance, schedule)}
        assert rules.isdisjoint({"min_up", "min_down"}) is allowed, modes


def test_a_violation_prints_as_a_sentence():
    [fault] = verify(by_hand.altered("nodes", "period_pressure_max", 1, 63.0), by_hand.schedule())
    assert str(fault) == "Rule pressure_max is broken at 'mid' in period 3: it is 2 bar too high."
