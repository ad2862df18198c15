"""A sheet with named columns, as rows of values in our units."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from gascvx.errors import InputError
from gascvx.io.tables import units
from gascvx.io.tables.misspellings import misspelt
from gascvx.io.tables.sheet import Broken, Grid, Row, Sheet, id_of, text_of
from gascvx.network.elements import Gas
from gascvx.network.table_columns import COLUMNS, folded
from gascvx.network.validation import Record, listing

_R = TypeVar("_R", bound=Record)
_YES = ("true", "yes", "y", "1", "wahr", "ja", "vrai")
_NO = ("false", "no", "n", "0", "falsch", "nein", "faux")
_TEXT = ("id", "word", "flag")
_ROWS_SEARCHED = 200
_END = r"\s*(\d+(?:\.\d+)?(?:e[+-]?\d+)?)\s*"
_RANGE = re.compile(rf"\[{_END}[,;]{_END}\]")  # [least, most], as a study writes it
_FOLDED = {table: {folded(name): name for name in names} for table, names in COLUMNS.items()}
# Words in a record's complaint, and the column that they point to.
_SUBJECTS = {
    "same node": "to",
    "pressure bounds": "pressure_min",
    "flow bounds": "flow_min",
    "ratio": "ratio_min",
    "pressure loss": "pressure_loss",
}


class _Column(NamedTuple):
    at: int
    unit: str


def column_name(table: str, header: Any) -> str | None:
    """The column that a header stands for. `pressure (min)` has no unit."""
    if not isinstance(header, str):
        return None
    name, unit = units.split_header(header)
    return _FOLDED[table].get(folded(name)) or _FOLDED[table].get(folded(name + unit))


class Table:
    """The known columns of a sheet. A misspelt one is refused, and any other makes a note."""

    def __init__(self, name: str, sheet: Sheet, required: tuple[str, ...], gas: Gas) -> None:
        self.name, self.label, self._required = name, sheet.label, required
        self._quantity: Mapping[str, str] = COLUMNS[name]
        self._grid = grid = Grid(sheet, self._header_at(sheet))
        self._columns: dict[str, _Column] = {}
        unknown = self._match_headers()
        self._take_row_of_units()
        if grid.body and grid.body[-1].is_total and self._is_no_element(grid.body[-1]):
            grid.body.pop()
        self.left_out = unknown + grid.require_headers()
        self._conversions = {}
        for column, (at, unit) in self._columns.items():
            try:
                self._conversions[column] = units.conversion(unit, self._quantity[column], gas)
            except InputError as error:
                raise grid.fault(grid.header, at, str(error)) from None
        if "final" in self._columns:
            self._read_ranges(self._columns["final"].at)
        numeric = (c.at for name, c in self._columns.items() if self._quantity[name] not in _TEXT)
        grid.settle_decimal_sign(numeric)

    def __len__(self) -> int:
        return len(self._grid.body)

    def __iter__(self) -> Iterator[tuple[Row, dict[str, Any]]]:
        """Each row, with the values of its cells that are not empty."""
        for row in self._grid.body:
            cells, width = row.cells, len(row.cells)
            values = {
                name: self._value(row, name, at)
                for name, (at, _) in self._columns.items()
                if at < width and cells[at] is not None
            }
            for name in self._required:
                if name not in values:
                    raise self.fault(row, name, "a value is missing")
            yield row, values

    def fault(self, row: Row, column: str, cause: str) -> InputError:
        """An error that names the file, the sheet, the row and the column."""
        if column in self._columns:
            return self._grid.fault(row, self._columns[column].at, cause)
        return InputError(f"{self.label}, row {row.number}, column {column!r} (absent): {cause}")

    def record(self, kind: type[_R], row: Row, values: dict[str, Any]) -> _R:
        """The checked record, or its complaint at the cell that it is about."""
        try:
            return kind.checked(values, "")
        except InputError as error:
            cause = str(error).removeprefix(": ")
        words = re.sub(r"'[^']*'", "", cause)  # an id may be any word
        subjects = _SUBJECTS | {name: name for name in self._quantity if name not in ("to", "id")}
        found = [
            (match.start(), name)
            for word, name in subjects.items()
            if name in self._quantity and (match := re.search(rf"\b{word}\b", words))
        ]
        raise self.fault(row, min(found)[1] if found else next(iter(self._columns)), cause)

    def _header_at(self, sheet: Sheet) -> int:
        """Of the first rows, the one with most known names: a title may have one too."""
        rows = sheet.rows[: 1 if sheet.is_frame else _ROWS_SEARCHED]
        counts = [len({column_name(self.name, c) for c in row.filled} - {None}) for row in rows]
        if not any(counts):
            names = listing(self._required or self._quantity)
            raise InputError(f"{sheet.label}: it has no row of headers, such as {names}")
        enough = min(max(counts), max(len(self._required) - 1, 2))
        return next(at for at, count in enumerate(counts) if count >= enough)

    def _match_headers(self) -> list[str]:
        grid, unknown = self._grid, {}
        for at, header in enumerate(grid.header.cells):
            if isinstance(header, Broken):
                raise grid.fault(grid.header, at, header.cause)
            if name := column_name(self.name, header):
                if name in self._columns:
                    raise grid.fault(grid.header, at, f"{name} has two columns")
                stem, unit = units.split_header(header)
                self._columns[name] = _Column(at, unit if folded(stem) == folded(name) else "")
            elif header is not None:
                unknown[at] = text_of(header)
        absent = [name for name in self._quantity if name not in self._columns]
        for at, header in unknown.items():
            if near := self._with_bare_unit(header, absent) or misspelt(
                units.split_header(header)[0], absent
            ):
                raise grid.fault(grid.header, at, f"unknown column (did you mean {near!r}?)")
        for name in self._required:
            if name in absent:
                others = f" (it has {listing(unknown.values())})" if unknown else ""
                raise self.fault(grid.header, name, f"the table needs this column{others}")
        return list(unknown.values())

    def _with_bare_unit(self, header: str, absent: list[str]) -> str | None:
        """`length [km]`, for `length_km` or `length in km`."""
        for name in absent:
            start = name.replace("_", "[ _]?")
            if match := re.fullmatch(rf"(?i){start}[\W_]+(?:in )?(.+)", header):
                for unit in (match[1], match[1].replace("_", "/")):
                    if units.is_unit(unit, self._quantity[name]):
                        return f"{name} [{unit}]"
        return None

    def _take_row_of_units(self) -> None:
        """Units may have a row of their own, right below the header."""
        if not self._grid.body:
            return
        row, found = self._grid.body[0], {}
        for name, (at, _) in self._columns.items():
            if self._quantity[name] in (*_TEXT, "coordinate") or (cell := row.cell(at)) is None:
                continue
            unit = cell[1:-1] if isinstance(cell, str) and cell[0] in "[(" else cell
            if not isinstance(unit, str) or unit == "1":
                return
            found[name] = unit
        stated = {name: unit for name, unit in found.items() if unit != "-"}
        if not found or not all(units.is_unit(u, self._quantity[n]) for n, u in stated.items()):
            return
        if "id" in self._columns and not self._is_label(row.cell(self._columns["id"].at)):
            return
        for name, unit in stated.items():
            at, above = self._columns[name]
            if above not in ("", unit):
                raise self.fault(row, name, f"this unit is not the header's, {above}")
            self._columns[name] = _Column(at, unit)
        del self._grid.body[0]

    def _read_ranges(self, at: int) -> None:
        for row in self._grid.body:
            if ends := _RANGE.fullmatch(str(row.cell(at))):
                row.cells[at] = tuple(map(float, ends.groups()))

    @staticmethod
    def _is_label(cell: Any) -> bool:
        return cell is None or str(cell).casefold().strip("[]()") in ("", "-", "unit", "units")

    def _is_no_element(self, row: Row) -> bool:
        """Then `Total` is no id."""
        filled = {name for name, (at, _) in self._columns.items() if row.cell(at) is not None}
        return not filled.issuperset(self._required) or filled >= {"supply", "demand"}

    def _value(self, row: Row, name: str, at: int) -> Any:
        grid, quantity = self._grid, self._quantity[name]
        if quantity == "flag":
            word = (id_of(cell := grid.value(row, at)) or str(cell)).casefold()
            if word not in _YES + _NO:
                raise grid.fault(row, at, f"{word!r:.60} should be yes or no")
            return word in _YES
        if quantity in _TEXT:
            return grid.id(row, at)
        factor, offset = self._conversions[name]
        if isinstance(ends := row.cell(at), tuple):
            return [end * factor for end in ends]
        return grid.number(row, at, per_cent=quantity == "share" and factor == 1) * factor + offset
