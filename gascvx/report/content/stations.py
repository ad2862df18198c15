"""The set points of each compressor and control valve that is ever on."""

from dataclasses import dataclass

import numpy as np

from gascvx.network.instance import Flags, Instance
from gascvx.report.content.chart_specs import Spec, chart, period_names, series
from gascvx.report.content.table import Link, Row, Table
from gascvx.report.wording import FLOW_UNIT, fixed, kind_name
from gascvx.results.clock import timetable
from gascvx.results.schedule import Schedule
from gascvx.results.set_points import SetPoints, set_points

_COLUMNS = {  # each with its quantity and decimals
    "Suction (bar)": ("suction", 2),
    "Discharge (bar)": ("discharge", 2),
    "Ratio": ("ratio", 3),
    f"Flow ({FLOW_UNIT})": ("flow", 1),
    f"Fuel ({FLOW_UNIT})": ("fuel", 3),
}
_HEIGHT = 130


@dataclass(frozen=True)
class Station:
    name: str
    caption: str
    charts: list[Spec]
    table: Table


def stations(instance: Instance, schedule: Schedule) -> list[Station] | Table:
    """Charts and a table for each; or where there is one period, a single table of them all."""
    working = [points for points in set_points(instance, schedule) if _is_on(points).any()]
    if instance.periods > 1:
        return [_station(instance, schedule, points) for points in working]
    rows: list[Row] = [
        {
            "Element": Link.arc(points.element),
            "Kind": kind_name(points.kind),
            **_cells(schedule, points, 0),
        }
        for points in working
    ]
    return _table(rows)


def _is_on(points: SetPoints) -> Flags:
    return np.isin(points.state, ("on", "regulating", "in reverse"))


def _station(instance: Instance, schedule: Schedule, points: SetPoints) -> Station:
    names, on = period_names(instance), _is_on(points)
    rows: list[Row] = [
        {"Time": names[t]} | _cells(schedule, points, t) for t in np.flatnonzero(on).tolist()
    ]
    times = timetable(
        instance, [s if is_on else None for s, is_on in zip(points.state, on, strict=True)]
    )
    caption = f"{kind_name(points.kind)}, {times}"
    return Station(points.element, caption, _charts(points), _table(rows))


def _cells(schedule: Schedule, points: SetPoints, t: int) -> Row:
    configurations = schedule.configuration.get(points.element)
    cells: Row = {"State": points.state[t]}
    cells["Configuration"] = (configurations[t] or "") if configurations else ""
    for column, (quantity, decimals) in _COLUMNS.items():
        applies = quantity != "fuel" or points.kind == "compressor"
        cells[column] = fixed(getattr(points, quantity)[t], decimals) if applies else ""
    return cells


def _table(rows: list[Row]) -> Table:
    filled = {column for row in rows for column, cell in row.items() if cell}
    return Table([{c: cell for c, cell in row.items() if c in filled} for row in rows], _COLUMNS)


def _charts(points: SetPoints) -> list[Spec]:
    colour = "orange" if points.kind == "compressor" else "blue"
    suction = series("suction", points.suction, "muted", "dashed")
    discharge = series("discharge", points.discharge, colour)
    ratio, flow = (
        series("ratio", points.ratio, colour),
        series("flow", points.flow, colour, "filled"),
    )
    charts = [
        chart("Pressure", "bar", discharge, suction, height=_HEIGHT, y={"least": 2}),
        chart("Ratio", "", ratio, height=_HEIGHT, y={"least": 0.02}, decimals=3),
        chart("Flow", FLOW_UNIT, flow, height=_HEIGHT),
    ]
    if points.kind == "compressor":
        fuel = series("fuel", points.fuel, colour, "filled")
        charts.append(chart("Fuel", FLOW_UNIT, fuel, height=_HEIGHT, decimals=3))
    return charts
