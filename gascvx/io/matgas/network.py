"""GasModels.jl's matgas files, which hold a network and its loads."""

from typing import Any

from gascvx.errors import InputError
from gascvx.io.matgas.arcs import arc_values
from gascvx.io.matgas.matlab import Table, parse_assignments
from gascvx.io.matgas.notes import matgas_notes
from gascvx.io.matgas.tables import KNOWN_TABLES, Row, rows_of
from gascvx.io.matgas.units import Units
from gascvx.io.text import decode
from gascvx.network.elements import ARC_TYPES, Node
from gascvx.network.network import Network
from gascvx.network.nomination import LoadRanges
from gascvx.network.validation import listing, naming, suggestion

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


def parse_matgas(data: bytes, name: str, reading: int) -> tuple[Network, LoadRanges]:
    """The network, with notes on all that is left out, and the range of each node's load."""
    file = parse_assignments(decode(data))
    tables = file.tables
    _require_tables(tables)
    units = Units.of(file.scalars, reading)
    if reading == 1:
        tables.pop("storage", None)
    network = Network(name, gas=units.gas)
    rows, idle = _in_service({table: rows_of(table, tables) for table in KNOWN_TABLES})
    kinds = {row.id("junction_id"): "sink" for table in _LOAD_TABLES for row in rows[table]}
    kinds |= {row.id("junction_id"): "source" for row in rows["receipt"]}
    for row in rows["junction"]:
        with naming(row.label):
            values = _node(row, units) | {"kind": kinds.get(row.id(), "inner")}
            if "elevation" in row.cells and reading > 1:
                values["height"] = row.number("elevation")
        network.add(Node.checked(values, row.label))
    arcs = [row for table in _ARC_KINDS for row in rows[table]]
    shared_ids = len({row.id() for row in arcs}) < len(arcs)
    for row in arcs:
        with naming(row.label):
            values = arc_values(row, units, reading) | {
                "id": f"{row.table}_{row.id()}" if shared_ids else row.id()
            }
        arc = ARC_TYPES[_ARC_KINDS[row.table]].checked(values, row.label)
        with naming(f"line {row.line}"):
            network.add(arc)
    loads = _loads([row for table in _LOAD_TABLES for row in rows[table]], network, units)
    _add_storage(rows["storage"], loads, network, units)
    if shared_ids:
        network.notes.append("Arcs of different kinds share ids, so each has its kind as a prefix.")
    if idle:
        network.notes.append(f"Left out for status 0, or its junction's: {listing(idle)}.")
    network.notes += matgas_notes(rows, file)
    return network, loads


def _require_tables(tables: dict[str, Table]) -> None:
    """Leaving out an arc, or a misspelt table, would change the network."""
    for name, table in tables.items():
        if name in _UNMODELLED_ARCS and table.rows:
            raise InputError(f"line {table.line}: gascvx does not model the arcs of mgc.{name}")
        novel = name not in KNOWN_TABLES and not name.startswith("ne_") and name[-5:] != "_data"
        if novel and (near := suggestion(name, KNOWN_TABLES, cutoff=0.8)):
            raise InputError(f"line {table.line}: unknown table mgc.{name}{near}")
    if "junction" not in tables:
        raise InputError("this is not a matgas network: it has no mgc.junction table")
    for name in ("receipt", "delivery"):
        if not tables.keys() & {name, "transfer", "storage"}:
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


def _loads(rows: list[Row], network: Network, units: Units) -> LoadRanges:
    """The receipts, deliveries and transfers at a junction add up to one load."""
    loads: LoadRanges = {}
    for row in rows:
        word, sign = ("injection", 1) if row.table == "receipt" else ("withdrawal", -1)
        with naming(row.label):
            node = _junction(row, network)
            ends = ("min", "max") if row.choice("is_dispatchable") else ("nominal", "nominal")
            least, most = (row.number(f"{word}_{end}") for end in ends)
            if least > most:
                raise InputError(f"the {word} bounds are crossed: {least:g} is above {most:g}")
        row.used |= {f"{word}_min", f"{word}_max", f"{word}_nominal"}
        low, high = sorted(sign * units.flow * end for end in (least, most))
        before = loads.get(node, (0.0, 0.0))
        loads[node] = before[0] + low, before[1] + high
    return loads


def _add_storage(rows: list[Row], loads: LoadRanges, network: Network, units: Units) -> None:
    for row in rows:
        with naming(row.label):
            node = _junction(row, network)
            rates = [row.number(f"flow_{way}_rate_max") for way in ("injection", "withdrawal")]
            if min(rates) < 0:
                raise InputError(f"a greatest rate is negative: {min(rates):g}")
        low, high = loads.get(node, (0.0, 0.0))
        loads[node] = low - units.flow * rates[0], high + units.flow * rates[1]


def _junction(row: Row, network: Network) -> str:
    if (node := row.id("junction_id")) not in network.nodes:
        raise InputError(f"unknown junction {node!r}")
    return node
