"""Demand and supply over time, and the gas in the stores and pipes that makes up the difference."""

import numpy as np

from gascvx.network.instance import Floats
from gascvx.report.content.chart_specs import Spec, chart, series
from gascvx.report.wording import FLOW_UNIT, VOLUME_UNIT
from gascvx.results.operation import Operation
from gascvx.results.schedule import Schedule
from gascvx.results.service import shortfalls

_STORE_COLOURS = ("green", "blue", "purple", "muted")


def totals(run: Operation, schedule: Schedule) -> dict[str, Floats]:
    """What the exits ask for, what they get where that is less, and what the entries supply."""
    taken = -np.minimum(run.supply, 0).sum(axis=0)
    found = {"demand": taken, "supply": np.maximum(run.supply, 0).sum(axis=0)}
    if shortfalls(run.instance, schedule):
        found |= {"demand": taken + np.sum(list(schedule.shortage.values()), axis=0)}
        found |= {"delivered": taken}
    return found


def charts(run: Operation, schedule: Schedule) -> list[Spec]:
    if run.instance.periods == 1:
        return []
    flows = totals(run, schedule)
    lines = [
        series("demand", flows["demand"], "ink"),
        series("supply", flows["supply"], "blue", "dashed"),
    ]
    if "delivered" in flows:
        lines.insert(0, series("delivered", flows["delivered"], "red"))
    found = [chart("Demand and supply", FLOW_UNIT, *lines, y={"least": 1})]
    if run.instance.stores.ids:
        found.append(_stores(run))
    if schedule.line_pack:
        line = series("line pack", line_pack(run, schedule), "purple", shape="line")
        found.append(chart("Line pack", VOLUME_UNIT, line, y={"least": 1}, decimals=1))
    return found


def line_pack(run: Operation, schedule: Schedule) -> Floats:
    """The gas in all pipes, before the first period and at the end of each."""
    content = np.sum(list(schedule.line_pack.values()), axis=0)
    pack, arcs, before = run.instance.line_pack, run.instance.arcs, content[-1]
    if pack is not None and pack.initial_pressure is not None:
        ends = (
            pack.initial_pressure[arcs.tail[pack.arc]] + pack.initial_pressure[arcs.head[pack.arc]]
        )
        before = pack.per_bar @ ends / 2
    return np.concatenate([[before], content])


def _stores(run: Operation) -> Spec:
    stores = run.instance.stores
    levels = np.column_stack([stores.initial, run.level])
    if len(stores.ids) == 1 or len(stores.ids) > len(_STORE_COLOURS):
        name = stores.ids[0] if len(stores.ids) == 1 else f"all {len(stores.ids)} stores"
        size = np.full(levels.shape[1], stores.size.sum())
        lines = [
            series(name, levels.sum(axis=0), "green", "filled", "line"),
            series("size", size, "grey", "dashed", "line"),
        ]
    else:
        lines = [
            series(name, levels[at], _STORE_COLOURS[at], "dashed" if at % 2 else "solid", "line")
            for at, name in enumerate(stores.ids)
        ]
    return chart("Store level", VOLUME_UNIT, *lines, decimals=1)
