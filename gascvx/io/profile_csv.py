"""Demand profiles in CSV files, as spreadsheets save them.

A file has one column of factors, or one for each node under a header of ids. Around that there may
be a title, empty rows and columns, and a column that tells the time.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from gascvx.errors import InputError
from gascvx.io.csv_numbers import is_number, read_numbers
from gascvx.io.text import decode
from gascvx.network.validation import listing, suggestion

_TIME_WORDS = """t h hr time times hour hours period periods step timestep date datetime timestamp
    day index no nr zeit uhrzeit stunde datum periode heure hora ora uur tijd saat"""
_TIME_HEADERS = frozenset(_TIME_WORDS.split())
_TIME = re.compile(
    r".*\d:\d\d.*|\d{1,4}([-/.])\d{1,2}\1\d{1,4}.*|\d{1,2} ?(h(\d\d)?|am|pm|uhr)|[thp] ?\d+"
    r"|\d{1,2} ?[-–] ?\d{1,2}|\d{1,2}[- .]+[^\W\d]{3,9}[- .]+\d{2,4}|[^\W\d]{3,9} \d{1,2}, \d{4}",
    re.IGNORECASE,
)
_NOT_A_NUMBER = re.compile(r"[-+]?(nan|inf|infinity)|n/?a|null|none|#.*[!?]|#n/a|-", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"\d+(,\d+)?")


class _Row(NamedTuple):
    line: int
    cells: list[str]


class _Column(NamedTuple):
    header: str
    cells: list[tuple[int, str]]  # with their lines


def parse_profile(data: bytes, nodes: Iterable[str]) -> list[float] | dict[str, list[float]]:
    """The factors of all exits, or of each node that the header names."""
    names = _Names(nodes)
    rows, delimiter = _split(decode(data), names)
    header, body = _header_and_body(rows, names)
    columns = _without_time(_columns(header, body), names)
    numbers = read_numbers([column.cells for column in columns], delimiter)
    ids = [names.match(column.header) for column in columns]
    if len(columns) == 1 and ids[0] is None:
        if near := names.nearly(columns[0].header):
            raise InputError(f"the header {columns[0].header!r} is no node{near}")
        return numbers[0]
    profile = {}
    for column, id, factors in zip(columns, ids, numbers, strict=True):
        if not column.header:
            raise InputError(
                f"line {body[0].line}: there are {len(columns)} columns of numbers, and not all "
                "have a node id above them: add a header, or keep one column of factors"
            )
        if id is None:
            raise InputError(
                f"line {header.line}: column {column.header!r} is no node of the network"
                f"{suggestion(column.header, names.ids)}; several columns need a node id each"
            )
        if id in profile:
            raise InputError(f"line {header.line}: node {id!r} has two columns")
        profile[id] = factors
    return profile


class _Names:
    """Node ids, found whatever their letter case and however their accents are composed."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = dict.fromkeys(ids)
        self._folded: dict[str, list[str]] = {}
        for id in self.ids:
            self._folded.setdefault(_fold(id), []).append(id)

    def match(self, header: str) -> str | None:
        if header in self.ids:
            return header
        found = self._folded.get(_fold(header), [])
        if len(found) > 1:
            raise InputError(f"column {header!r} could be any of the nodes {listing(found)}")
        return found[0] if found else None

    def nearly(self, header: str) -> str:
        """A hint where a lone header looks like a mistyped id, and not like `factor`."""
        numbered = any(character.isdigit() for character in header) or not header.isascii()
        return suggestion(header, self.ids, cutoff=0.7 if numbered else 0.85)


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _split(text: str, names: _Names) -> tuple[list[_Row], str]:
    if stated := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel's own hint
        return _rows("\n" + text[stated.end() :], stated[1]), stated[1]
    # The rows of numbers decide, and the last is surely one: a title may hold any sign.
    lines = [line for line in text.split("\n") if re.search(r"\d", line) and line[0] != "#"]
    if not lines:
        raise InputError("it holds no factors")
    for delimiter in ";\t|":
        if sum(delimiter in line for line in lines) > len(lines) / 2 or delimiter in lines[-1]:
            return _rows(text, delimiter), delimiter
    whole, split = _rows(text, ";"), _rows(text, ",")
    return (whole, ";") if _commas_are_decimal(whole, split, names) else (split, ",")


