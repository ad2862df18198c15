"""A sweep on one page: how its cases ended, what they cost and how long they took."""

import os
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from gascvx.report import style, wording
from gascvx.report.rendering import write_page
from gascvx.report.style import Trace, label, plain

Row = Mapping[str, Any]

_STATUS_COLOURS = {
    "optimal": style.GREEN,
    "feasible": style.BLUE,
    "infeasible": style.RED,
    "unknown": style.ORANGE,
}
_TICKS = 12
_FEW = 60  # cases, up to which the dots are large


def write_overview(rows: Sequence[Row], path: str | os.PathLike[str]) -> None:
    """Write the page. Each row has the columns of `summary.csv`, with None for what is unknown."""
    places = {name: at for at, name in enumerate(dict.fromkeys(row["nomination"] for row in rows))}
    costs = {
        f"cost-{number}": (objective, _plot_costs(group, places))
        for number, (objective, group) in enumerate(_by("objective", _having("upper_bound", rows)))
    }
    figures = {name: figure for name, (_, figure) in costs.items()}
    if timed := _having("seconds", rows):
        figures["seconds"] = _plot_seconds(timed, places)
    write_page(
        path,
        "overview.html",
        figures,
        size=f"{wording.count(len(rows), 'case')} · {wording.count(len(places), 'nomination')}",
        totals=_totals(rows),
        objectives={name: objective for name, (objective, _) in costs.items()},
        rows=rows,
        wording=wording,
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


def _plot_costs(rows: Sequence[Row], places: dict[str, int]) -> go.Figure:
    """A dot for each schedule's cost, and a whisker down to its bound where the gap is open."""
    traces = []
    for stress, group in _by("stress", rows):
        gaps = [
            0 if row["lower_bound"] is None else row["upper_bound"] - row["lower_bound"]
            for row in group
        ]
        whiskers = {"array": [0] * len(gaps), "arrayminus": gaps, "width": 0, "thickness": 1}
        name = "cost" if stress is None else f"stress {stress:g}"
        traces.append(_dots(name, group, "upper_bound", places) | {"error_y": whiskers})
    return _figure(traces, places, style.COST_TITLE)


def _plot_seconds(rows: Sequence[Row], places: dict[str, int]) -> go.Figure:
    traces = []
    for status, group in _by("status", rows):
        traces.append(_dots(plain(status), group, "seconds", places))
        traces[-1]["marker"]["color"] = _STATUS_COLOURS.get(status, style.MUTED)
    return _figure(traces, places, "Solve time (s)")


def _dots(name: str, rows: Sequence[Row], column: str, places: dict[str, int]) -> Trace:
    return {
        "name": name,
        "mode": "markers",
        "x": [places[row["nomination"]] for row in rows],
        "y": [row[column] for row in rows],
        "cliponaxis": False,
        "marker": {"size": 8 if len(places) <= _FEW else 4},
        "customdata": [_details(row) for row in rows],
        "hovertemplate": "%{customdata}<extra></extra>",
    }


def _details(row: Row) -> str:
    case = [f"{key} {plain(row[key])}" for key in ("objective", "stress") if key in row]
    return (
        f"<b>{plain(row['nomination'])}</b><br>{' · '.join([plain(row['status']), *case])}<br>"
        f"Cost {wording.number(row['upper_bound'])}, bound {wording.number(row['lower_bound'])}<br>"
        f"{wording.seconds(row['seconds'])}"
    )


def _figure(traces: list[Trace], places: dict[str, int], title: str) -> go.Figure:
    ticks = list(places)[:: -(-len(places) // _TICKS)]
    nominations = {
        "title": {"text": "Nomination"},
        "tickvals": [places[name] for name in ticks],
        "ticktext": [label(name.rpartition("/")[2].removesuffix(".scn")) for name in ticks],
    }
    yaxis = {"title": {"text": title}, "rangemode": "tozero"}
    legend: Trace = {"showlegend": True, "legend": {"itemsizing": "constant"}}
    return style.figure(traces, xaxis=nominations, yaxis=yaxis, height=360, **legend)
