"""The pages as a user meets them, in headless Chromium."""

from dataclasses import replace

import pytest

import gascvx as gx
from gascvx.report import write_comparison, write_report
from gascvx.report.overview import write_overview
from gascvx.results.difference import compare_results
from tests.report import browser, drawn
from tests.report.drawn import MARKUP

FOREIGN = "body img, body a[href='x'], main svg a, main script"
ALL = ["verdict", "switches", "activity", "network", "set-points", "balance"]
LAST = ["binding", "pressures", "notes"]


def sections(page):
    return page.eval_on_selector_all("section[id]", "all => all.map(section => section.id)")


def words(page, selector):
    return " ".join(page.locator(selector).inner_text().split())


def hover(page, selector, across=0.5):
    element = page.locator(selector).first
    element.scroll_into_view_if_needed()
    browser.settle(page)
    box = element.bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + box["height"] / 2)
    return words(page, "#tip")


def find(page, query):
    page.locator("[data-part=search]").first.fill(query)
    page.keyboard.press("Enter")
    browser.settle(page)
    return words(page, ".picked >> nth=0")


def sweep_rows(suffix=""):
    def row(nomination, status, lower=None, upper=None, gap=None, seconds=None, **more):
        verdict = {"lower_bound": lower, "upper_bound": upper, "gap": gap, "seconds": seconds}
        case = {"nomination": nomination, "stress": 1.0, "objective": "cost", "status": status}
        return case | verdict | {"result": None, "reason": None, "shortage": None} | more

    return [
        row(f"monday{suffix}", "optimal", 10.0, 10.0, 0.0, 1.0, result="a #1.json"),
        row("tuesday", "feasible", 15.0, 20.0, 0.25, 2.0, shortage=7.5),
        row("tuesday", "optimal", 3.0, 3.0, 0.0, 0.5, objective="fuel"),
        row("wednesday", "infeasible", seconds=0.5),
        row("thursday", "error", reason=f"unknown node {suffix}"),
    ]


def two_days(suffix=""):
    first, second = drawn.short_day(suffix), drawn.short_day(suffix)
    second.schedule.mode[f"station{suffix}"][0] = "forward"
    second.schedule.pressure[f"town{suffix}"][1] = 44
    return compare_results(first, replace(second, upper_bound=15000.0), (f"a{suffix}", "b.json"))


LONG = "_at_the_far_end_of_a_very_long_line"
PAGES = {
    "shortage": lambda: (drawn.short_day(), write_report),
    "long ids": lambda: (drawn.short_day(LONG), write_report),
    "line pack": lambda: (drawn.packed_day(), write_report),
    "infeasible": lambda: (drawn.infeasible(LONG), write_report),
    "crowded": lambda: (drawn.crowded(), write_report),
    "comparison": lambda: (two_days(LONG), write_comparison),
    "sweep": lambda: (sweep_rows(LONG), write_overview),
}


@pytest.mark.parametrize("name", PAGES)
def test_no_text_overlaps_or_is_cut_and_the_page_never_scrolls_sideways(show, name):
    page = show(*PAGES[name]())
    assert browser.layout_faults(page) == []
    browser.unfold(page)
    for width in (390, 940, 1400):
        browser.resize(page, width)
        assert browser.layout_faults(page) == [], width


def test_the_checks_notice_a_faulty_page(chromium, tmp_path):
    (tmp_path / "page.html").write_text("""<body class="drawn"><main>
        <img src="missing.png"><script>undefinedName</script><div style="width: 200vw">wide</div>
        <svg width="90"><text y="20">one</text><text y="22">two</text><text x="80" y="50">cut</text>
        </svg><p style="width: 20px; overflow-wrap: anywhere">12,345.67</p></main>""")
    with browser.watched(chromium) as (page, faults):
        browser.visit(page, tmp_path / "page.html")
        assert set(browser.layout_faults(page)) == {
            "the page scrolls sideways",
            '"one" overlaps "two"',
            '"cut" is cut',
            '"12,345.67" is broken',
        }
    assert any("undefinedName" in fault for fault in faults)
    assert (tmp_path / "missing.png").as_uri() in faults


def test_the_shortage_comes_first_then_the_cost_and_what_to_switch(show):
    page = show(drawn.short_day())
    assert sections(page) == ["shortage", *ALL, *LAST]
    assert "town goes short by 120" in words(page, "#shortage")
    assert "from 08:00 to 12:00" in words(page, "#shortage")
    assert "Cost 12,000 Lower bound 9,000 Gap 25 %" in words(page, "#verdict")
    assert words(page, "#switches ol") == "06:00 bypass station 08:00 start station"
    assert "were scaled" in words(page, "#notes")
    assert page.locator("#activity svg text").all_text_contents()[::6] == [
        "06:00",
        "12:00",
        "18:00",
    ]