def _commas_are_decimal(whole: list[_Row], split: list[_Row], names: _Names) -> bool:
    """Is `1,05` one number or two columns? A header says, or else the numbers may."""
    header, body = _header_and_body(split, names)
    texts = [row.cells[0] for row in whole if row.line >= body[0].line]
    if not all(_DECIMAL_COMMA.fullmatch(text) for text in texts):
        return False
    if any(len(row.cells) == 1 for row in body):
        return True
    if header.cells:
        return len(header.cells) != 2 or not _names_a_column(header.cells, names)
    if _counts_up([row.cells[0] for row in body]):
        raise InputError(
            f"line {body[0].line}: {texts[0]!r} may be one number with a decimal comma, or a "
            "period and a factor: add a header such as 'factor' or 'hour,factor'"
        )
    return True


def _rows(text: str, delimiter: str) -> list[_Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [_Row(reader.line_num, [_trim(cell) for cell in cells]) for cells in reader]
    except (csv.Error, ValueError) as error:
        raise InputError(f"line {reader.line_num}: broken CSV: {error}") from None
    return [row for row in rows if any(row.cells) and not re.match(r"#( |#|$)", row.cells[0])]


def _trim(cell: str) -> str:
    return cell.replace("\u200b", "").replace("\ufeff", "").strip()


def _header_and_body(rows: list[_Row], names: _Names) -> tuple[_Row, list[_Row]]:
    """The body starts at the first row of numbers. What stands right above it is the header."""
    for index, row in enumerate(rows):
        filled = [cell for cell in row.cells if cell]
        if not _is_data(filled):
            continue
        if len(filled) > 1 and all(cell in names.ids for cell in filled):  # ids that are numbers
            above = rows[index - 1].cells if index else []
            if len(set(filled)) == len(filled) and not _names_a_column(above, names):
                return row, _some(rows[index + 1 :])
        return rows[index - 1] if index else _Row(0, []), rows[index:]
    return _Row(0, []), _some([])


def _some(body: list[_Row]) -> list[_Row]:
    if not body:
        raise InputError("it holds no row of factors")
    return body


def _is_data(cells: list[str]) -> bool:
    """A faulty first row must count as data, or it would pass for a title and be lost."""
    if _is_time_header(cells[0]):
        return False
    if len(cells) == 1:
        return bool(_NOT_A_NUMBER.fullmatch(cells[0]) or re.fullmatch(r"[-−+.,]?\d\S*", cells[0]))
    first = cells[0]
    return bool(is_number(first) or _TIME.fullmatch(first)) and (
        any(map(is_number, cells[1:])) or bool(_NOT_A_NUMBER.fullmatch(cells[1]))
    )


def _names_a_column(cells: list[str], names: _Names) -> bool:
    return any(not cell or _is_time_header(cell) or names.match(cell) for cell in cells)


def _is_time_header(header: str) -> bool:
    words = re.findall(r"[^\W_]+", header.casefold())
    return header == "#" or (bool(words) and words[0] in _TIME_HEADERS)


def _columns(header: _Row, body: list[_Row]) -> list[_Column]:
    width = max(len(row.cells) for row in (header, *body))
    if width * len(body) > 4 * sum(len(row.cells) for row in body) + 1000:
        raise InputError("its rows differ widely in length")

    def cell(row: _Row, index: int) -> str:
        return row.cells[index] if index < len(row.cells) else ""

    columns = [
        _Column(cell(header, index), [(row.line, cell(row, index)) for row in body])
        for index in range(width)
    ]
    return [column for column in columns if any(text for _, text in column.cells)]


def _without_time(columns: list[_Column], names: _Names) -> list[_Column]:
    """Drop the columns that tell the time: by their header, their look, or their counting up."""
    kept: list[_Column] = []
    for index, column in enumerate(columns):
        texts = [text for _, text in column.cells]
        if names.match(column.header) or (index == len(columns) - 1 and not kept):
            kept.append(column)
        elif _is_time_header(column.header) or all(map(_TIME.fullmatch, texts)):
            _require_order(column)
        elif kept or not _counts_up(texts):
            kept.append(column)
    return kept


def _counts_up(texts: list[str]) -> bool:
    return any(texts == [str(n) for n in range(first, first + len(texts))] for first in (0, 1))


def _require_order(time: _Column) -> None:
    """Rows are taken as they stand, so periods that are numbered must not run backwards."""
    if not all(text.isascii() and text.isdigit() and len(text) < 10 for _, text in time.cells):
        return
    steps = [(line, int(before), int(now)) for (_, before), (line, now) in pairwise(time.cells)]
    for line, before, now in steps:
        if now < before and now > 1:  # a fall to 0 or 1 is a new day
            raise InputError(
                f"line {line}: {time.header} {now} comes after {before}: sort the rows"
            )
