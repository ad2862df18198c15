"""The limits that a schedule touches or comes near, and those that conflict where there is none."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from gascvx.network.instance import Instance
from gascvx.report.content.table import Link, Row, Table
from gascvx.report.wording import FLOW_UNIT, UNKNOWN, amount, fixed, with_unit
from gascvx.results.binding import binding_limits
from gascvx.results.clock import when
from gascvx.results.conflict import LIMIT_WORDS, Limit
from gascvx.results.operation import Operation
from gascvx.results.result import ResultData
from gascvx.results.schedule import Schedule

_NEAREST = 10


@dataclass(frozen=True)
class Room:
    """A node's pressures within the bounds of its tightest period."""

    node: Link
    low: str
    high: str
    start: float  # in per cent of the way between the bounds
    width: float
    spare: str  # empty where it touches a bound


def binding_table(instance: Instance, schedule: Schedule) -> Table:
    """One row for each limit, even where its value changes over time."""
    limits = defaultdict(list)
    for limit in binding_limits(instance, schedule):
        limits[limit.element, limit.name, limit.words].append(limit)
    rows = []
    for (element, name, words), same in limits.items():
        values = sorted(limit.value for limit in same)
        span = " to ".join(dict.fromkeys([amount(values[0]), amount(values[-1])]))
        row: Row = {"Element": _link(instance, element, name), "Limit": words}
        row["Value"] = with_unit(span, same[0].unit)
        if instance.periods > 1:
            row["When"] = when(instance, [t for limit in same for t in limit.periods])
        rows.append(row)
    return Table(rows)


def _link(instance: Instance, element: str, limit: str) -> Link | str:
    """Nodes, arcs and stores may share an id, so the limit's name decides between them."""
    if limit.startswith(("pressure", "supply")) and element in instance.nodes.ids:
        return Link.node(element)
    if limit.startswith(("injection", "withdrawal", "level", "size")):
        return Link.store(instance, element)
    return Link.arc(element) if element in instance.arcs.ids else element


def pressure_room(run: Operation) -> list[Room]:
    """The nodes that come nearest to a bound. One with a fixed pressure has nothing to tell."""
    nodes, found = run.instance.nodes, []
    lows, highs = nodes.period_pressure_min, nodes.period_pressure_max
    spare = np.where(highs > lows, np.minimum(run.pressure - lows, highs - run.pressure), np.inf)
    least = spare.min(axis=1).round(2)
    for node in np.argsort(least, kind="stable")[: min(_NEAREST, np.isfinite(least).sum())]:
        t = spare[node].argmin()
        low, high = lows[node, t], highs[node, t]
        way = 100 * np.clip((run.pressure[node] - low) / (high - low), 0, 1)
        left = f"{fixed(least[node])} bar" if least[node] > 0 else ""
        link = Link.node(nodes.ids[node])
        found.append(Room(link, fixed(low, 1), fixed(high, 1), way.min(), np.ptp(way), left))
    return found


def limit_words(limit: Limit) -> str:
    return f"{LIMIT_WORDS[limit.name]}, {_quantity(limit, amount(limit.value))}"


def _quantity(limit: Limit, text: str) -> str:
    return with_unit(text, FLOW_UNIT if limit.is_flow else "bar")


def conflict_tables(result: ResultData) -> dict[str, Table]:
    """What is proven to be needed is rounded down, and what was found to be enough, up."""
    conflict, instance = result.conflict, result.case.instance
    if conflict is None:
        return {}

    def table(limits: tuple[Limit, ...], time: str, column: str, side: int) -> Table:
        rows: list[Row] = [
            {
                "Element": (Link.node if one.is_at_node else Link.arc)(one.element),
                "Limit": limit_words(one),
                time: "throughout" if one.period is None else when(instance, [one.period]),
                column: UNKNOWN if one.excess is None else _quantity(one, amount(one.excess, side)),
            }
            for one in limits
        ]
        return Table(rows, [column])

    return {
        "limits": table(conflict.limits, "When", "Relax by at least", -1),
        "relaxation": table(conflict.relaxation or (), "Needed most", "Relax by", 1),
    }
