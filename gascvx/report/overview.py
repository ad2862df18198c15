"""A sweep on one page: how its cases ended, what they cost and how long they took."""

import os
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

from gascvx.report import wording
from gascvx.report.content.chart_specs import Look, Spec, chart, details, series
from gascvx.report.palette import SERIES
from gascvx.report.rendering import write_page

Row = Mapping[str, Any]

_STATUS_COLOURS = {"optimal": "green", "feasible": "blue", "infeasible": "red", "unknown": "orange"}
_MARKERS = ("circle", "square", "diamond", "triangle")


def write_overview(rows: Sequence[Row], path: str | os.PathLike[str]) -> None:
    """Write the page. Each row has the columns of `summary.csv`, with None for what is unknown."""
    places = {name: at for at, name in enumerate(dict.fromkeys(row["nomination"] for row in rows))}
    charts = [
        _costs(objective, group, places)
        for objective, group in _by("objective", _having("upper_bound", rows))
    ]
    if short := [row for row in rows if row.get("shortage")]:
        lines = _by_stress(short, "shortage", places)
        charts.insert(0, _chart("Shortage", wording.VOLUME_UNIT, lines, places))
    if timed := _having("seconds", rows):
        charts.append(_seconds(timed, places))
    write_page(
        path,
        "overview.html",
        size=f"{wording.count(len(rows), 'case')} · {wording.count(len(places), 'nomination')}",
        totals=_totals(rows),
        short=len(short),
        charts=charts,
        rows=rows,
    )


def _totals(rows: Sequence[Row]) -> dict[str, str]:
    statuses = Counter(row["status"] for row in rows).most_common()
    gaps, seconds = ([row[key] for row in _having(key, rows)] for key in ("gap", "seconds"))
    return {status.capitalize(): f"{amount:,}" for status, amount in statuses} | {
        "Largest gap": wording.percent(max(gaps, default=None)),
        "Total solve time": wording.seconds(sum(seconds)),
    }


def _having(column: str, rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row[column] is not None]


def _by(column: str, rows: Sequence[Row]) -> list[tuple[Any, list[Row]]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.get(column)].append(row)
    return list(groups.items())


def _costs(objective: str | None, rows: Sequence[Row], places: dict[str, int]) -> Spec:
    lines = _by_stress(rows, "upper_bound", places)
    if unproven := [row for row in _having("lower_bound", rows) if row["status"] != "optimal"]:
        name = "lower bound, where the gap is open"
        lines.append(_dots(name, unproven, "lower_bound", places, "grey", "hollow"))
    return _chart("Cost", f"objective {objective}" if objective else "", lines, places)


def _by_stress(rows: Sequence[Row], column: str, places: dict[str, int]) -> list[Spec]:
    return [
        _dots("cases" if stress is None else f"stress {stress:g}", group, column, places, colour)
        for (stress, group), colour in zip(_by("stress", rows), cycle(SERIES))
    ]


def _seconds(rows: Sequence[Row], places: dict[str, int]) -> Spec:
    lines = [
        _dots(status, group, "seconds", places, _STATUS_COLOURS.get(status, "muted"))
        for status, group in _by("status", rows)
    ]
    return _chart("Solve time", "s", lines, places)


def _dots(
    name: str,
    rows: Sequence[Row],
    column: str,
    places: dict[str, int],
    colour: str,
    look: Look = "solid",
) -> Spec:
    x, y = [places[row["nomination"]] for row in rows], [row[column] for row in rows]
    return series(name, y, colour, look, "dots", x=x, tips=[_details(row) for row in rows])


def _details(row: Row) -> Spec:
    facts = {
        key.capitalize(): str(row[key]) for key in ("status", "objective", "stress") if key in row
    }
    if row.get("shortage"):
        facts["Short by"] = wording.with_unit(wording.amount(row["shortage"]), wording.VOLUME_UNIT)
    facts["Cost"] = wording.number(row["upper_bound"])
    facts["Lower bound"] = wording.number(row["lower_bound"], -1)
    return details(row["nomination"], facts | {"Time": wording.seconds(row["seconds"])})


def _chart(title: str, unit: str, lines: list[Spec], places: dict[str, int]) -> Spec:
    names = [name.rpartition("/")[2].removesuffix(".scn") for name in places]
    marked = [line | {"marker": marker} for line, marker in zip(lines, cycle(_MARKERS))]
    return chart(title, unit, *marked, height=260, x={"title": "Nomination", "names": names})
