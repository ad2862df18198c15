"""What was understood of a case's files, and what will be ignored."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from gascvx import arguments, columns
from gascvx.network.case import Case
from gascvx.network.loads import connected_parts
from gascvx.results.clock import when
from gascvx.results.words import count, figure

if TYPE_CHECKING:
    from pandas import DataFrame

Row = dict[str, Any]

SHOWN_ROWS = 50
_NODE_NAMES = {"source": "source", "sink": "sink", "inner": "inner node", "any": "junction"}
_TITLES = {
    "parts": "Connected parts, with mean loads in 1000 m³/h (a range counts in full)",
    "passive_arcs": "Passive arcs, with resistances in bar² per (1000 m³/h)²",
    "active_arcs": "Active arcs",
    "stores": "Stores, in 1000 m³ and 1000 m³/h",
    "outages": "Outages",
}


@dataclass(frozen=True, repr=False)
class Info:
    """A description of a case. It prints as `gascvx info` does."""

    name: str
    facts: list[str]  # the counts, the gas and the horizon
    rows: dict[str, list[Row]]  # by table
    notes: list[str]

    def tables(self) -> "dict[str, DataFrame]":
        """`parts`, `passive_arcs`, `active_arcs`, `stores` and `outages`, where there are any."""
        import pandas as pd

        return {name: pd.DataFrame(rows) for name, rows in self.rows.items()}

    def sections(self, width: int, most: int | None, hint: str) -> Iterator[tuple[str, list[str]]]:
        """Each title with its lines. `hint` says how to see the rows past the first `most`."""
        yield self.name, [line for fact in self.facts for line in _item(fact, width, "")]
        for name, rows in self.rows.items():
            cells = [[_cell(key, value) for key, value in row.items()] for row in rows[:most]]
            figures = [not isinstance(value, str) for value in rows[0].values()]
            lines = columns.table(list(rows[0]), cells, figures, width)
            if rest := len(rows) - len(cells):
                lines.append(f"and {rest} more: {hint} shows them")
            yield _TITLES[name], lines
        if self.notes:
            notes = [line for note in self.notes for line in _item(note, width, "- ")]
            yield "Assumed or ignored", notes

    def __repr__(self) -> str:
        sections = self.sections(columns.WIDTH, SHOWN_ROWS, "tables()")
        return "\n\n".join("\n".join([title, *lines]) for title, lines in sections)


def info(case: Case) -> Info:
    """Describe a case without solving it. Print the answer, or take its `tables()` and `notes`."""
    arguments.instance("case", case, Case, "a case from gascvx.load")
    listings = (_parts, _passive_arcs, _active_arcs, _stores, _outages)
    rows = {name: list(listing(case)) for name, listing in zip(_TITLES, listings, strict=True)}
    found = {name: table for name, table in rows.items() if table}
    return Info(case.name, list(_facts(case)), found, list(case.notes))


def _item(text: str, width: int, mark: str) -> list[str]:
    return columns.wrapped(text, width, mark, "  ")


def _cell(column: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    # These two are small by nature, and no solver's noise.
    return f"{value + 0.0:.5g}" if column in ("resistance", "slope") else figure(value)


def _facts(case: Case) -> Iterator[str]:
    network, instance, gas = case.network, case.instance, case.network.gas
    nodes = Counter(_NODE_NAMES[node.kind] for node in network.nodes.values())
    arcs = Counter(arc.kind.replace("_", " ") for arc in network.arcs.values())
    for noun, kinds in (("node", nodes), ("arc", arcs)):
        each = ", ".join(count(number, kind) for kind, number in kinds.items())
        yield f"{count(kinds.total(), noun)}: {each}".removesuffix(": ")
    yield (
        f"Gas: {figure(gas.molar_mass)} kg/kmol, {figure(gas.temperature)} K, "
        f"{figure(gas.norm_density)} kg/m³ at norm conditions"
    )
    lengths = sorted({instance.period_hours.min(), instance.period_hours.max()})
    horizon = f"{count(instance.periods, 'period')} of {' to '.join(map(figure, lengths))} h"
    start = f" from {instance.period_labels[0]}" if instance.start or instance.clock else ""
    pack = ", with line pack" if instance.line_pack else ""
    yield f"Study {case.study.name}: {horizon}{start}, stress {case.stress:g}{pack}"
    if network.stations or network.decisions:
        machines = sum(len(station.machines) for station in network.stations.values())
        yield (
            f"{count(len(network.stations), 'described station')} with {count(machines, 'machine')}"
            f", {count(len(network.decisions), 'group')} of combined decisions"
        )
    if exits := int(instance.nodes.can_go_short.sum()):
        yield f"{count(exits, 'exit')} may go short, at a price"


def _parts(case: Case) -> Iterator[Row]:
    nodes, parts = case.instance.nodes, connected_parts(case.network)
    load = np.average(nodes.load, axis=1, weights=case.instance.period_hours)
    for part in range(parts.max() + 1):
        inside = parts == part
        yield {
            "part": part + 1,
            "first node": nodes.ids[inside.argmax()],
            "nodes": int(inside.sum()),
            "arcs": int(inside[case.instance.arcs.tail].sum()),
            "entries": load[inside & (load > 0)].sum(),
            "exits": 0.0 - load[inside & (load < 0)].sum(),
        }


def _arc(case: Case, position: int) -> Row:
    arc = case.network.arcs[case.instance.arcs.ids[position]]
    return {"id": arc.id, "kind": arc.kind.replace("_", " "), "from": arc.tail, "to": arc.head}


def _passive_arcs(case: Case) -> Iterator[Row]:
    passive, has_slopes = case.instance.passive, case.instance.passive.slope.any()
    for arc, resistance, slope in zip(passive.arc, passive.resistance, passive.slope, strict=True):
        sloped = {"slope": slope} if has_slopes else {}
        yield _arc(case, arc) | {"resistance": resistance} | sloped


def _active_arcs(case: Case) -> Iterator[Row]:
    active = case.instance.active
    for at, arc in enumerate(active.arc):
        modes = ["off", "forward"]
        modes += ["reverse"] * int(active.can_reverse[at]) + ["bypass"] * int(active.can_bypass[at])
        row = _arc(case, arc) | {
            "ratio": f"{active.ratio_min[at]:g} to {active.ratio_max[at]:g}",
            "modes": ", ".join(modes),
        }
        if active.initially_on.any():
            row["initial"] = "on" if active.initially_on[at] else "off"
        yield row


def _stores(case: Case) -> Iterator[Row]:
    stores = case.instance.stores
    for at, id in enumerate(stores.ids):
        yield {
            "id": id,
            "node": case.instance.nodes.ids[stores.node[at]],
            "size": stores.size[at],
            "initial": stores.initial[at],
            "injection": stores.injection_rate[at],
            "withdrawal": stores.withdrawal_rate[at],
        }


def _outages(case: Case) -> Iterator[Row]:
    arcs = case.instance.arcs
    for at in np.flatnonzero(arcs.out.any(axis=1)):
        periods = (np.flatnonzero(arcs.out[at]) + 1).tolist()
        kind = arcs.kinds[at].replace("_", " ")
        yield {"id": arcs.ids[at], "kind": kind, "out": when(case.instance, periods)}
