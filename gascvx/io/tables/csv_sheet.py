"""A CSV file as a sheet, whatever its delimiter and encoding."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice

from gascvx.errors import InputError
from gascvx.io.sources import Source, too_large
from gascvx.io.tables.csv_output import FORMULA_STARTS
from gascvx.io.tables.sheet import Broken, Row, Sheet, trimmed
from gascvx.io.text import decode
from gascvx.network import limits
from gascvx.network.validation import listing, naming

_DELIMITERS = ";\t|,"
_ROWS_SEARCHED = 200
_ERROR_VALUE = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_ESCAPED_STARTS = (*FORMULA_STARTS, "#")


def csv_sheet(source: Source, is_header: Callable[[str], object], ids: Iterable[str]) -> Sheet:
    """The delimiter is the one that gives a row with the most cells that are headers."""
    if len(data := source.data) > limits.CSV_BYTES:
        raise too_large(source.label, limits.CSV_BYTES)
    with naming(source.label):
        text = decode(data, ids=ids)
        if text.count("\n") > limits.CSV_ROWS:
            raise InputError(f"it is past the limit of {limits.CSV_ROWS:,} rows")
        if stated := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):  # Excel's own hint
            text, best = "\n" + text[stated.end() :], [stated[1]]
        else:
            scores = {sign: _most_headers(text, sign, is_header) for sign in _DELIMITERS}
            best = [sign for sign, score in scores.items() if score == max(scores.values())]
        rows = list(_rows(text, best[0]))
    sheet = Sheet(source.label, [], best[0] if len(best) == 1 else "")
    skipped = []
    for row in rows:
        if not _is_comment(row):
            sheet.rows.append(Row(row.number, list(map(_value, row.cells))))
        elif sheet.rows and len(row.filled) > 2:
            skipped.append(str(row.number))
    if skipped:
        sheet.notes.append(
            f"{source.name}: rows that begin with # are left out: {listing(skipped)}."
        )
    return sheet


def escaped(text: str) -> str:
    """An apostrophe keeps text from being a formula or a comment. Reading takes it off again."""
    return f"'{text}" if text.lstrip("'").startswith(_ESCAPED_STARTS) else text


def _value(cell: str | None) -> str | Broken | None:
    if cell and cell[0] == "#" and _ERROR_VALUE.fullmatch(cell):
        return Broken(f"it holds the spreadsheet error {cell}")
    return cell[1:] if cell and cell[0] == "'" and escaped(cell) != cell else cell


def _is_comment(row: Row) -> bool:
    """`#7,well,town` is a row whose id is `#7`."""
    if not (first := row.cells[0] or "").startswith(("#", "```")):
        return False
    return first.startswith("# ") or (len(row.filled) == 1 and not _ERROR_VALUE.fullmatch(first))


def _most_headers(text: str, delimiter: str, is_header: Callable[[str], object]) -> int:
    most = 0
    with suppress(InputError):  # quotes that this delimiter leaves open
        for row in islice(_rows(text[: 2**22], delimiter), _ROWS_SEARCHED):
            most = max(most, sum(bool(is_header(cell)) for cell in row.filled))
    return most


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line or (cells and "\n" in cells[-1]):
                _refuse_swallowed_rows(line, cells, delimiter)
            if cells:
                yield Row(line, list(map(trimmed, cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {line}: broken CSV: {error}") from None


def _refuse_swallowed_rows(line: int, cells: list[str], delimiter: str) -> None:
    """A remark may have several lines, but a quote that is never closed takes in whole rows."""
    for cell in cells:
        if any(rest.count(delimiter) >= max(len(cells) - 2, 2) for rest in cell.split("\n")[1:]):
            raise InputError(f"row {line}: broken CSV: a quotation mark is not closed")
