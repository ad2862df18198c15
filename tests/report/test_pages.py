"""The pages as a user meets them, in headless Chromium."""

from functools import partial

import pytest

import gascvx as gx
from gascvx.report import plot_network, write_report
from gascvx.report.overview import write_overview
from tests.report import browser, drawn
from tests.report.drawn import MARKUP

pytestmark = pytest.mark.skipif(not browser.find_chromium(), reason=browser.MISSING)

ALL = ["network", "modes", "stores", "pressures", "cost", "bounds"]
FOREIGN = "main img, main a[href='x'], main svg a, main script"


@pytest.fixture(scope="module")
def chromium():
    with browser.chromium() as running:
        yield running


@pytest.fixture
def show(chromium, tmp_path):
    """Write a page and open it. Any error, dialog or request fails the test at its end."""
    with browser.watched(chromium) as (page, faults):

        def show(content, write=write_report):
            write(content, tmp_path / "page.html")
            browser.visit(page, tmp_path / "page.html")
            return page

        yield show
    assert faults == []


def figures(page):
    return page.eval_on_selector_all(".js-plotly-plot", "all => all.map(figure => figure.id)")


def points(page, figure, name):
    """The symbols that the browser drew for one trace."""
    names = page.eval_on_selector_all(
        f"#{figure} .scatterlayer .trace", "all => all.map(one => one.__data__[0].trace.name)"
    )
    return page.locator(f"#{figure} .scatterlayer .trace").nth(names.index(name)).locator(".point")


def hover(page, figure, point):
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    page.mouse.move(0, 0)
    page.locator(f"#{figure} .hovertext").wait_for(state="detached")
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.locator(f"#{figure} .hovertext").text_content()


def slide(page, share, words):
    rail = page.locator("#network .slider-rail-touch-rect")
    rail.scroll_into_view_if_needed()
    box = rail.bounding_box()
    page.mouse.click(box["x"] + 5 + share * (box["width"] - 10), box["y"] + 10)
    page.wait_for_function(
        "name => document.getElementById('network')._fullLayout._currentFrame === name"
        " && !document.getElementById('network')._transitionData._animationRaf",
        arg=words.split()[1],
    )
    assert page.locator("#network .slider-label", has_text="Period").text_content() == words


def test_the_verdict_comes_first_and_the_slider_moves_the_map(show):
    page = show(drawn.three_periods())
    assert figures(page) == ALL
    verdict = page.locator("section").first.inner_text()
    assert all(words in verdict for words in ("12,000", "9,000", "25 %", "were scaled"))

    def look():
        town, station = points(page, "network", "nodes").nth(3), points(page, "network", "active")
        fills = [point.evaluate("point => point.style.fill") for point in (town, station.last)]
        return fills, hover(page, "network", town), hover(page, "network", station.last)

    fills, town, station = look()
    assert "Pressure 40.00 bar" in town
    assert "Mode forward" in station
    slide(page, 0, "Period 1 of 3")
    new_fills, town, station = look()
    assert all(new != old for new, old in zip(new_fills, fills, strict=True))
    assert "Pressure 62.00 bar" in town
    assert "Mode bypass" in station
    assert "Flow -50.00" in hover(page, "network", points(page, "network", "flows").last)


def test_the_slider_leaves_nothing_of_the_period_before(show, monkeypatch):
    def drawing(page):
        return page.eval_on_selector_all(
            "#network .scatterlayer path",
            "all => all.map(path => [path.getAttribute('d'), path.style.cssText])",
        )

    page = show(drawn.three_periods())
    before = drawing(page)
    slide(page, 1, "Period 3 of 3")
    moved = drawing(page)
    monkeypatch.setattr("gascvx.report.page.plot_network", partial(plot_network, period=3))
    assert before != moved == drawing(show(drawn.three_periods()))


def test_the_watch_notices_an_error_and_a_request(chromium, tmp_path):
    faulty = '<body class="drawn">text<img src="missing.png"><script>undefinedName</script>'
    (tmp_path / "page.html").write_text(faulty)
    with browser.watched(chromium) as (page, faults):
        browser.visit(page, tmp_path / "page.html")
    assert any("undefinedName" in fault for fault in faults)
    assert (tmp_path / "missing.png").as_uri() in faults


def test_the_example_is_drawn_from_its_saved_result_alone(show, tmp_path):
    gx.solve(gx.load("example"), gap=0.9, cores=1).save(tmp_path / "result.json")
    result = gx.load_result(tmp_path / "result.json")
    page = show(result)
    assert figures(page) == ALL
    slide(page, 1, "Period 24 of 24")
    name, pressures = next(iter(result.schedule.pressure.items()))
    details = hover(page, "network", points(page, "network", "nodes").first)
    assert details.startswith(name)
    assert f"Pressure {pressures[-1]:.2f} bar" in details

    play, stop = page.locator("#network .updatemenu-button").all()
    play.click()
    page.wait_for_function("Number(network._fullLayout._currentFrame) < 24")
    stop.click()
    slide(page, 1, "Period 24 of 24")


