"""What the pages are given to show, with no browser."""

from dataclasses import replace
from datetime import time

import numpy as np
import pytest

from gascvx.report.content import activity, balance, limits
from gascvx.report.content.answer import answer, cost_bars
from gascvx.report.content.chart_specs import period_names
from gascvx.report.content.map_colours import classes
from gascvx.report.content.map_data import maps
from gascvx.report.content.proof import progress_chart
from gascvx.report.content.stations import stations
from gascvx.results.operation import Operation
from gascvx.results.result import Progress
from tests.report import drawn


def parts_of(result):
    return result.case.instance, result.schedule


def test_a_bound_is_rounded_to_the_safe_side():
    result = replace(drawn.three_periods(), lower_bound=14331.687, upper_bound=14331.688)
    assert answer(result).figures["Lower bound"] == "14,331.68"
    assert "costs less than 14,331.68." in answer(result).meaning


def test_a_maximised_objective_has_an_upper_bound_that_is_rounded_up():
    bounds = {"lower_bound": -20.0, "upper_bound": 14331.681}
    result = replace(drawn.three_periods(), sense=-1, options={"objective": "custom"}, **bounds)
    assert list(answer(result).figures.items())[:2] == [
        ("Value", "-20"),
        ("Upper bound", "14,331.69"),
    ]
    assert "no schedule has a value above 14,331.69" in answer(result).meaning


def test_a_schedule_with_no_bound_claims_none():
    said = answer(replace(drawn.three_periods(), lower_bound=None))
    assert list(said.figures) == ["Cost"]
    assert "No lower bound was proven" in said.meaning


def test_unknown_is_never_worded_as_infeasible():
    said = answer(drawn.no_schedule("unknown"))
    assert said.title == "No schedule found"
    assert "no proof" in said.meaning
    assert "time limit" in said.meaning


def test_optimal_at_a_wide_gap_says_so():
    result = replace(drawn.three_periods(), status="optimal", options={"gap": 0.3})
    assert "within the 30 % asked for" in answer(result).meaning


def test_a_notebook_shows_the_shortage_and_keeps_markup_as_text():
    summary = drawn.short_day(drawn.MARKUP)._repr_html_()
    assert all(words in summary for words in ("goes short", "12,000", "25 %", "were scaled"))
    assert "&lt;img" in summary
    assert "<img" not in summary


def test_revenue_points_the_other_way_and_has_no_share():
    bars = cost_bars(drawn.three_periods(nodes={"town": {"price": 100}}))
    (revenue,) = [bar for bar in bars if bar.is_negative]
    assert (revenue.name, revenue.value, revenue.start) == ("supply", "-35,000.00", 0)
    assert {round(bar.start, 6) for bar in bars if bar != revenue} == {round(revenue.width, 6)}
    assert not any(bar.share for bar in bars)


def test_a_time_with_no_date_is_a_clock_too():
    instance = drawn.short_day(start=time(6)).case.instance
    assert period_names(instance) == ["06:00–08:00", "08:00–12:00", "12:00–18:00"]


def test_lanes_are_as_long_as_their_hours_and_the_shortage_leads():
    lanes = activity.activity(*parts_of(drawn.short_day())).lanes
    assert [lane.element.text for lane in lanes] == ["town", "station", "cavern", "gate"]
    short, on = lanes[0].stretches[1], lanes[1].stretches[1]
    assert (short.look, short.start, short.width) == pytest.approx(("short", 100 / 6, 100 / 3))
    assert (on.look, on.when) == ("running", "from 08:00 to 18:00")


def test_an_outage_is_told_from_a_rest():
    result = drawn.three_periods(valves={"gate": {"out": [[2, 2]]}})
    gate = activity.activity(*parts_of(result)).lanes[-1]
    assert [stretch.state for stretch in gate.stretches] == ["closed", "out", "closed"]


def test_an_open_valve_does_not_look_like_a_running_compressor():
    steady = activity.activity(*parts_of(drawn.crowded(100))).steady
    assert list(steady) == [("1 compressor on", "running"), ("8 valves open", "open")]


def test_set_points_are_listed_while_a_station_is_on():
    (station,) = stations(*parts_of(drawn.short_day()))
    first, second = (list(row.values()) for row in station.table.rows)
    assert first == ["08:00–12:00", "on", "50.00", "60.00", "1.200", "170.0", "0.300"]
    assert second[0] == "12:00–18:00"


def test_line_pack_starts_where_a_repeating_day_ends():
    result = drawn.packed_day()
    run = Operation.of(*parts_of(result))
    assert balance.line_pack(run, result.schedule).tolist() == [440, 500, 380, 440]


def test_a_limit_that_changes_over_time_has_one_row():
    result = drawn.three_periods(nodes={"town": {"pressure_min": [62, 40, 45]}})
    town = limits.binding_table(*parts_of(result)).rows[0]
    assert list(town.values())[1:] == ["lower pressure bound", "40 to 62 bar", "in periods 1-2"]


def test_the_nodes_nearest_a_bound_come_first():
    room = limits.pressure_room(Operation.of(*parts_of(drawn.three_periods())))
    assert [(one.node.text, one.spare) for one in room[:3]] == [
        ("well", ""),
        ("town", ""),
        ("inlet", "4.00 bar"),
    ]


def test_a_few_far_values_do_not_give_the_rest_one_colour():
    values = np.concatenate([[5, 6], np.linspace(60, 66, 200)])
    scale = classes(values, 1)
    assert scale["starts"][0] == 5
    assert np.bincount(np.digitize(values, scale["starts"])).max() < len(values) / 3
    assert classes(np.array([50.0, 50.0 + 1e-9]), 1)["starts"] == [50]


def test_two_maps_share_their_scale_and_offer_only_their_own_layers():
    first, second = maps(drawn.one_pipe(), drawn.short_day())
    assert first["layers"] == second["layers"][:1]
    assert [layer["key"] for layer in second["layers"]] == ["pressure", "price"]


def test_bounds_that_hardly_moved_get_no_chart():
    result = drawn.three_periods()
    assert progress_chart(result) is None
    result.history.insert(0, Progress(0.5, "propagate", 100.0, None))
    assert progress_chart(result)["series"][-1]["y"] == [100, 5000, 9000, 9000]
