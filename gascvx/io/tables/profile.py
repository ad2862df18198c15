"""Demand profiles in CSV files, as spreadsheets save them.

A file has one column of factors, or one for each node under a header of ids. Around that there may
be a title, empty rows and columns, a column that tells the time, and one of remarks.
"""

import unicodedata
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from gascvx.errors import InputError
from gascvx.io.tables.csv_layout import Row, counts_up, find_layout, is_time, is_time_header
from gascvx.io.tables.csv_numbers import is_number, read_numbers
from gascvx.io.text import decode
from gascvx.network.validation import listing, suggestion


class _Column(NamedTuple):
    header: str
    cells: list[tuple[int, str]]  # with their lines

    @property
    def texts(self) -> list[str]:
        return [text for _, text in self.cells]


def parse_profile(data: bytes, nodes: Iterable[str]) -> list[float] | dict[str, list[float]]:
    """The factors of all exits, or of each node that the header names."""
    names = _Names(nodes)
    delimiter, header, body = find_layout(decode(data, ids=names.ids), names.match)
    columns = _factor_columns(_columns(header, body), names)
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


def _columns(header: Row, body: list[Row]) -> list[_Column]:
    width = max(len(row.cells) for row in (header, *body))
    if width * len(body) > 4 * sum(len(row.cells) for row in body) + 1000:
        raise InputError("its rows differ widely in length")

    def cell(row: Row, index: int) -> str:
        return row.cells[index] if index < len(row.cells) else ""

    return [
        _Column(cell(header, index), [(row.line, cell(row, index)) for row in body])
        for index in range(width)
    ]


def _factor_columns(columns: list[_Column], names: _Names) -> list[_Column]:
    """Those under a node's id, and any other with numbers that do not tell the time."""
    numeric = [c for c in columns if names.match(c.header) or any(map(is_number, c.texts))]
    alone = sum(any(column.texts) or bool(column.header) for column in columns) == 1
    kept: list[_Column] = []
    for column in numeric:
        counting = counts_up(column.texts)
        last_hope = column is numeric[-1] and not kept and not counting
        if names.match(column.header) or (alone and not is_time_header(column.header)):
            kept.append(column)
        elif is_time_header(column.header) and not (last_hope and (alone or len(numeric) > 1)):
            _require_order(column)
        elif kept or not counting or (column is numeric[-1] and _follows_time(column, columns)):
            kept.append(column)
    if not kept:
        texts = (cell for column in columns[::-1] for cell in column.cells if cell[1])
        line, text = next(texts)
        raise InputError(f"it has no column of factors: line {line} ends in {text!r:.60}")
    return kept


def _follows_time(column: _Column, columns: list[_Column]) -> bool:
    """Then even 1, 2, 3 are factors."""
    return any(
        is_time_header(other.header) or counts_up(other.texts) or is_time(other.texts[0])
        for other in columns
        if other is not column
    )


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
