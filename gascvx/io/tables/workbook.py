"""The sheets of an .xlsx workbook. Its sizes are checked before anything is unpacked."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from gascvx.errors import InputError
from gascvx.io.sources import ZIP_FAULTS, Source, too_large
from gascvx.io.tables.sheet import Broken, Row, Sheet, trimmed
from gascvx.network import limits

_FORMULA = re.compile(rb"<(\w+:)?f[ />]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})""")
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_DTD = [mark.encode(code) for mark in ("<!DOCTYPE", "<!ENTITY") for code in ("ascii", "utf-16-le")]
_UNSAVED = Broken(
    "its formula has no saved value: open the workbook in a spreadsheet program and save it, "
    "or paste the values"
)
_SHEET_ROWS = 2**20  # the most that the format has


class Workbook:
    """A sheet is read when it is asked for."""

    def __init__(self, source: Source) -> None:
        self._label, self._data = source.label, source.data
        with self._reading(self._label):
            self._archive = zipfile.ZipFile(io.BytesIO(self._data))
            self._screen()
            self._values = self._open(data_only=True)
            self.names: list[str] = [sheet.title for sheet in self._values.worksheets]
            # Programs that write formulas without working them out save 0, and ask for this.
            self._stale = bool(_NEVER_CALCULATED.search(self._archive.read("xl/workbook.xml")))

    def sheet(self, name: str) -> Sheet:
        label = f"{self._label}: sheet {name!r}"
        with self._reading(label):
            xml = self._archive.read(self._values[name]._worksheet_path)
            formulas = self._formulas_in(name, label) if _FORMULA.search(xml) else set()
            rows = [
                Row(
                    number, [self._value(c, (number, at) in formulas) for at, c in enumerate(cells)]
                )
                for number, cells in _cells(self._values[name], label)
            ]
            ranges = [range_boundaries(ref.decode()) for ref in _MERGED.findall(xml)]
        merged = [(top, bottom, left - 1, right - 1) for left, top, right, bottom in ranges]
        if sum((bottom - top + 1) for top, bottom, *_ in merged) > limits.SHEET_CELLS:
            raise InputError(f"{label}: its merged cells are past the limit of cells")
        return Sheet(label, rows, merged=merged)

    def _screen(self) -> None:
        members = self._archive.infolist()
        if len(members) > limits.ARCHIVE_FILES:
            raise InputError(f"{self._label}: past the limit of {limits.ARCHIVE_FILES:,} files")
        if sum(member.file_size for member in members) > limits.ARCHIVE_BYTES:
            raise too_large(f"{self._label}, unpacked", limits.ARCHIVE_BYTES)
        for member in members:
            if member.file_size > limits.FILE_BYTES:
                raise too_large(f"{self._label}/{member.filename}, unpacked", limits.FILE_BYTES)
        for member in members:
            with self._archive.open(member) as file:
                # A read with a size stops there, and a part that is longer fails its checksum.
                content = file.read(member.file_size + 1)
            is_picture = member.filename.startswith(("xl/media/", "xl/embeddings/"))
            if not is_picture and any(mark in content for mark in _DTD):
                raise InputError(
                    f"{self._label}/{member.filename}: "
                    "a DTD (DOCTYPE) or an entity declaration is not allowed"
                )

    def _open(self, *, data_only: bool) -> Any:
        file = io.BytesIO(self._data)
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    def _formulas_in(self, name: str, label: str) -> set[tuple[int, int]]:
        rows = _cells(self._formulas[name], label)
        return {(n, at) for n, cells in rows for at, c in enumerate(cells) if c.data_type == "f"}

    def _value(self, cell: Any, is_formula: bool) -> Any:
        value = cell.value
        if cell.data_type == "e":
            return Broken(f"it holds the spreadsheet error {value}")
        is_empty_text = cell.data_type in ("s", "str")
        if is_formula and ((value is None and not is_empty_text) or (self._stale and not value)):
            return _UNSAVED
        return trimmed(value) if isinstance(value, str) else value

    @staticmethod
    @contextmanager
    def _reading(label: str) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
                yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # openpyxl lets any error of a damaged part through
            cause = "damaged or cut off" if isinstance(error, ZIP_FAULTS) else "damaged"
            raise InputError(
                f"{label}: the workbook is {cause} ({str(error).partition(chr(10))[0]:.120}): "
                "open it in a spreadsheet program and save it as .xlsx"
            ) from None


def _cells(sheet: Any, label: str) -> Iterator[tuple[int, tuple]]:
    """The rows with their numbers. Of several empty rows, only the first is kept."""
    sheet.reset_dimensions()  # some programs state them wrongly, and the rest would be lost
    rows = cells = 0
    after_empty = False
    for number, row in enumerate(sheet.iter_rows(), 1):
        rows, cells = rows + any(cell.value is not None for cell in row), cells + len(row)
        if rows > limits.CSV_ROWS or number > _SHEET_ROWS:
            raise InputError(f"{label}: it is past the limit of {limits.CSV_ROWS:,} rows")
        if cells > limits.SHEET_CELLS:
            raise InputError(f"{label}: it is past the limit of {limits.SHEET_CELLS:,} cells")
        if row or not after_empty:
            yield number, row
        after_empty = not row
