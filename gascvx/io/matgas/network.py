"""GasModels.jl's matgas files, which hold a network and its loads."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from gascvx.errors import InputError
from gascvx.io.matgas.matlab import Table, parse_assignments
from gascvx.io.matgas.tables import KNOWN_TABLES, Row, rows_of
from gascvx.io.matgas.units import KNOWN_SCALARS, Units
from gascvx.io.text import decode
from gascvx.network.elements import ARC_TYPES, Node
from gascvx.network.network import Network
from gascvx.network.validation import listing, naming, suggestion

Loads = dict[str, tuple[float, float]]

_ARC_KINDS = {
    "pipe": "pipe",
    "short_pipe": "short_pipe",
    "resistor": "resistor",
    "compressor": "compressor",
    "regulator": "control_valve",
    "valve": "valve",
}
_LOAD_TABLES = ("receipt", "delivery", "transfer")
_UNMODELLED_ARCS = ("loss_resistor", "control_valve")
_HUGE_DRAG = 1e5


def parse_matgas(data: bytes, name: str) -> tuple[Network, Loads]:
    """The network, with notes on all that is left out, and the range of each node's load."""
    scalars, tables = parse_assignments(decode(data))
    _require_tables(tables)
    units = Units.of(scalars)
    network = Network(name, gas=units.gas)
    rows, idle = _in_service({table: rows_of(table, tables) for table in KNOWN_TABLES})
    kinds = {row.id("junction_id"): "sink" for table in _LOAD_TABLES for row in rows[table]}
    kinds |= {row.id("junction_id"): "source" for row in rows["receipt"]}
    for row in rows["junction"]:
        with naming(row.label):
            values = _node(row, units) | {"kind": kinds.get(row.id(), "inner")}
        network.add(Node.checked(values, row.label))
    arcs = [row for table in _ARC_KINDS for row in rows[table]]
    shared_ids = len({row.id() for row in arcs}) < len(arcs)
    for row in arcs:
        with naming(row.label):
            values = _arc(row, units) | {
                "id": f"{row.table}_{row.id()}" if shared_ids else row.id()
            }
        arc = ARC_TYPES[_ARC_KINDS[row.table]].checked(values, row.label)
        with naming(f"line {row.line}"):
            network.add(arc)
    loads = _loads([row for table in _LOAD_TABLES for row in rows[table]], network, units)
    if shared_ids:
        network.notes.append("Arcs of different kinds share ids, so each has its kind as a prefix.")
    if idle:
        network.notes.append(f"Left out for status 0, or its junction's: {listing(idle)}.")
    network.notes += _notes(rows, scalars, tables)
    return network, loads


def _require_tables(tables: dict[str, Table]) -> None:
    """Leaving out an arc, or a misspelt table, would answer for another network."""
    for name, table in tables.items():
        if name in _UNMODELLED_ARCS and table.rows:
            raise InputError(f"line {table.line}: gascvx does not model the arcs of mgc.{name}")
        novel = name not in KNOWN_TABLES and not name.startswith("ne_") and name[-5:] != "_data"
        if novel and (near := suggestion(name, KNOWN_TABLES, cutoff=0.8)):
            raise InputError(f"line {table.line}: unknown table mgc.{name}{near}")
    if "junction" not in tables:
        raise InputError("this is no matgas network: it has no mgc.junction table")
    for name in ("receipt", "delivery"):
        if name not in tables and "transfer" not in tables:
            raise InputError(f"it has no mgc.{name} or mgc.transfer: is it cut off?")


def _in_service(every: dict[str, list[Row]]) -> tuple[dict[str, list[Row]], list[str]]:
    """The rows with status 1 whose junctions have it too, and the names of the others."""
    kept: dict[str, list[Row]] = {table: [] for table in every}
    idle: list[str] = []
    closed: set[str] = set()
    for table, rows in every.items():  # junctions come first
        seen = set()
        for row in rows:
            with naming(row.label):
                if row.id() in seen:
                    raise InputError("this id is repeated")
                seen.add(row.id())
                columns = (
                    ("fr_junction", "to_junction") if table in _ARC_KINDS else ("junction_id",)
                )
                ends = set() if table == "junction" else {row.id(column) for column in columns}
                if row.choice("status") != 0 and not ends & closed:
                    kept[table].append(row)
                    continue
            idle.append(f"{table} {row.id()}")
            if table == "junction":
                closed.add(row.id())
    return kept, idle


def _node(row: Row, units: Units) -> dict[str, Any]:
    placed = "lat" in row.cells and "lon" in row.cells
    return {
        "id": row.id(),
        "pressure_min": units.pressure * row.number("p_min"),
        "pressure_max": units.pressure * row.number("p_max"),
        "x": row.number("lon") if placed else None,
        "y": row.number("lat") if placed else None,
    }


