"""Where the table is in a CSV file: its delimiter, its header and its rows of numbers."""

import csv
import io
import re
from collections.abc import Callable
from typing import NamedTuple

from gascvx.errors import InputError
from gascvx.io.tables.csv_numbers import is_number
from gascvx.network import limits

IsNode = Callable[[str], object]

_TIME_WORDS = """t h hr time times hour hours period periods step timestep date datetime timestamp
    day index no nr zeit uhrzeit stunde tag datum periode heure hora ora uur tijd saat"""
_TIME_HEADERS = frozenset(_TIME_WORDS.split())
_TIME = re.compile(
    r"(\w{2,3}\.?,? )?\d{1,2}:\d\d.*|\d{1,4}([-/.])\d{1,2}\2\d{1,4}([ T].*)?"  # clocks and dates
    r"|\d{1,2}[- .]+[^\W\d]{3,9}[- .]+\d{2,4}|[^\W\d]{3,9} \d{1,2}, \d{4}"  # with a month's name
    r"|\d{1,2} ?(h(\d\d)?|am|pm|uhr)|\d{1,2} ?[-–] ?\d{1,2}",
    re.IGNORECASE,
)
# What stands where a number went wrong. In a first row it must not pass for a title, and be lost.
_SPOILT = re.compile(
    r"[-+]?(nan|inf|infinity)|#?n/?a|null|none|#.*[!?]|-|[-−+.,]?\d\S*|(\S+ |\D)?\d*[.,]\d+( \S+)?",
    re.IGNORECASE,
)
_COMMA_DECIMAL = r"[-−+]?(\d{1,3}(\.\d{3})+|\d+)(,\d+)?([eE][-+]?\d+)?( ?%)?"
_FACTOR = re.compile(r"fa[ck]tors?|demand|load|profile", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(total|sum|summe|gesamt|mean|average|mittelwert):?", re.IGNORECASE)


class Row(NamedTuple):
    """Trimmed cells, with the line on which they end."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Layout(NamedTuple):
    """A file with no header has one with no cells."""

    delimiter: str
    header: Row
    body: list[Row]


def find_layout(text: str, is_node: IsNode) -> Layout:
    """Find the table among titles, comments, empty rows and a row of totals."""
    if text.count("\n") > limits.CSV_ROWS:
        raise InputError(f"it is past the limit of {limits.CSV_ROWS:,} rows")
    if stated := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel's own hint
        return _layout("\n" + text[stated.end() :], stated[1], is_node)
    # The rows of numbers decide, and the last is surely one: a title may hold any sign.
    lines = [line for line in text.split("\n") if re.search(r"\d", line) and line[0] != "#"]
    if not lines:
        raise InputError("it holds no numbers")
    for delimiter in ";\t|":
        if sum(delimiter in line for line in lines) > len(lines) / 2 or delimiter in lines[-1]:
            return _layout(text, delimiter, is_node)
    split = _layout(text, ",", is_node)
    if _commas_are_decimal(text, split, is_node):
        return _layout(text, ";", is_node)
    _refuse_split_numbers(split, is_node)
    return split


def row_below_header(text: str, layout: Layout) -> list[str]:
    """The cells between the header and the numbers, which may be units."""
    between = text.split("\n")[layout.header.line : layout.body[0].line - 1]
    rows = _rows("\n".join(between), layout.delimiter) if layout.header.cells else []
    return rows[0].cells if rows else []


def is_time(text: str) -> bool:
    """Does this look like a date or a time of day?"""
    return bool(_TIME.fullmatch(text))


def is_time_header(header: str) -> bool:
    """Such as `Hour`, `Gas day` or `time (UTC)`."""
    words = re.findall(r"[^\W_]+", header.casefold().removeprefix("gas"))
    return header == "#" or (bool(words) and words[0] in _TIME_HEADERS)


def counts_up(texts: list[str]) -> bool:
    """0, 1, 2, … or 1, 2, 3, …"""
    numbers = [text.lstrip("0") or "0" for text in texts if text]
    return any(numbers == [str(first + n) for n in range(len(texts))] for first in (0, 1))


def _commas_are_decimal(text: str, split: Layout, is_node: IsNode) -> bool:
    """Is `1,05` one number or two columns? A header says, or else the numbers may."""
    lines, body = text.split("\n"), split.body
    texts = [lines[row.line - 1].strip() for row in body]
    if not all(re.fullmatch(_COMMA_DECIMAL, text) for text in texts):
        return False
    if all(len(row.cells) == 1 for row in body):
        return False
    # A title has a space after its comma, and a row of headers seldom does.
    tight = ", " not in lines[split.header.line - 1] and len(split.header.filled) == 2
    if len(split.header.cells) == 2 and (tight or _names_columns(split.header, is_node)):
        return False
    if all(len(row.cells) == 2 for row in body) and counts_up([row.cells[0] for row in body]):
        if len(split.header.cells) == 2:
            return False
        if not split.header.cells or len(body) > 2:
            raise InputError(
                f"line {body[0].line}: {texts[0]!r} may be one number with a decimal comma, or a "
                "period and a factor: add a header such as 'factor' or 'hour,factor'"
            )
    return True


def _refuse_split_numbers(layout: Layout, is_node: IsNode) -> None:
    """Under `hour,factor`, the row `1,0,8` holds no factor of 0, and none of 8."""
    width = len(layout.header.cells)
    if width < 2 or not _names_columns(layout.header, is_node):
        return
    for row in layout.body:
        if any(cell.isdigit() for cell in row.cells[width:]):
            raise InputError(
                f"line {row.line}: it has more cells than the header on line {layout.header.line}: "
                "between commas, write numbers with a decimal point"
            )


def _layout(text: str, delimiter: str, is_node: IsNode) -> Layout:
    rows = _rows(text, delimiter)
    if len(rows) > 1 and _TOTAL.fullmatch(rows[-1].filled[0]):
        rows.pop()
    start = _first_of_body(rows, is_node)
    if start == len(rows):
        raise InputError("it holds no row of numbers")
    # A row of units may stand between the node ids and the numbers.
    above = rows[max(start - 2, 0) : start][::-1]
    named = [row for row in above if any(map(is_node, row.filled))]
    layout = Layout(delimiter, (named or above or [Row(0, [])])[0], rows[start:])
    _refuse_empty_cell(text, layout, is_node)
    return layout


def _refuse_empty_cell(text: str, layout: Layout, is_node: IsNode) -> None:
    """In a lone column, CSV writers mark a missing value as `""`, unlike an empty line."""
    if any(len(row.cells) > 1 for row in layout.body):
        return
    first, last = layout.header.line, layout.body[-1].line
    if layout.header.cells and not _is_plainly_header(layout.header, is_node):
        first = layout.body[0].line  # a title may have an empty row below it
    for line, content in enumerate(text.split("\n")[first:last], first + 1):
        if content == '""':
            raise InputError(f"line {line}: a value is missing")


def _rows(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != " ")
    try:
        rows = [Row(reader.line_num, [_trim(cell) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: broken CSV: {error}") from None
    return [row for row in rows if row.filled and not re.match(r"# |#[^!?/]+$", row.cells[0])]


def _trim(cell: str) -> str:
    return cell.replace("\u200b", "").replace("\ufeff", "").strip()


def _first_of_body(rows: list[Row], is_node: IsNode) -> int:
    """The first row that opens with a number or a time, and any labelled numbers right above."""
    openings = (at for at, row in enumerate(rows) if _opens_with_data(row, is_node))
    start = next(openings, len(rows))
    if start + 1 < len(rows) and _is_plainly_header(rows[start + 1], is_node):
        start = next(openings, len(rows))  # that was a title, such as `2024` or `Version 1.2`
    while start > 0 and _has_labelled_numbers(rows[start - 1], is_node):
        if start < len(rows) and _heads_times(rows[start - 1], rows[start]):
            break
        start -= 1
    if start == len(rows):
        return start
    ids = rows[start].filled  # in a matgas network they are numbers too
    headed = start > 0 and _names_columns(rows[start - 1], is_node)
    if len(set(ids)) == len(ids) > 1 and all(map(is_node, ids)) and not headed:
        return start + 1
    return start


def _heads_times(row: Row, below: Row) -> bool:
    """Above hours or dates, `hour,2026` is a header and not a value of 2026."""
    label, time = row.filled[0], below.filled[0]
    return is_time_header(label) and label.isalpha() and (is_number(time) or is_time(time))


def _is_plainly_header(row: Row, is_node: IsNode) -> bool:
    return not _opens_with_data(row, is_node) and all(
        is_node(cell) or is_time_header(cell) or _FACTOR.fullmatch(cell) for cell in row.filled
    )


def _opens_with_data(row: Row, is_node: IsNode) -> bool:
    first, *rest = row.filled
    if is_time(first):
        return bool(rest)  # a date alone is a title
    if is_number(first):
        return True
    if first == "-" and not any(map(is_number, rest)) and not all(map(_SPOILT.fullmatch, rest)):
        return False  # a row of units, such as `-,EUR,EUR`
    return bool(_SPOILT.fullmatch(first)) and not is_node(first) and not is_time_header(first)


def _has_labelled_numbers(row: Row, is_node: IsNode) -> bool:
    numbers = [cell for cell in row.filled[1:] if is_number(cell)]
    label = row.filled[0]
    heads = is_time_header(label) and not any(character.isdigit() for character in label)
    return bool(numbers) and not (heads and all(map(is_node, numbers)))


def _names_columns(row: Row, is_node: IsNode) -> bool:
    return any(is_time_header(cell) or is_node(cell) for cell in row.filled)
