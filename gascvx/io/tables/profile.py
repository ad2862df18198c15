"""Demand profiles in CSV files, as spreadsheets save them.

A file has one column of factors, one column for each node under a header of ids, or a row for each
time and node. Around that there may be a title, empty rows and columns, and times and remarks.
"""

from collections.abc import Iterable

from gascvx.errors import InputError
from gascvx.io.tables.csv_columns import Names, columns_of, value_columns
from gascvx.io.tables.csv_layout import Layout, find_layout
from gascvx.io.tables.csv_numbers import read_numbers
from gascvx.io.tables.long_table import label_column, widened
from gascvx.io.text import decode
from gascvx.network.validation import suggestion


def parse_profile(data: bytes, nodes: Iterable[str]) -> list[float] | dict[str, list[float]]:
    """The factors of all exits, or of each node that the header names."""
    names = Names(nodes)
    return values_of(find_layout(decode(data, ids=names.ids), names.match), names)


def values_of(layout: Layout, names: Names) -> list[float] | dict[str, list[float]]:
    delimiter, header, body = layout
    every = columns_of(header, body)
    labels = label_column(every, names)
    columns = widened(every, labels, names) if labels else value_columns(every, names)
    numbers = read_numbers([column.cells for column in columns], delimiter)
    ids = [names.match(column.header) for column in columns]
    if len(columns) == 1 and ids[0] is None:
        if near := names.nearly(columns[0].header):
            raise InputError(
                f"the header {columns[0].header!r} is not a node{near}: write the id alone, "
                "or 'factor' for a profile of all exits"
            )
        return numbers[0]
    profile = {}
    for column, id, factors in zip(columns, ids, numbers, strict=True):
        if not column.header:
            raise InputError(
                f"line {body[0].line}: there are {len(columns)} columns of numbers, and not all "
                "have a node id above them: add a header, or keep one column"
            )
        if id is None:
            raise InputError(
                f"line {header.line}: column {column.header!r} is not a node of the network"
                f"{suggestion(column.header, names.ids)}; several columns need a node id each"
            )
        if id in profile:
            raise InputError(f"line {header.line}: node {id!r} has two columns")
        profile[id] = factors
    return profile
