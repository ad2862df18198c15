"""The cells in a worksheet's XML.

openpyxl's own loop takes three times as long, and shows either a cell's formula or its saved value,
so it would have to run twice to find a formula that has none.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from gascvx.errors import InputError
from gascvx.io.tables.sheet import Broken, Row, Sheet, trimmed
from gascvx.network import limits

_CHUNK = 2**18
_UNSAVED = Broken(
    "its formula has no saved value: open the workbook in a spreadsheet program and save it, "
    "or paste the values"
)


@dataclass(frozen=True)
class CellContext:
    """What the cells of a workbook refer to."""

    strings: list[str | None]
    dates: dict[str, bool]  # by a style's number: is it a span of time rather than a date?
    epoch: datetime
    is_stale: bool  # it was saved by a program that writes 0 for every formula


def shared_strings(xml: bytes) -> list[str | None]:
    return [_text(item) for item in _Stream(xml, "*")]


def parse_sheet(xml: bytes, context: CellContext, label: str) -> Sheet:
    """Empty rows are left out, but for the first of each gap."""
    sheet, stream = Sheet(label, []), _Stream(xml, "*/{*}sheetData")
    number = last = cells = filled = 0
    for element in stream:
        previous, number = number, int(float(element.get("r") or number + 1))
        if number <= previous:
            raise ValueError(f"row {number} comes after row {previous}")
        if not (values := _values(element, context)):
            continue
        if number > last + 1 and last:
            sheet.rows.append(Row(last + 1, []))
        sheet.rows.append(Row(last := number, values))
        filled, cells = filled + 1, cells + len(values)
        if filled > limits.CSV_ROWS:
            raise InputError(f"{label}: it is past the limit of {limits.CSV_ROWS:,} rows")
        if cells > limits.SHEET_CELLS:
            raise _too_many_cells(label)
    for merged in stream.root.iterfind("*/{*}mergeCells/*"):
        left, top, right, bottom = range_boundaries(merged.attrib["ref"])
        sheet.merged.append((top, bottom, left - 1, right - 1))
        cells += (min(bottom, last) - min(top, last) + 1) * (right - left + 1)
        if cells > limits.SHEET_CELLS:
            raise _too_many_cells(label)
    return sheet


class _Stream:
    """The children of one element, each dropped once it has been seen."""

    def __init__(self, xml: bytes, path: str) -> None:
        builder = TreeBuilder()
        self.root = builder.start("document", {})
        self._xml, self._path, self._parser = xml, path, XMLParser(target=builder)

    def __iter__(self) -> Iterator[Element]:
        for start in range(0, len(self._xml), _CHUNK):
            self._parser.feed(self._xml[start : start + _CHUNK])
            if (parent := self.root.find(self._path)) is not None:
                yield from parent[:-1]  # the last may be incomplete
                del parent[:-1]
        self._parser.close()
        if (parent := self.root.find(self._path)) is not None:
            yield from parent


def _too_many_cells(label: str) -> InputError:
    return InputError(f"{label}: it is past the limit of {limits.SHEET_CELLS:,} cells")


def _values(row: Element, context: CellContext) -> list[Any]:
    """Up to the last cell that is not empty."""
    values: list[Any] = []
    column = 0
    for cell in row:
        place = cell.get("r")
        column = column_index_from_string(place.rstrip("0123456789")) if place else column + 1
        if not len(cell) or (value := _value(cell, context)) is None:
            continue
        if column <= len(values):
            raise ValueError(f"cell {place} is out of order")
        values += [None] * (column - 1 - len(values))
        values.append(value)
    return values


def _value(cell: Element, context: CellContext) -> Any:
    kind, saved, is_formula = cell.get("t"), None, False
    for part in cell:
        if part.tag.endswith("}v"):
            saved = part.text or ""
        elif part.tag.endswith("}f"):
            is_formula = True
        elif part.tag.endswith("}is"):
            return _text(part)
    if is_formula and (saved is None or (context.is_stale and saved in ("", "0"))):
        return _UNSAVED
    if not saved:
        return _UNSAVED if is_formula and kind != "str" else None
    if kind is None or kind == "n":
        number = int(saved) if saved.isdigit() else float(saved)
        style = cell.get("s", "0")
        return _moment(number, context, context.dates[style]) if style in context.dates else number
    if kind == "s":
        return context.strings[int(saved)]
    if kind == "e":
        return Broken(f"it holds the spreadsheet error {saved}")
    if kind == "b":
        return saved in ("1", "true")
    return from_ISO8601(saved) if kind == "d" else trimmed(unescape(saved))


def _moment(number: float, context: CellContext, is_span: bool) -> Any:
    try:
        return from_excel(number, context.epoch, timedelta=is_span)
    except (OverflowError, ValueError):
        return Broken(f"it is formatted as a date, which {number} cannot be")


def _text(item: Element) -> str | None:
    """Runs in different fonts are joined, and phonetic hints are left out."""
    plain = len(item) == 1 and item[0].tag.endswith("}t")
    parts = [item[0]] if plain else item.findall("{*}t") + item.findall("{*}r/{*}t")
    text = "".join(part.text or "" for part in parts)
    return trimmed(unescape(text) if "_x" in text else text)
