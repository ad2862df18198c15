"""The tables of arcs. An empty cell means the default of `Network`'s own methods."""

import math
from collections.abc import Iterable
from typing import Any

from gascvx.io.tables.sheet import Row
from gascvx.io.tables.table import Table
from gascvx.io.text import Spelling
from gascvx.network.elements import ARC_TYPES, Arc
from gascvx.network.network import COMPRESSOR_FLOW, ROUGHNESS, Network
from gascvx.network.plausibility import impossible_size
from gascvx.network.study_layers import resolve_study
from gascvx.network.table_columns import ARC_TABLES
from gascvx.network.validation import listing, suggestion

REQUIRED = ("id", "from", "to")
_DEFAULTS: dict[str, dict[str, Any]] = {
    "pipe": {"roughness": ROUGHNESS},
    "compressor": dict(zip(("flow_min", "flow_max"), COMPRESSOR_FLOW, strict=True)),
}


def add_arcs(tables: Iterable[Table], network: Network) -> None:
    """Arcs with a number in `order` come first, and the rest table by table."""
    spelling = Spelling(network.nodes)
    found: list[tuple[float, Arc]] = []
    first_places: dict[str, tuple[str, Any]] = {}
    half_ranges = []
    for table in tables:
        for row, values in table:
            if (id := values["id"]) in first_places:
                name, number = first_places[id]
                cause = f"the id {id!r} is repeated from row {number} of {name}"
                rule = "" if name == table.name else ": arcs of all kinds need ids of their own"
                raise table.fault(row, "id", cause + rule)
            first_places[id] = table.name, row.number
            for column in ("from", "to", "fuel_node"):
                if column in values:
                    id_there = spelling.of(values[column])
                    values[column] = node_in(table, row, column, id_there, network)
            if ("ratio_min" in values) != ("ratio_max" in values):
                half_ranges.append(id)
            found.append((values.pop("order", math.inf), _arc(table, row, values)))
    for _, arc in sorted(found, key=lambda pair: pair[0]):
        network.add(arc)
    if half_ranges:
        network.notes.append(
            "Where only one of ratio_min and ratio_max is given, the other is the default "
            f"study's: {listing(half_ranges)}."
        )


def node_in(table: Table, row: Row, column: str, id: str, network: Network) -> str:
    """The id in a cell, which must be a node's."""
    if id not in network.nodes:
        raise table.fault(row, column, f"unknown node {id!r}{suggestion(id, network.nodes)}")
    return id


def _arc(table: Table, row: Row, values: dict[str, Any]) -> Arc:
    kind = ARC_TABLES[table.name]
    _require_law(table, row, values, kind)
    values = _DEFAULTS.get(kind, {}) | values
    values["tail"], values["head"] = values.pop("from"), values.pop("to")
    if "ratio_min" in values or "ratio_max" in values:
        low, high = resolve_study("default").table(kind).ratio
        values["ratio"] = values.pop("ratio_min", low), values.pop("ratio_max", high)
    if fault := impossible_size(values.get("diameter"), values.get("roughness")):
        column, cause = fault
        if values["diameter"] > 0:
            hint = f"state the unit in the header, as in '{column} [mm]'"
            raise table.fault(row, column, f"{cause}: {hint}")
    return table.record(ARC_TYPES[kind], row, values)


def _require_law(table: Table, row: Row, values: dict[str, Any], kind: str) -> None:
    if kind == "pipe" and "resistance" not in values:
        for column in ("length", "diameter"):
            if column not in values:
                cause = "a value is missing: a pipe needs a length and a diameter, or a resistance"
                raise table.fault(row, column, cause)
    if kind == "resistor":
        laws = [name for name in ("drag_factor", "pressure_loss", "resistance") if name in values]
        if len(laws) != 1 or (laws == ["drag_factor"] and "diameter" not in values):
            column = "diameter" if len(laws) == 1 else (laws or ["drag_factor"])[-1]
            cause = "a resistor needs either a drag_factor and a diameter, or a pressure_loss"
            raise table.fault(row, column, cause)