def test_a_chart_tells_the_values_of_the_period_under_the_pointer(show):
    page = show(drawn.short_day())
    details = hover(page, "#set-points figure svg[role=img]", across=0.45)
    assert details == "08:00–12:00 · bar discharge 60.00 suction 50.00"


def test_the_slider_moves_the_map_and_leaves_nothing_of_the_period_before(show):
    page = show(drawn.short_day())
    drawing, marks = page.locator(".drawing"), page.locator(".drawing :is(.running, .flag)")
    before = drawing.inner_html()
    assert "State on From inlet To hub Flow 170.00" in hover(page, ".drawing path.running")
    assert "Short by 30.00" in hover(page, ".drawing .flag")
    page.locator("[data-part=slider]").fill("0")
    assert (words(page, "output"), marks.count()) == ("06:00–08:00", 0)
    page.click("[data-part=play]")
    page.wait_for_function("document.querySelector('output').value !== '06:00–08:00'")
    page.locator("[data-part=slider]").fill("1")
    assert words(page, "[data-part=play]") == "Play"
    assert drawing.inner_html() == before


def test_arrows_and_details_follow_the_gas_and_not_the_way_a_pipe_is_drawn(show):
    page = show(drawn.three_periods())
    assert "From hub To town Flow 200.00" in find(page, "east")
    for path in page.locator(".drawing .arrow").all():
        tip, back = (float(at.split()[0]) for at in path.get_attribute("d")[1:].split("L")[:2])
        assert tip > back  # eastwards
    assert page.locator(".drawing .arrow").count() > 0


def test_the_map_shows_marginal_prices(show):
    page = show(drawn.short_day())
    before = page.locator(".drawing").inner_html()
    page.click("[data-layer=price]")
    assert words(page, ".scale") == "Marginal price (per 1000 m³) 0 12 900+"
    assert page.locator(".drawing").inner_html() != before
    assert "Marginal price 900.00" in find(page, "town")


@pytest.mark.parametrize("width", [390, 1400])
def test_a_crowded_map_fills_its_card_names_its_compressor_and_can_be_searched(show, width):
    page = show(drawn.crowded(), width=width)
    frame = page.locator(".drawing").bounding_box()
    spread = page.locator(".drawing svg").evaluate("svg => svg.getBBox().width")
    assert spread > 0.75 * frame["width"]
    assert page.locator(".drawing .label.running").all_text_contents() == ["station"]
    assert find(page, "NORTH 417").startswith("junction_of_the_north_417 · junction Pressure 49.15")
    assert page.locator(".drawing .label.chosen").text_content() == "junction_of_the_north_417"
    assert page.locator(".drawing .zoomed").count() == 1
    assert browser.layout_faults(page) == []
    page.click("text=Fit")
    page.locator(".drawing .zoomed").wait_for(state="detached")
    page.fill("[data-part=search]", "nowhere")
    assert words(page, ".matches") == "No node or arc has such an id."


def test_an_id_in_a_table_leads_to_the_map_and_dragging_moves_it(show):
    page = show(drawn.three_periods())
    page.click("#binding >> text=town")
    browser.settle(page)
    assert words(page, ".picked").startswith("town · exit Pressure 40.00 bar")
    page.click("[data-zoom='2']")
    hover(page, ".drawing")
    before = page.locator(".drawing path.chosen").bounding_box()["x"]
    page.mouse.down()
    hover(page, ".drawing", across=0.4)
    page.mouse.up()
    browser.settle(page)
    moved = page.locator(".drawing path.chosen").bounding_box()["x"] - before
    assert moved == pytest.approx(-0.1 * page.locator(".drawing").bounding_box()["width"], abs=2)
    assert words(page, ".picked").startswith("town")


def test_the_theme_follows_the_system_and_the_button_but_paper_is_light(show):
    def is_dark():
        return page.evaluate("parseInt(getComputedStyle(document.body).color.slice(4)) > 128")

    page = show(drawn.three_periods())
    assert not is_dark()
    page.emulate_media(color_scheme="dark")
    assert is_dark()
    page.click("#theme")
    assert not is_dark()
    page.click("#theme")
    page.emulate_media(media="print")
    browser.resize(page, 700)
    assert not is_dark()
    assert browser.layout_faults(page) == []


def test_paper_leaves_out_no_row_of_a_long_list(show):
    page = show(drawn.crowded(200))
    folded = page.locator("#switches a:visible").count()
    page.emulate_media(media="print")
    assert folded < page.locator("#switches a:visible").count() == 19


def test_the_example_is_drawn_from_its_saved_result_alone(show, tmp_path):
    gx.solve(gx.load("example"), gap=0.9, cores=1).save(tmp_path / "result.json")
    result = gx.load_result(tmp_path / "result.json")
    page = show(result, width=390)
    assert sections(page) == [*ALL, *LAST]
    assert browser.layout_faults(page) == []
    page.locator("[data-part=slider]").fill("23")
    assert f"Pressure {result.schedule.pressure['hub'][-1]:.2f} bar" in find(page, "hub")


