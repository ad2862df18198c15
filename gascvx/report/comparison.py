"""Two results side by side."""

import os
from typing import Any

import numpy as np

from gascvx import arguments
from gascvx.network.instance import Floats
from gascvx.report import wording
from gascvx.report.checks import operation_of
from gascvx.report.content import activity, balance
from gascvx.report.content.answer import answer
from gascvx.report.content.chart_specs import Spec, chart, clock, series
from gascvx.report.content.map_data import maps
from gascvx.report.content.table import Link, Row, Table
from gascvx.report.rendering import write_page
from gascvx.report.wording import FLOW_UNIT, VOLUME_UNIT
from gascvx.results.difference import Difference, Pair
from gascvx.results.result import ResultData
from gascvx.results.words import part_name

_COLUMNS = ("A", "B", "Change")


def write_comparison(difference: Difference, path: str | os.PathLike[str]) -> None:
    """Write what `gascvx.diff` found as one HTML file that works offline."""
    arguments.instance("difference", difference, Difference, "a result of diff")
    target = arguments.path("path", path)
    results = (difference.a, difference.b)
    curves = [_curves(result) for result in results]
    clocks = [clock(result.case.instance) for result in results]
    drawn = maps(*results)
    starts = {time["start"] for time in clocks} - {None}
    aligned = clocks[0]["edges"] == clocks[1]["edges"] and len(starts) < 2
    if aligned:
        drawn[0]["period"] = drawn[1]["period"]
    sides = [
        {"letter": letter, "name": name, "result": result, "answer": answer(result)}
        | {"clock": time, "map": network, "lanes": _lanes(difference, result)}
        for letter, name, result, time, network in zip(
            "AB", difference.names, results, clocks, drawn, strict=True
        )
    ]
    parts = [(part, pair) for part, pair in difference.parts.items() if pair.a or pair.b]
    write_page(
        target,
        "comparison.html",
        difference=difference,
        sides=sides,
        shortage=_table("Exit", {Link.node(n): pair for n, pair in difference.shortage.items()}),
        parts=_table("Part", {part_name(part): pair for part, pair in parts}),
        charts=_overlaid(*curves) if aligned else [],
        aligned=aligned,
    )


def _table(first: str, pairs: dict[Any, Pair]) -> Table:
    rows: list[Row] = []
    for name, pair in pairs.items():
        change = wording.fixed(pair.change)
        sign = "+" if round(pair.change or 0, 2) > 0 else ""
        cells = wording.fixed(pair.a), wording.fixed(pair.b), sign + change
        rows.append({first: name} | dict(zip(_COLUMNS, cells, strict=True)))
    return Table(rows, _COLUMNS)


def _lanes(difference: Difference, result: ResultData) -> list[activity.Lane]:
    """This side's states of the elements that are switched differently."""
    if result.schedule is None:
        return []
    instance = result.case.instance
    states = activity.states(instance, result.schedule)
    return [
        activity.lane(instance, one.kind, one.element, states[one.kind, one.element])
        for one in difference.switching
    ]


def _curves(result: ResultData) -> dict[tuple[str, str], Floats]:
    """Totals over time by title and unit: flows in each period, and contents between periods."""
    run, schedule = operation_of(result), result.schedule
    if run is None or schedule is None or run.instance.periods == 1:
        return {}
    found = {("Delivered", FLOW_UNIT): -np.minimum(run.supply, 0).sum(axis=0)}
    if run.fuel.size:
        found["Fuel", FLOW_UNIT] = run.quiet(run.fuel).sum(axis=0)
    if run.level.size:
        levels = np.column_stack([run.instance.stores.initial, run.level])
        found["Store level", VOLUME_UNIT] = levels.sum(axis=0)
    if schedule.line_pack:
        found["Line pack", VOLUME_UNIT] = balance.line_pack(run, schedule)
    return found


def _overlaid(a: dict[tuple[str, str], Floats], b: dict[tuple[str, str], Floats]) -> list[Spec]:
    charts = []
    for title, unit in (key for key in a if key in b):
        shape: Any = "steps" if unit == FLOW_UNIT else "line"
        first = series("A", a[title, unit], "muted", "dashed", shape)
        second = series("B", b[title, unit], "blue", "solid", shape)
        charts.append(chart(title, unit, first, second, y={"zero": title != "Line pack"}))
    return charts
