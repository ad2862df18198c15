"""A network with its loads and stores, from a workbook, a folder of CSV files or DataFrames."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.io.sources import CsvFolder, Source
from gascvx.io.tables import arcs, nodes
from gascvx.io.tables.csv_numbers import is_number
from gascvx.io.tables.csv_sheet import csv_sheet
from gascvx.io.tables.loads_sheet import LoadsTable, is_loads_header
from gascvx.io.tables.misspellings import misspelt
from gascvx.io.tables.node_headers import NodeHeaders
from gascvx.io.tables.sheet import Sheet
from gascvx.io.tables.table import Table, column_name
from gascvx.io.text import Spelling
from gascvx.network.elements import Gas
from gascvx.network.network import Network
from gascvx.network.study import Store
from gascvx.network.table_columns import ARC_TABLES, COLUMNS, table_name
from gascvx.network.validation import listing

_STORE_COLUMNS = ("id", "node", "size", "initial", "injection_rate", "withdrawal_rate")
Opener = Callable[[str, Network], Sheet]  # from a table's name and the network so far


class Tables(NamedTuple):
    network: Network
    nomination: dict[str, Any]  # its fields
    study: dict[str, Any]  # the keys that the stores and the loads stand for


def read_workbook(source: Source) -> Tables:
    from gascvx.io.tables.workbook import Workbook  # openpyxl is slow to import

    book = Workbook(source)

    def opener(sheet: str) -> Opener:
        return lambda *_: book.sheet(sheet)

    found = [(name, name, opener(name)) for name in book.names]
    return _Reader(source.label, "sheet", found).read()


def read_csv_folder(folder: CsvFolder) -> Tables:
    found = [(file.path.stem, file.path.name, partial(_open_csv, file)) for file in folder.files]
    return _Reader(folder.label, "file", found).read()


def folder_checksum(folder: CsvFolder) -> str:
    """Of the tables alone, so that results may be saved beside them."""
    tables = ((table_name(file.path.stem), file) for file in folder.files)
    listed = sorted(f"{name} {file.checksum}" for name, file in tables if name)
    return hashlib.sha256("\n".join(listed).encode()).hexdigest()


def read_frames(frames: Mapping[Any, Any]) -> Tables:
    from gascvx.io.tables.frame_sheet import frame_sheet  # pandas is slow to import

    def opener(key: str) -> Opener:
        return lambda name, _: frame_sheet(key, frames[key], has_ids=name != "loads")

    for key in frames:
        arguments.instance("a key of network", key, str, "a table's name")
    found = [(key, key, opener(key)) for key in frames if frames[key] is not None]
    return _Reader("the tables", "table", found).read()


def _open_csv(file: Source, name: str, network: Network) -> Sheet:
    if name == "loads":
        return csv_sheet(
            file, partial(is_loads_header, nodes=NodeHeaders(network.nodes)), network.nodes
        )
    return csv_sheet(file, partial(column_name, name), network.nodes)


class _Reader:
    """`found` holds each sheet's name, what messages call it, and how it is opened."""

    def __init__(self, label: str, noun: str, found: Sequence[tuple[str, str, Opener]]) -> None:
        self._label, self._network = label, Network()
        self._openers: dict[str, Opener] = {}
        for name, shown, opener in found:
            if table := table_name(name):
                if table in self._openers:
                    raise InputError(f"{label}: {noun} {shown!r} is a second table of {table}")
                self._openers[table] = opener
        unknown = {shown: name for name, shown, _ in found if not table_name(name)}
        absent = [table for table in COLUMNS if table not in self._openers]
        for shown, name in unknown.items():
            if near := misspelt(name, absent):
                raise InputError(
                    f"{label}: unknown {noun} {shown!r} (did you mean {near!r}?): "
                    "correct its name, or give it a quite different one to leave it out"
                )
        if "nodes" in absent or not self._openers.keys() & ARC_TABLES:
            present = listing((shown for _, shown, _ in found), 12) or "none"
            raise InputError(
                f"{label}: a network needs a {noun} called nodes, and one of "
                f"{', '.join(ARC_TABLES)}; it has {present}"
            )
        if unknown:
            self._note(f"Unknown {noun}s are left out: {listing(unknown, 12)}.")

    def read(self) -> Tables:
        network = self._network
        network.gas = self._gas()
        node_tables = list(self._tables(["nodes"], nodes.REQUIRED))
        nomination = nodes.add_nodes(node_tables[0], network) if node_tables else {}
        if not network.nodes:
            raise InputError(f"{self._label}: the table of nodes has no rows")
        arcs.add_arcs(self._tables(ARC_TABLES, arcs.REQUIRED), network)
        return Tables(network, nomination, self._stores() | self._loads())

    def _sheet(self, name: str) -> Sheet | None:
        """None where the table is absent, or has nothing in it."""
        if name not in self._openers:
            return None
        sheet = self._openers[name](name, self._network)
        self._network.notes += sheet.notes
        if any(row.filled for row in sheet.rows):
            return sheet
        self._note_empty(name)
        return None

    def _tables(self, names: Iterable[str], required: tuple[str, ...]) -> Iterable[Table]:
        for name in names:
            if sheet := self._sheet(name):
                table = Table(name, sheet, required, self._network.gas)
                self._note_columns(name, table.left_out)
                if not len(table):
                    self._note_empty(name)
                yield table

    def _gas(self) -> Gas:
        gas = Gas()
        for table in self._tables(["gas"], ()):
            if any(map(is_number, table.left_out)):
                raise InputError(f"{table.label}: put the names in one row and the values below")
            for count, (row, values) in enumerate(table):
                if count:
                    raise InputError(f"{table.label}, row {row.number}: the gas has one row only")
                gas = table.record(Gas, row, values)
        return gas

    def _stores(self) -> dict[str, Any]:
        stores: dict[str, dict[str, Any]] = {}
        spelling = Spelling(self._network.nodes)
        for table in self._tables(["stores"], _STORE_COLUMNS):
            for row, values in table:
                if values["id"] in stores:
                    raise table.fault(row, "id", f"the id {values['id']!r} is repeated")
                node = spelling.of(values["node"])
                values["node"] = arcs.node_in(table, row, "node", node, self._network)
                if "final_min" in values or "final_max" in values:
                    if "final" in values:
                        raise table.fault(row, "final", "give either final, or its range")
                    values["final"] = [
                        values.pop("final_min", 0.0),
                        values.pop("final_max", values["size"]),
                    ]
                table.record(Store, row, values)
                stores[values["id"]] = values
        return {"stores": list(stores.values())} if stores else {}

    def _loads(self) -> dict[str, Any]:
        if (sheet := self._sheet("loads")) is None:
            return {}
        table = LoadsTable(sheet, self._network)
        self._note_columns("loads", table.left_out)
        self._network.notes += table.notes
        if not table.keys:
            self._note_empty("loads")
        return table.keys

    def _note_empty(self, table: str) -> None:
        self._note(f"The table of {table} has no rows.")

    def _note_columns(self, table: str, columns: list[str]) -> None:
        if columns:
            self._note(f"Unknown columns of {table} are left out: {listing(columns, 12)}.")

    def _note(self, note: str) -> None:
        self._network.notes.append(note)