@pytest.mark.parametrize(
    ("result", "title", "shown"),
    [
        (drawn.one_pipe(), "Optimal", ["network", "pressures", "cost", "bounds"]),
        (drawn.no_schedule("bound", 9000.0), "Lower bound only", ["network", "bounds"]),
        (drawn.no_schedule("unknown"), "No schedule found", ["network"]),
    ],
)
def test_a_page_has_only_the_figures_that_its_result_can_fill(show, result, title, shown):
    page = show(result)
    assert page.locator("#verdict h2").inner_text().startswith(title)
    assert figures(page) == shown


def test_markup_in_ids_stays_text(show):
    page = show(drawn.three_periods(MARKUP))
    assert figures(page) == ALL
    assert page.locator("h1").text_content() == f"line{MARKUP}"
    assert f"town{MARKUP}" in page.locator("#binding").text_content()
    for figure, name, text in [
        ("network", "nodes", f"well{MARKUP}"),
        ("network", "flows", f"west{MARKUP}"),
        ("network", "active", f"gate{MARKUP}"),
        ("pressures", "at lower bound", f"town{MARKUP}"),
        ("bounds", "proven lower bound", f"bound{MARKUP}"),
    ]:
        assert text in hover(page, figure, points(page, figure, name).first)
    assert f"station{MARKUP}" in hover(page, "modes", page.locator("#modes .point").first)
    assert f"cavern{MARKUP}" in page.evaluate("""() => {
        Plotly.Fx.hover("stores", [{curveNumber: 2, pointNumber: 1}], "xy2");
        return document.querySelector("#stores .hovertext").textContent;
    }""")
    assert page.locator(FOREIGN).count() == 0


@pytest.mark.parametrize("make", [drawn.three_periods, drawn.one_period])
def test_plotlys_own_tags_stay_text_in_labels(show, make):
    page = show(make("<b>&lt;</b>"))
    labels = {"network": "well", "modes": "station", "pressures": "town", "stores": "cavern"}
    for figure in labels.keys() & figures(page):
        assert f"{labels[figure]}<b>&lt;</b>" in page.locator(f"#{figure}").text_content()


def test_a_conflict_is_listed_and_marked_on_the_map(show):
    page = show(drawn.infeasible(MARKUP))
    assert figures(page) == ["network"]
    assert f"The town{MARKUP} is too far away." in page.locator("#verdict").text_content()
    conflict = page.locator("#conflict").text_content()
    assert all(words in conflict for words in (MARKUP, "3.25 bar", "1.75 bar", "0.91", "0.93"))
    assert points(page, "network", "in conflict").count() == 2
    assert "lower pressure bound" in page.locator("#network .annotation").first.text_content()
    assert page.locator(FOREIGN).count() == 0


def row(nomination, status, lower=None, upper=None, gap=None, seconds=None, **more):
    verdict = {"lower_bound": lower, "upper_bound": upper, "gap": gap, "seconds": seconds}
    case = {"nomination": nomination, "stress": 1.0, "objective": "cost", "status": status}
    return case | verdict | {"result": None, "reason": None} | more


def test_the_overview_counts_draws_and_filters_its_cases(show):
    rows = [
        row(MARKUP, "optimal", 10.0, 10.0, 0.0, 1.0, result="a #1.json"),
        row("tuesday", "feasible", 15.0, 20.0, 0.25, 2.0),
        row("tuesday", "optimal", 3.0, 3.0, 0.0, 0.5, objective="fuel"),
        row("wednesday", "infeasible", seconds=0.5),
        row("thursday", "error", reason=f"unknown node {MARKUP}"),
    ]
    page = show(rows, write_overview)
    assert figures(page) == ["cost-0", "cost-1", "seconds"]
    totals = " ".join(page.locator("#verdict").inner_text().split())
    assert totals.startswith("Optimal 2 Feasible 1 Infeasible 1 Error 1 Largest gap 25 %")
    assert totals.endswith("4.00 s")
    assert MARKUP in hover(page, "cost-0", points(page, "cost-0", "stress 1").first)
    assert page.locator("#cases a").get_attribute("href") == "./a%20%231.json"
    page.fill("#filter", "unknown node")
    (left,) = page.locator("#cases tbody tr:visible").all_text_contents()
    assert "thursday" in left
    assert MARKUP in left
    assert page.locator(FOREIGN).count() == 0


def test_the_overview_of_a_sweep_stopped_before_its_first_case(show):
    assert "0 cases" in show([], write_overview).locator("header").inner_text()
