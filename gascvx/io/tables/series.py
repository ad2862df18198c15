"""One column of a CSV file as a series, such as a price by period. It is read as a profile is."""

from gascvx.errors import InputError
from gascvx.io.tables.csv_columns import Column, Names, columns_of, value_columns
from gascvx.io.tables.csv_layout import find_layout
from gascvx.io.tables.csv_numbers import is_number, read_numbers
from gascvx.io.tables.long_table import label_column
from gascvx.io.tables.units import is_foreign, split_header
from gascvx.io.text import decode
from gascvx.network.validation import listing, suggestion


def parse_series(data: bytes, column: str | None = None) -> list[float]:
    """The values under the header `column`, or those of the file's only column of values."""
    names = Names([] if column is None else [column])
    text = decode(data, ids=names.ids)
    delimiter, header, body = find_layout(text, names.match)
    every = columns_of(header, body)
    if len(every) == 1 and "," in every[0].header and column is None and delimiter not in text:
        raise InputError(
            f"line {header.line}: {every[0].header!r:.60} may be the headers of two columns, or a "
            'title above numbers with decimal commas: name the column with column = "…"'
        )
    if (labels := label_column(every, Names(()))) and len(set(labels.texts)) > 1:
        raise InputError(
            f"it has rows for each of {listing(dict.fromkeys(labels.texts))}: "
            "give a row for each period, and a column for each series"
        )
    columns = value_columns(every, names)
    chosen = _only(columns) if column is None else _named(every, column, names)
    if is_foreign(unit := split_header(chosen.header)[1]):
        raise InputError(
            f"column {chosen.header!r:.60} is in {unit}, but a series is not converted: "
            "give pressures in bar absolute, and flows in 1000 m³/h"
        )
    # The other columns may show whether 1.250 has a decimal point.
    others = [
        cell
        for other in columns
        if other is not chosen
        for cell in other.cells
        if is_number(cell[1])
    ]
    return read_numbers([chosen.cells, others], delimiter, signed=True)[0]


def _only(columns: list[Column]) -> Column:
    if len(columns) > 1:
        headers = listing(repr(column.header) for column in columns if column.header)
        advice = (
            f"name one of {headers} with column"
            if headers
            else "add a header, and name one with column"
        )
        raise InputError(f'it has {len(columns)} columns of numbers: {advice} = "…"')
    return columns[0]


def _named(columns: list[Column], name: str, names: Names) -> Column:
    found = [column for column in columns if column.header == name]
    found = found or [column for column in columns if names.match(column.header)]
    if len(found) > 1:
        raise InputError(f"it has {len(found)} columns named {name!r}")
    if not found:
        headers = [column.header for column in columns if column.header]
        known = (
            f"its columns are {listing(map(repr, headers), 12)}" if headers else "it has no header"
        )
        raise InputError(f"it has no column {name!r}{suggestion(name, headers)}: {known}")
    return found[0]