def _arc(row: Row, units: Units) -> dict[str, Any]:
    low, high = row.limit("flow_min", -math.inf), row.limit("flow_max", math.inf)
    two_way, direction = row.choice("is_bidirectional"), row.choice("flow_direction", (-1, 0, 1))
    directionality = row.choice("directionality", (0, 1, 2)) if row.table == "compressor" else None
    if two_way == 0 or directionality == 1 or direction == 1:
        low = max(low, 0.0)
    if direction == -1:
        high = min(high, 0.0)
    values = {
        "tail": row.id("fr_junction"),
        "head": row.id("to_junction"),
        "flow_min": units.flow * low if math.isfinite(low) else None,
        "flow_max": units.flow * high if math.isfinite(high) else None,
    }
    # Flow that may run backwards, but with no change of pressure, takes our bypass.
    passes_back = {"reverse": False, "bypass": True if low < 0 else None}
    match row.table:
        case "pipe":
            return values | _pipe(row, units)
        case "resistor":
            diameter = _diameter(row)
            return values | {"resistance": units.resistance(_size(row, "drag"), diameter)}
        case "compressor":
            if math.isinf(high - low):
                raise InputError("a compressor needs a finite flow_min and flow_max, below 1e15")
            modes = {None: {}, 0: {"reverse": True}}.get(directionality, passes_back)
            return values | _compressor(row, units) | modes
        case "regulator":
            ratio = row.number("reduction_factor_min"), row.number("reduction_factor_max")
            return values | {"ratio": ratio} | ({} if two_way is None else passes_back)
    return values


def _pipe(row: Row, units: Units) -> dict[str, Any]:
    length, diameter = units.length * _size(row, "length"), _diameter(row)
    return {
        "length": length,
        "diameter": diameter,
        "resistance": units.resistance(_size(row, "friction_factor") * length / diameter, diameter),
        "pressure_min": _pressure_limit(row, "p_min", units),
        "pressure_max": _pressure_limit(row, "p_max", units),
    }


def _compressor(row: Row, units: Units) -> dict[str, Any]:
    return {
        "ratio": (row.number("c_ratio_min"), row.number("c_ratio_max")),
        "suction_min": _pressure_limit(row, "inlet_p_min", units),
        "discharge_max": _pressure_limit(row, "outlet_p_max", units),
    }


def _pressure_limit(row: Row, column: str, units: Units) -> float | None:
    pressure = row.limit(column, math.inf)
    return units.pressure * pressure if math.isfinite(pressure) else None


def _size(row: Row, column: str) -> float:
    if (value := row.number(column)) < 0:
        raise InputError(f"{column} is negative: {value:g}")
    return value


def _diameter(row: Row) -> float:
    if not 1e-9 < (diameter := row.number("diameter")) < 1e9:
        raise InputError(f"diameter should be positive and in metres, and is {diameter:g}")
    return diameter


def _loads(rows: list[Row], network: Network, units: Units) -> Loads:
    """The receipts, deliveries and transfers at a junction add up to one load."""
    loads: Loads = {}
    for row in rows:
        word, sign = ("injection", 1) if row.table == "receipt" else ("withdrawal", -1)
        with naming(row.label):
            if (node := row.id("junction_id")) not in network.nodes:
                raise InputError(f"unknown junction {node!r}")
            ends = ("min", "max") if row.choice("is_dispatchable") else ("nominal", "nominal")
            least, most = (row.number(f"{word}_{end}") for end in ends)
            if least > most:
                raise InputError(f"the {word} bounds are crossed: {least:g} is above {most:g}")
        row.used |= {f"{word}_min", f"{word}_max", f"{word}_nominal"}
        low, high = sorted(sign * units.flow * end for end in (least, most))
        before = loads.get(node, (0.0, 0.0))
        loads[node] = before[0] + low, before[1] + high
    return loads


def _notes(
    rows: dict[str, list[Row]], scalars: dict[str, Any], tables: dict[str, Table]
) -> Iterator[str]:
    if slack := [row.id() for row in rows["junction"] if row.cells.get("junction_type") == "1"]:
        yield f"A slack junction's pressure is free within its bounds: {listing(slack)}."
    if huge := [row.id() for row in rows["resistor"] if row.number("drag") > _HUGE_DRAG]:
        yield (
            f"Drag factors above {_HUGE_DRAG:g} are taken as written, "
            f"and all but shut their resistors: {listing(huge)}."
        )
    if "sound_speed" not in scalars:
        yield "The file has no sound_speed: it was computed as √(z R T / M)."
    unread: dict[str, dict[str, None]] = defaultdict(dict)
    for row in (row for table in rows.values() for row in table):
        for column in row.cells:
            if column not in row.used and not column.endswith(("name", "edi_id")):
                unread[row.table][column] = None
    if unread:
        named = (f"{table} {listing(columns, 20)}" for table, columns in unread.items())
        yield f"Columns that are not modelled: {'; '.join(named)}."
    others = [name for name in tables if name.removesuffix("_data") not in KNOWN_TABLES]
    others += [name for name in scalars if name not in KNOWN_SCALARS]
    if others:
        yield f"Not modelled: {listing((f'mgc.{name}' for name in others), 50)}."
