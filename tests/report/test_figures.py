import json
from dataclasses import replace

import numpy as np
import pytest

from gascvx import report
from gascvx.errors import InputError
from gascvx.network.case import Case
from gascvx.network.network import Network
from gascvx.report.figures.style import LOOK_COLOURS
from tests.report import drawn


def trace(figure, name):
    (found,) = [trace for trace in figure.data if trace.name == name]
    return found


def test_the_map_opens_at_the_highest_demand_and_has_a_frame_for_each_period():
    figure = report.plot_network(drawn.three_periods())
    assert figure.layout.sliders[0].active == 1
    assert list(trace(figure, "nodes").marker.color) == [70, 50, 60, 40, 45]
    assert [frame.name for frame in figure.frames] == ["1", "2", "3"]


def test_the_map_opens_at_the_period_asked_for():
    figure = report.plot_network(drawn.three_periods(), period=1)
    nodes = trace(figure, "nodes")
    assert list(nodes.marker.color) == [70, 66, 66, 62, 45]
    assert (nodes.marker.cmin, nodes.marker.cmax) == (40, 70)  # one scale for all periods
    assert trace(figure, "active").marker.color == (LOOK_COLOURS["off"], LOOK_COLOURS["bypassed"])


@pytest.mark.parametrize("period", [0, 4, 1.5, "2", True])
def test_a_period_outside_the_horizon_is_refused(period):
    with pytest.raises(InputError, match="from 1 to 3"):
        report.plot_network(drawn.three_periods(), period=period)


def test_arrows_follow_the_gas_and_not_the_way_a_pipe_is_drawn():
    arrows = trace(report.plot_network(drawn.three_periods(), period=2), "flows").marker
    assert list(arrows.angle) == [90, 90]  # both eastwards; the second pipe is drawn westwards


def test_more_flow_is_a_larger_arrow_and_no_flow_is_none():
    result = drawn.three_periods()
    low, high, none = (
        trace(report.plot_network(result, period=period), "flows").marker.size[1]
        for period in (1, 2, 3)
    )
    assert high > low > none == 0


def test_more_flow_is_a_wider_line():
    def width_at_town(period):
        figure = report.plot_network(drawn.three_periods(), period=period)
        (line,) = [trace for trace in figure.data if trace.mode == "lines" and 1 in trace.x]
        return line.line.width

    assert width_at_town(2) > width_at_town(1) > width_at_town(3)


def test_one_period_has_no_slider():
    figure = report.plot_network(drawn.one_period())
    assert not figure.frames
    assert not figure.layout.sliders


def test_a_conflict_is_ringed_at_its_node_and_its_arc():
    rings = trace(report.plot_network(drawn.infeasible()), "in conflict")
    assert rings.x == pytest.approx([1, 1 / 6])  # the town, and half way along the first pipe
    assert "lower pressure bound, 40 bar" in rings.text[0]
    assert "upper flow limit, 500" in rings.text[1]


def test_of_names_that_would_overlap_only_some_are_printed():
    network = Network()
    for place in range(30):
        network.add_node(f"a rather long name {place}", pressure=(40, 70), x=place, y=0)
    crowded = drawn.result_of(Case(network, {}), None)
    assert 3 < len(trace(report.plot_network(crowded), "names").text) < 30
    assert len(trace(report.plot_network(drawn.three_periods()), "names").text) == 5 + 2


def test_modes_are_bars_over_their_periods_with_compressors_first():
    figure = report.plot_modes(drawn.three_periods())
    bars = {bar.name: list(zip(bar.y, bar.base, bar.x, strict=True)) for bar in figure.data}
    assert figure.layout.yaxis.ticktext == ("station", "gate")
    assert bars == {"bypassed": [(0, 0.5, 1)], "on": [(0, 1.5, 2)], "closed": [(1, 0.5, 3)]}
    assert all(bar.width < 1 for bar in figure.data)  # or a bar would cover the rows next to it


def test_the_modes_of_one_period_are_a_board():
    marks = [trace for trace in report.plot_modes(drawn.one_period()).data if trace.text]
    colours = {trace.text[0].strip(): trace.marker.color for trace in marks}
    assert colours == {"station": LOOK_COLOURS["bypassed"], "gate": LOOK_COLOURS["off"]}


def test_a_store_starts_at_its_initial_level_under_the_demand():
    figure = report.plot_stores(drawn.three_periods())
    assert list(trace(figure, "store cavern").y) == [20, 50, 20, 20]
    assert list(trace(figure, "demand").y[1:-1]) == [50, 200, 100]
    assert list(trace(figure, "supply").y[1:-1]) == [80, 170, 100]


