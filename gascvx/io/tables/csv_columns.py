"""The columns of a CSV file over time, and which of them hold its values."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from gascvx.errors import InputError
from gascvx.io.tables.csv_layout import Row, counts_up, is_time, is_time_header
from gascvx.io.tables.csv_numbers import is_number
from gascvx.network.validation import listing, suggestion


class Column(NamedTuple):
    header: str
    cells: list[tuple[int, str]]  # with their lines

    @property
    def texts(self) -> list[str]:
        return [text for _, text in self.cells]

    @property
    def tells_time(self) -> bool:
        return is_time_header(self.header) or counts_up(self.texts) or is_time(self.cells[0][1])


class Names:
    """Node ids or headers, found in any letter case and however their accents are composed."""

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
        """A hint where a lone header holds an id, or looks like a mistyped one."""
        words = _words(header)
        for id in self.ids:
            if _words(id).strip() and _words(id) in words:
                return f" (did you mean {id!r}?)"
        numbered = any(character.isdigit() for character in header) or not header.isascii()
        return suggestion(header, self.ids, cutoff=0.7 if numbered else 0.85)


def _words(name: str) -> str:
    """With a space around each word, so that `in` finds whole words only."""
    return " ".join(["", *re.findall(r"[^\W_]+", _fold(name)), ""])


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def columns_of(header: Row, body: list[Row]) -> list[Column]:
    width = max(len(row.cells) for row in (header, *body))
    if width * len(body) > 4 * sum(len(row.cells) for row in body) + 1000:
        raise InputError("its rows differ widely in length")

    def cell(row: Row, index: int) -> str:
        return row.cells[index] if index < len(row.cells) else ""

    return [
        Column(cell(header, index), [(row.line, cell(row, index)) for row in body])
        for index in range(width)
    ]


def value_columns(columns: list[Column], names: Names) -> list[Column]:
    """Those under one of the names, and any other with numbers that do not tell the time."""
    numeric = [c for c in columns if names.match(c.header) or any(map(is_number, c.texts))]
    alone = sum(any(column.texts) or bool(column.header) for column in columns) == 1
    kept: list[Column] = []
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
        raise InputError(f"it has no column of numbers: line {line} ends in {text!r:.60}")
    return kept


def _follows_time(column: Column, columns: list[Column]) -> bool:
    """Then even 1, 2, 3 are values."""
    return any(other.tells_time for other in columns if other is not column)


def _require_order(time: Column) -> None:
    """Rows are taken as they stand, so periods that are numbered must not run backwards."""
    if not all(text.isascii() and text.isdigit() and len(text) < 10 for _, text in time.cells):
        return
    steps = [(line, int(before), int(now)) for (_, before), (line, now) in pairwise(time.cells)]
    for line, before, now in steps:
        if now < before and now > 1:  # a fall to 0 or 1 is a new day
            raise InputError(
                f"line {line}: {time.header} {now} comes after {before}: sort the rows"
            )
