"""A case as a workbook, or as CSV files in a folder or a zip."""

import io
import os
import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.io.atomic import check_writable, write_atomically
from gascvx.io.sources import CSV_SUFFIXES, PathLike
from gascvx.io.tables.csv_output import csv_text
from gascvx.io.tables.csv_sheet import escaped
from gascvx.io.tables.sheet import letters
from gascvx.io.tables.units import with_unit
from gascvx.network.case import Case
from gascvx.network.frames import case_frames, loads_frame
from gascvx.network.table_columns import COLUMNS, table_name
from gascvx.network.validation import listing

_Rows = list[list[Any]]  # a header and the rows below it


def write_case(case: Case, out: PathLike, *, every_load: bool = False) -> list[str]:
    """Write an .xlsx workbook, a .zip of CSV files or a folder of them, and name the tables.

    With `every_load`, the exits' loads over the study's periods are written too.
    """
    path, tables = arguments.path("out", out), _tables(case, every_load)
    suffix = path.suffix.lower()
    if path.is_dir() or not suffix or os.fspath(out).endswith(("/", os.sep)):
        _write_folder(path, _csv_files(tables))
    elif suffix in (".xlsx", ".zip"):
        check_writable(path)
        write_atomically(path, _workbook(tables) if suffix == ".xlsx" else _zip(tables))
    else:
        raise InputError(
            f"{path}: a network has several tables, so name an .xlsx workbook, a .zip, or a "
            "folder for CSV files"
        )
    return list(tables)


def workbook_bytes(case: Case, *, every_load: bool = False) -> bytes:
    """The content of the workbook that `write_case` writes."""
    return _workbook(_tables(case, every_load))


def _tables(case: Case, every_load: bool) -> dict[str, _Rows]:
    frames = case_frames(case.network, case.nomination, case.study)
    if every_load:
        nodes = case.instance.nodes
        exits = np.flatnonzero((nodes.load < 0).any(axis=1))
        loads = {nodes.ids[at]: (0.0 - nodes.load[at]).round(9) for at in exits}
        frames["loads"] = loads_frame(loads, case.study)
    return {name: list(_rows(name, frames[name])) for name in COLUMNS if name in frames}


def _rows(name: str, frame: pd.DataFrame) -> Iterator[list[Any]]:
    yield [with_unit(column, COLUMNS[name].get(column, "")) for column in frame.columns]
    for cells in frame.astype(object).to_numpy().tolist():
        yield list(map(_plain, cells))


def _plain(value: Any) -> Any:
    if pd.isna(value):
        return None
    if isinstance(value, pd.Timestamp):
        value = value.to_pydatetime()
    if isinstance(value, datetime) and value.tzinfo:
        return value.isoformat()  # a workbook's own times have no zone
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value


def _workbook(tables: dict[str, _Rows]) -> bytes:
    for text in (c for rows in tables.values() for row in rows for c in row if isinstance(c, str)):
        if ILLEGAL_CHARACTERS_RE.search(text):
            raise InputError(f"a workbook cannot hold the control character in {text!r}: write CSV")
    book = openpyxl.Workbook(write_only=True)
    bold = Font(bold=True)
    for name, (header, *rows) in tables.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "B2"
        for at, title in enumerate(header):
            texts = (str(row[at]) for row in rows[:200] if not isinstance(row[at], float))
            width = max(10, len(title), *map(len, texts))
            sheet.column_dimensions[letters(at)].width = min(width, 40) + 3
        titles = [_typed(sheet, title, "s") for title in header]
        for title in titles:
            title.font = bold
        sheet.append(titles)
        for row in rows:
            sheet.append([_cell(sheet, value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, str) and value.startswith(("=", "#")):
        return _typed(sheet, value, "s")  # neither a formula nor an error
    if isinstance(value, float) and float(f"{value:.16g}") != value:
        return _typed(sheet, repr(value), "n")  # openpyxl would drop the 17th digit
    return value


def _typed(sheet: Any, text: str, data_type: str) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = data_type
    return cell


def _csv_files(tables: dict[str, _Rows]) -> dict[str, bytes]:
    files = {}
    for name, table in tables.items():
        header, *rows = [[escaped(c) if isinstance(c, str) else c for c in row] for row in table]
        text = csv_text(header, rows)
        # Excel takes a file for UTF-8 only if it has the mark.
        files[f"{name}.csv"] = text.encode("ascii" if text.isascii() else "utf-8-sig")
    return files


def _zip(tables: dict[str, _Rows]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in _csv_files(tables).items():
            archive.writestr(name, data)
    return content.getvalue()


def _write_folder(folder: Path, files: dict[str, bytes]) -> None:
    try:
        folder.mkdir(exist_ok=True)
        present = [file for file in folder.iterdir() if file.suffix.lower() in CSV_SUFFIXES]
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None
    if stale := sorted(f.name for f in present if table_name(f.stem) and f.name not in files):
        raise InputError(
            f"{folder}: it holds {listing(stale)}, which would be read as part of this network: "
            "remove them, or name another folder"
        )
    for name in files:
        check_writable(folder / name)
    for name, data in files.items():
        write_atomically(folder / name, data)