def test_only_the_bounds_that_are_touched_are_marked():
    figure = report.plot_pressures(drawn.three_periods())
    names = dict(zip(figure.layout.xaxis.tickvals, figure.layout.xaxis.ticktext, strict=True))
    lower, upper = trace(figure, "at lower bound"), trace(figure, "at upper bound")
    assert ([names[x] for x in lower.x], lower.y) == (["town"], (40,))
    assert ([names[x] for x in upper.x], upper.y) == (["well"], (70,))
    assert upper.customdata[0].endswith("in periods 1-2")
    assert list(names) == sorted(names)


def test_the_cost_is_drawn_by_part():
    (bars,) = report.plot_cost(drawn.three_periods()).data
    parts = dict(zip(bars.x, bars.y, strict=True))
    assert list(parts) == ["fuel", "start-ups", "withdrawals"]
    assert parts["start-ups"] == 5618
    assert parts["withdrawals"] == pytest.approx(30 * 0.456)


def test_each_bound_runs_from_when_it_was_found_to_the_end():
    figure = report.plot_bounds(drawn.three_periods())
    lower, upper = trace(figure, "proven lower bound"), trace(figure, "best schedule")
    assert np.array([lower.x, lower.y]).tolist() == [[1, 3, 4], [5000, 9000, 9000]]
    assert np.array([upper.x, upper.y]).tolist() == [[2, 4], [12000, 12000]]


@pytest.mark.parametrize(
    ("plot", "axes"),
    [
        (report.plot_modes, ["xaxis"]),
        (report.plot_stores, ["xaxis", "yaxis", "yaxis2"]),
        (report.plot_pressures, ["yaxis"]),
        (report.plot_cost, ["yaxis"]),
        (report.plot_bounds, ["xaxis", "yaxis"]),
    ],
)
def test_every_axis_of_numbers_has_a_unit(plot, axes):
    layout = plot(drawn.three_periods()).layout
    assert all(layout[axis].title.text.endswith(")") for axis in axes)


@pytest.mark.parametrize(
    ("plot", "result", "words"),
    [
        (report.plot_modes, drawn.infeasible(), "no schedule"),
        (report.plot_stores, drawn.infeasible(), "no schedule"),
        (report.plot_pressures, drawn.infeasible(), "no schedule"),
        (report.plot_bounds, drawn.infeasible(), "No bound"),
        (report.plot_modes, drawn.one_pipe(), "no compressor"),
        (report.plot_cost, replace(drawn.one_pipe(), options={"objective": "custom"}), "no cost"),
    ],
)
def test_a_figure_with_nothing_to_show_says_why(plot, result, words):
    figure = plot(result)
    assert not figure.data
    assert words in figure.layout.annotations[0].text


def test_demand_includes_what_is_not_delivered():
    figure = report.plot_stores(drawn.short_day())
    assert list(trace(figure, "demand").y[1:-1]) == [50, 200, 100]
    assert list(trace(figure, "delivered").y[1:-1]) == [50, 170, 100]
    assert figure.layout.xaxis.ticktext == ("06:00", "08:00", "12:00")


def test_revenue_is_drawn_below_zero():
    figure = report.plot_cost(drawn.three_periods(nodes={"town": {"price": 100}}))
    assert figure.layout.yaxis.range[0] < min(figure.data[0].y) == -35000


@pytest.mark.parametrize("name", [name for name in report.__all__ if name.startswith("plot_")])
def test_a_figure_refuses_what_is_no_result(name):
    with pytest.raises(InputError, match="result must be a result of solve"):
        getattr(report, name)("result.json")
    result = drawn.three_periods()
    result.schedule.pressure["town"].pop()
    with pytest.raises(InputError, match="town"):
        getattr(report, name)(result)


def test_a_page_refuses_arguments_in_the_wrong_order(tmp_path):
    result, path = drawn.three_periods(), tmp_path / "page.html"
    with pytest.raises(InputError, match="result must be"):
        report.write_report(path, result)
    with pytest.raises(InputError, match="path must be"):
        report.write_report(result, None)
    with pytest.raises(InputError, match="difference must be"):
        report.write_comparison(result, path)
    assert not path.exists()


def test_plotly_reads_no_markup_in_ids():
    result = drawn.short_day(drawn.MARKUP)
    for name in ("network", "modes", "stores", "pressures", "bounds"):
        figure = json.dumps(json.loads(getattr(report, f"plot_{name}")(result).to_json()))
        assert "&lt;" in figure
        assert not any(markup in figure for markup in ("<img", "<a ", "</script", "%{x}$", "$x$"))