def test_each_machine_has_a_diagram_with_its_operating_point(show):
    result = gx.solve(gx.load("example", study="detailed", stress=1.3), gap=0.9, cores=1)
    machines = {
        f"{station}: {machine}": values["speed"][0]
        for station, own in result.schedule.machines.items()
        for machine, values in own.items()
    }
    page = show(result, width=390)
    assert page.locator("#machines figure").count() == len(machines)
    assert all(name in words(page, "#machines") for name in ("surge line", "choke line", "rpm"))
    speed = machines[words(page, "#machines figcaption b >> nth=0")]
    assert f"Speed {speed:,.0f} rpm" in hover(page, "#machines svg[role=img] .dots")
    assert browser.layout_faults(page) == []


@pytest.mark.parametrize(
    ("result", "title", "shown"),
    [
        (drawn.one_pipe(), "Optimal schedule", ["verdict", "network", *LAST]),
        (drawn.no_schedule("bound", 9000.0), "A bound only", ["verdict", "network", "notes"]),
        (drawn.no_schedule("unknown"), "No schedule found", ["verdict", "network", "notes"]),
    ],
)
def test_a_page_has_only_the_sections_that_its_result_can_fill(show, result, title, shown):
    page = show(result)
    assert words(page, "#verdict h2") == title
    assert sections(page) == shown


def test_markup_in_ids_stays_text(show):
    page = show(drawn.short_day(MARKUP))
    assert page.locator("h1").text_content() == f"line{MARKUP}"
    for section in ("shortage", "switches", "activity", "set-points", "balance", "binding"):
        assert MARKUP in page.locator(f"#{section}").text_content()
    assert f"station{MARKUP}" in hover(page, ".drawing path.running")
    assert f"cavern{MARKUP}" in find(page, "cavern")
    assert page.locator(FOREIGN).count() == 0


def test_a_conflict_is_stated_once_and_marked_on_the_map(show):
    page = show(drawn.infeasible(MARKUP))
    assert sections(page) == ["verdict", "remedies", "network", "notes"]
    assert words(page, "main").count("too far away") == 1
    assert "3.25 bar" not in words(page, "main")
    assert "3.25 bar" in page.locator("#conflict").text_content()
    assert all(said in words(page, "#remedies") for said in ("1.75 bar", "0.91", "0.93"))
    assert page.locator(".drawing .label.flagged").count() == 2
    assert "In conflict lower pressure bound, 40 bar" in find(page, "town")
    assert page.locator(FOREIGN).count() == 0


def test_two_results_stand_side_by_side_and_their_maps_move_together(show):
    page = show(two_days(MARKUP), write_comparison)
    assert "rises by 3000" in words(page, "#verdict h2").replace(",", "")
    lanes = [lane.split() for lane in page.locator("#activity .track").all_inner_texts()]
    assert lanes == [["bypassed", "on"], ["on"]]
    assert "Pressure 40.00" in find(page, "town")
    assert "Pressure 44.00" in words(page, ".picked >> nth=1")
    page.locator("[data-part=slider]").first.fill("2")
    assert page.locator("output").all_inner_texts() == ["12:00–18:00"] * 2
    assert page.locator(FOREIGN).count() == 0


@pytest.mark.parametrize("other", [drawn.infeasible, drawn.one_pipe, drawn.one_period])
def test_results_of_other_outcomes_networks_and_horizons_can_be_compared(show, other):
    page = show(compare_results(drawn.short_day(), other()), write_comparison)
    page.locator("[data-part=slider]").first.fill("2")
    assert "town" in find(page, "town")
    assert page.locator(".drawing .node").count() > 2
    assert browser.layout_faults(page) == []


def test_the_overview_counts_draws_and_filters_its_cases(show):
    page = show(sweep_rows(MARKUP), write_overview)
    assert words(page, "#shortage h2") == "Demand goes short in 1 case"
    totals = words(page, "#verdict")
    assert totals.startswith("Optimal 2 Feasible 1 Infeasible 1 Error 1 Largest gap 25 %")
    assert totals.endswith("4.0 s")
    assert "Short by 7.5" in hover(page, "svg[role=img] .dots")
    assert page.locator("#cases a").get_attribute("href") == "./a%20%231.json"
    assert "feasible, short" in words(page, "#cases")
    page.fill("#filter", "unknown node")
    (left,) = page.locator("#cases tbody tr:visible").all_text_contents()
    assert "thursday" in left
    assert MARKUP in left
    assert page.locator(FOREIGN).count() == 0


def test_the_overview_of_a_sweep_stopped_before_its_first_case(show):
    assert "0 cases" in words(show([], write_overview), "header")
