"""A grid of cells, from a workbook, a CSV file or a DataFrame, and the names of its places."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gascvx.errors import InputError
from gascvx.io.tables.csv_numbers import decimal_sign, to_float
from gascvx.network.validation import as_id

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt):?", re.IGNORECASE)
_INVISIBLE = str.maketrans({"\u200b": "", "\ufeff": "", "\u00a0": " "})
_WHOLE = re.compile(r"(-?[0-9]+)[.,]00?")


@dataclass(frozen=True)
class Broken:
    """A cell with no usable value. It is an error only where it is read."""

    cause: str


class Row(NamedTuple):
    """An empty cell is None, and text is trimmed."""

    number: Any  # as the user sees it: a line, a row or a DataFrame's label
    cells: list[Any]

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else None

    @property
    def filled(self) -> list[Any]:
        return [cell for cell in self.cells if cell is not None]

    @property
    def is_total(self) -> bool:
        first = next(iter(self.filled), None)
        return isinstance(first, str) and bool(_TOTAL.fullmatch(first))


@dataclass
class Sheet:
    """`merged` holds the first and last row, and the first and last column, of merged cells."""

    label: str
    rows: list[Row]
    delimiter: str = ""
    is_frame: bool = False  # its first row is its header, and its cells have no letters
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Grid:
    """The rows below a header, whose cells are read as ids and numbers."""

    def __init__(self, sheet: Sheet, header_at: int) -> None:
        self.sheet, self.header = sheet, sheet.rows[header_at]
        self.body = [
            row for row in sheet.rows[header_at + 1 :] if row.cells.count(None) < len(row.cells)
        ]
        self._numbers: dict[str, float] = {}  # by their text
        self._spread_merged()

    def place(self, row: Row, column: int) -> str:
        """Such as `row 5, column 'length' (cell D5)`."""
        name = self.header.cell(column)
        called = letters(column) if name is None else f"{text_of(name)!r:.60}"
        if not self.sheet.is_frame:
            return f"row {row.number}, column {called} (cell {letters(column)}{row.number})"
        return f"column {called}" if row is self.header else f"row {row.number}, column {called}"

    def fault(self, row: Row, column: int, cause: str) -> InputError:
        return InputError(f"{self.sheet.label}, {self.place(row, column)}: {cause}")

    def settle_decimal_sign(self, columns: Iterable[int]) -> None:
        """Find the one sign with which all the text in these columns reads as numbers."""
        wanted = list(columns)
        places: dict[str, tuple[Row, int]] = {}
        for row in self.body:
            cells, width = row.cells, len(row.cells)
            for column in wanted:
                if column < width and type(cell := cells[column]) is str and cell not in places:
                    places[cell] = row, column
        texts = [(place, text) for text, place in places.items()]
        try:
            sign = decimal_sign(texts, self.sheet.delimiter, lambda at: self.place(*at))
        except InputError as error:
            raise InputError(f"{self.sheet.label}, {error}") from None
        self._numbers = {text: to_float(text, sign) for text in places}

    def value(self, row: Row, column: int) -> Any:
        if isinstance(cell := row.cell(column), Broken):
            raise self.fault(row, column, cell.cause)
        return cell

    def number(self, row: Row, column: int, *, per_cent: bool = False) -> float:
        cell = row.cell(column)
        if type(cell) is str and (per_cent or cell[-1] != "%"):
            number = self._numbers[cell]
        elif type(cell) in (int, float):
            number = float(cell) if abs(cell) < 1e300 else math.inf
        elif self.value(row, column) is None:
            raise self.fault(row, column, "a value is missing")
        else:
            raise self.fault(row, column, f"{text_of(cell)!r:.60} is not a number")
        if not math.isfinite(number):
            raise self.fault(row, column, "a number must be finite: leave it out for no limit")
        return number

    def id(self, row: Row, column: int) -> str:
        if (id := id_of(cell := row.cell(column))) is None:
            self.value(row, column)
            raise self.fault(row, column, f"{text_of(cell)!r:.60} is not an id: make it text")
        return id

    def require_headers(self) -> list[str]:
        """Refuse what looks like a number that a comma has split. Name other stray columns."""
        width = max((at + 1 for at, cell in enumerate(self.header.cells) if cell is not None))
        stray: set[int] = set()
        gaps = [at for at in range(width) if self.header.cell(at) is None]
        for row in self.body:
            for column in (*gaps, *range(width, len(row.cells))):
                if (cell := row.cell(column)) is None:
                    continue
                if column >= width and self.sheet.delimiter == "," and str(cell).isdigit():
                    cause = "this cell has no header: between commas, write a decimal point"
                    raise self.fault(row, column, cause)
                stray.add(column)
        return [f"{letters(column)} (no header)" for column in sorted(stray)]

    def _spread_merged(self) -> None:
        """A merged cell shows its value in all its rows and columns, but stores it in the first."""
        rows = {row.number: row for row in self.body} if self.sheet.merged else {}
        width = len(self.header.cells)
        for top, bottom, left, right in self.sheet.merged:
            if top not in rows or (value := rows[top].cell(left)) is None:
                continue
            last = left if isinstance(value, str) else right  # a remark may run across the sheet
            for number in range(top, min(bottom, self.body[-1].number) + 1):
                if (row := rows.get(number)) is not None:
                    row.cells.extend([None] * (width - len(row.cells)))
                    for column in range(left, min(last + 1, width)):
                        row.cells[column] = value


def trimmed(text: str) -> str | None:
    """Without what cannot be seen, as in text that was copied from a web page."""
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip() or None


def id_of(cell: Any) -> str | None:
    """7, 7.0 and "7.0" are "7". A date or a truth value is no id."""
    if isinstance(cell, str):
        return whole[1] if (whole := _WHOLE.fullmatch(cell)) else cell
    return id if isinstance(id := as_id(cell), str) else None


def text_of(cell: Any) -> str:
    return cell.cause if isinstance(cell, Broken) else str(as_id(cell))


def letters(column: int) -> str:
    """A spreadsheet's name for a column, where 0 is A."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
