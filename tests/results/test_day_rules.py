"""Each rule of a real day is broken once, on the schedule that is worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from gascvx.network.instance import LinePack
from gascvx.results.cost import cost_parts
from tests.results import by_hand
from tests.results.test_verifier import broken


@pytest.mark.parametrize(
    ("part", "field", "position", "value", "faults"),
    [
        ("nodes", "period_pressure_min", (3, 2), 21, {("pressure_min", "low", 3)}),
        ("nodes", "period_pressure_max", (3, 1), 19, {("pressure_max", "low", 2)}),
        ("arcs", "out", (1, 3), True, {("out", "hill", 4)}),
        ("arcs", "out", (0, 1), True, {("out", "unit", 2)}),
        ("arcs", "out", (0, 0), True, set()),  # a bypass
        ("arcs", "out", (3, 0), True, {("out", "gate", 1)}),
        ("active", "held_periods", 0, 1, set()),
        ("active", "held_periods", 0, 2, {("min_down", "unit", 2)}),
        ("active", "initially_on", 0, True, {("min_down", "unit", 2)}),
        ("stores", "final_min", 0, 51, {("final_level", "cave", 4)}),
        ("stores", "final_max", 0, 49, {("final_level", "cave", 4)}),
        ("stores", "final_max", 0, 90, set()),
    ],
)
def test_a_changed_rule_is_broken_where_it_should_be(part, field, position, value, faults):
    assert broken(by_hand.altered(part, field, position, value), by_hand.schedule()) == faults


def test_the_initial_state_is_held_unless_an_outage_starts():
    instance, schedule = by_hand.altered("active", "initially_on", 0, True), by_hand.schedule()
    instance.active.min_down[0], instance.active.held_periods[0] = 1, 1
    assert broken(instance, schedule) == {("min_up", "unit", 1)}
    instance.arcs.out[0, 0] = True
    assert broken(instance, schedule) == set()


def test_an_outage_ends_a_minimum_up_time():
    instance, schedule = by_hand.altered("active", "min_up", 0, 3), by_hand.schedule()
    assert broken(instance, schedule) == {("min_up", "unit", 4)}
    instance.arcs.out[0, 3] = True
    assert broken(instance, schedule) == set()


def test_a_pipe_that_is_out_is_free_of_its_law_and_its_flow_bounds():
    instance, schedule = by_hand.altered("arcs", "flow_min", 1, 5.0), by_hand.schedule()
    schedule.flow["hill"][0] = 0.0
    assert {"flow_min", "pipe_equation"} < {rule for rule, _, _ in broken(instance, schedule)}
    instance.arcs.out[1, 0] = True
    assert {rule for rule, _, _ in broken(instance, schedule)} == {"balance"}


def test_levels_follow_each_periods_own_length():
    instance = replace(by_hand.instance(), period_hours=np.array([9.0, 2.0, 9.0, 3.0]))
    assert broken(instance, by_hand.schedule()) == {("store_balance", "cave", 4)}


def test_only_a_store_with_losses_must_keep_to_one_direction():
    instance, schedule = by_hand.instance(), by_hand.schedule()
    schedule.injection["cave"][0] = schedule.withdrawal["cave"][0] = 1.0
    assert ("store_direction", "cave", 1) in broken(instance, schedule)
    instance.stores.injection_efficiency[0] = instance.stores.withdrawal_factor[0] = 1.0
    assert not any(period == 1 for _, _, period in broken(instance, schedule))


def test_shortage_is_what_was_not_delivered_and_is_priced():
    instance, schedule = by_hand.short_of_gas()
    assert broken(instance, schedule) == set()
    instance.nodes.price[0, 0] = 3.0
    parts = cost_parts(instance, schedule, "cost")
    assert (parts["shortage"], parts["supply"]) == (900 * 2 * (5 + 10), 3 * 2 * 100)
    schedule.shortage["end"][1] = 0.0
    assert broken(instance, schedule) == {("shortage", "end", 2)}
    assert broken(instance, by_hand.schedule()) == {("missing", "end", None)}


def test_shortage_is_never_negative():
    instance, schedule = by_hand.short_of_gas()
    instance.nodes.load[4, 0], schedule.shortage["end"][0] = -8.0, -2.0
    assert broken(instance, schedule) == {("shortage", "end", 1)}


def with_line_pack(per_bar, initial=None):
    schedule = by_hand.schedule()
    ends = np.array([schedule.pressure["mid"], schedule.pressure["town"]])
    schedule.line_pack["hill"] = (per_bar * ends.mean(axis=0)).tolist()
    pack = LinePack(np.array([1]), np.array([per_bar]), initial)
    return replace(by_hand.instance(), line_pack=pack), schedule


def test_a_pipe_that_fills_takes_gas_from_both_its_ends():
    faults = broken(*with_line_pack(1.0))
    assert faults == {("balance", node, t) for node in ("mid", "town") for t in (1, 2, 3, 4)}


def test_the_stated_content_must_follow_from_the_pressures():
    instance, schedule = with_line_pack(1e-9)
    assert broken(instance, schedule) == set()
    schedule.line_pack["hill"][2] += 0.01
    assert broken(instance, schedule) == {("line_pack", "hill", 3)}


@pytest.mark.parametrize(("before", "is_broken"), [(60.0, True), (40.0, False)])
def test_the_pipes_end_with_at_least_their_first_content(before, is_broken):
    faults = broken(*with_line_pack(1.0, np.full(5, before)))
    assert (("final_line_pack", None, 4) in faults) is is_broken
