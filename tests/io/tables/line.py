"""One small network as tables, and ways to save it."""

import dataclasses

import numpy as np
import openpyxl

import gascvx as gx

LINE = {
    "nodes": [
        ["id", "pressure_min", "pressure_max", "supply", "demand"],
        ["well", 40, 50, 200.5, None],
        ["mid", 40, 80, None, None],
        ["town", 55, 80, None, 200.5],
    ],
    "pipes": [
        ["id", "from", "to", "length [km]", "diameter [mm]"],
        ["main", "mid", "town", 80, 600],
    ],
    "compressors": [["id", "from", "to"], ["station", "well", "mid"]],
}


def built():
    network = gx.Network()
    for id, pressure in (("well", (40, 50)), ("mid", (40, 80)), ("town", (55, 80))):
        network.add_node(id, pressure=pressure)
    network.add_pipe("main", "mid", "town", length=80_000, diameter=0.6)
    network.add_compressor("station", "well", "mid")
    return gx.Case(network, {"well": 200.5, "town": -200.5})


def with_column(table, header, *cells):
    """The line, with a column of one table replaced or added."""
    head, *rows = [list(row) for row in LINE[table]]
    stems = [name.split(" [")[0] for name in head]
    stem = header.split(" [")[0].split(" (")[0]
    at = stems.index(stem) if stem in stems else len(head)
    rows = [[*row, *[None] * (len(head) - len(row))] for row in [head, *rows]]
    for row, cell in zip(rows, [header, *cells], strict=True):
        row[at : at + 1] = [cell]
    return LINE | {table: rows}


def csv_text(rows, delimiter=",", decimal="."):
    def text(cell):
        return str(cell).replace(".", decimal) if isinstance(cell, float) else str(cell)

    return "".join(
        delimiter.join("" if cell is None else text(cell) for cell in row) + "\n" for row in rows
    )


def save_csv(folder, tables, encoding="utf-8", **style):
    (folder := folder / "net").mkdir(exist_ok=True)
    for name, rows in tables.items():
        text = rows if isinstance(rows, str) else csv_text(rows, **style)
        (folder / f"{name}.csv").write_bytes(text.encode(encoding))
    return folder


def save_workbook(folder, tables, edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(folder / "net.xlsx")
    return folder / "net.xlsx"


def differences(one, other, path="instance"):
    """The arrays of two instances that are not equal, bit for bit."""
    if not dataclasses.is_dataclass(one):
        return [] if np.array_equal(one, other) else [path]
    return [
        difference
        for name in (field.name for field in dataclasses.fields(one))
        for difference in differences(getattr(one, name), getattr(other, name), f"{path}.{name}")
    ]
