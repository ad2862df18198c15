"""What the terminal and the report say about a schedule."""

from dataclasses import replace
from datetime import datetime, time

import numpy as np
import pytest
from pytest import approx

import gascvx as gx
from gascvx.results import clock, service, switching
from gascvx.results.binding import binding_limits
from gascvx.results.set_points import set_points
from gascvx.results.tables import TABLE_NAMES
from tests.problem.small_cases import delivering, line
from tests.results import by_hand

MORNING, LONG = datetime(2026, 1, 15, 6), np.full(4, 12.0)


@pytest.mark.parametrize(
    ("changes", "first", "words"),
    [
        ({}, "1", "in periods 1-2, 4"),
        ({"start": MORNING}, "06:00", "from 06:00 to 10:00, 12:00 to 14:00"),
        ({"clock": time(22)}, "22:00", "from 22:00 to 02:00, 04:00 to 06:00"),
        ({"start": MORNING, "period_hours": LONG}, "15 Jan 06:00", "from 15 Jan 06:00 to 16 Jan"),
        ({"clock": time(6), "period_hours": LONG}, "day 1 06:00", "from day 1 06:00 to day 2"),
    ],
)
def test_periods_are_named_by_number_or_by_the_clock(changes, first, words):
    instance = replace(by_hand.instance(), **changes)
    assert clock.period_labels(instance)[0] == first
    assert clock.when(instance, [4, 1, 2]).startswith(words)
    assert clock.when(instance, [1, 2, 3, 4]) == "throughout"


def test_a_timetable_leaves_out_rest():
    assert clock.timetable(by_hand.instance(), ["on", "on", None, "open"]) == "on 1-2; open 4"


def test_who_goes_short_when_and_by_how_much():
    instance, schedule = by_hand.short_of_gas()
    schedule.shortage["end"][0] = 1e-8
    assert service.shortfalls(instance, schedule) == [
        service.Shortfall("end", (2, 3), 30.0, 10.0, approx(15 / 55))
    ]
    assert "end goes short by 30 (1000 m³) in periods 2-3" in service.shortage_sentence(
        instance, schedule
    )
    assert service.range_service(instance, schedule) is None
    assert service.shortage_sentence(by_hand.instance(), by_hand.schedule()) is None


def test_the_served_share_of_a_range():
    served = service.range_service(
        by_hand.altered("nodes", "supply_min", 3, -80.0), by_hand.schedule()
    )
    assert (served.exits, served.volume, served.share) == (1, 160, 0.25)
    assert "25 %" in served.sentence


def test_switches_start_from_the_initial_state():
    instance, schedule = by_hand.altered("active", "initially_on", 2, True), by_hand.schedule()
    found = [
        (one.period, one.element, one.action) for one in switching.switches(instance, schedule)
    ]
    assert found == [
        (1, "unit", "bypass"),
        (1, "regulator", "regulate"),
        (2, "unit", "start"),
        (4, "unit", "bypass"),
    ]
    assert switching.store_states(instance, schedule) == {
        "cave": ["idle", "fills", "idle", "empties"]
    }


def test_set_points_have_a_ratio_only_while_on():
    unit, regulator = set_points(by_hand.instance(), by_hand.schedule())
    assert unit.ratio == approx([np.nan, 1.2, 1.3, np.nan], nan_ok=True)
    assert (unit.fuel, unit.discharge) == (approx(by_hand.FUEL), approx([50, 60, 65, 50]))
    assert (regulator.element, regulator.fuel.any()) == ("regulator", False)


def test_a_limit_binds_only_where_it_applies():
    instance = by_hand.altered("active", "suction_min", 0, 50.0)
    instance.nodes.period_pressure_max[1, 2], instance.stores.size[0] = 65.0, 68.0
    found = binding_limits(instance, by_hand.schedule())
    assert [(one.element, one.name, one.value, one.periods) for one in found] == [
        ("mid", "pressure_max", 65, (3,)),
        ("unit", "suction_min", 50, (2, 3)),
        ("cave", "size", 68, (2, 3)),
    ]


def test_the_tables_of_a_day_carry_clock_times_and_no_noise():
    tank = {"id": "tank", "node": "town", "size": 9, "initial": 4}
    tank |= {"injection_rate": 1, "withdrawal_rate": 1, "withdrawal_cost": 99}
    study = {"periods": 2, "start": MORNING, "shortage_price": 900, "stores": [tank]}
    tables = gx.solve(delivering(line(), 200, **study), cores=1).tables()
    assert set(tables) <= set(TABLE_NAMES)
    for name in ("pressure", "shortage", "marginal_price", "set_points"):
        assert list(tables[name].index) == ["2026-01-15 06:00", "2026-01-15 07:00"]
    assert tables["withdrawal"]["tank"].tolist() == tables["shortage"]["town"].tolist() == [0, 0]
    assert tables["level"]["tank"].tolist() == [4, 4]
    assert tables["switches"].loc["2026-01-15 06:00", "action"] == "start"
