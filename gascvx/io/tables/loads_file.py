"""The CSV file that a study names as its `loads`: a profile's layout, with units of flow."""

from collections.abc import Iterable

from gascvx.errors import InputError
from gascvx.io.tables import units
from gascvx.io.tables.csv_columns import Column, Names, columns_of
from gascvx.io.tables.csv_layout import find_layout, row_below_header
from gascvx.io.tables.profile import values_of
from gascvx.io.text import decode
from gascvx.network.elements import Gas
from gascvx.network.validation import listing, naming


class _NamesWithUnits(Names):
    def match(self, header: str) -> str | None:
        name, unit = units.split_header(header)
        return super().match(header) or (super().match(name) if _is_rate(unit) else None)


def parse_loads(data: bytes, nodes: Iterable[str], gas: Gas) -> dict[str, list[float]]:
    """The flows of each node that the file names, in 1000 m³/h."""
    names = _NamesWithUnits(nodes)
    text = decode(data, ids=names.ids)
    layout = find_layout(text, names.match)
    loads = values_of(layout, names)
    if not isinstance(loads, dict):
        raise InputError(
            "its column has no node id above it: add one, or give factors on all exits as profile"
        )
    below = dict(enumerate(row_below_header(text, layout)))
    factors: dict[str | None, float] = {}  # a column that is no node's gives the unit of all
    for at, column in enumerate(columns_of(layout.header, layout.body)):
        node = names.match(column.header)
        with naming(f"column {column.header!r}"):
            if unit := _unit(column, below.get(at, ""), names):
                factors[node] = units.conversion(unit, "flow", gas)[0]
    usual = factors.get(None, 1.0)
    return {id: [flow * factors.get(id, usual) for flow in flows] for id, flows in loads.items()}


def _unit(column: Column, below: str, names: Names) -> str | None:
    """A unit stands in the header, in a row below it, or in every cell of a column."""
    if column.tells_time and not names.match(column.header):
        return None
    stated = ["" if column.header in names.ids else units.split_header(column.header)[1]]
    stated.append(below[1:-1] if below.startswith(("[", "(")) else below)
    if all(units.is_unit(text, "flow") for text in set(column.texts)):
        stated += column.texts
    found = dict.fromkeys(filter(_is_rate, stated))
    if len(found) > 1:
        raise InputError(f"it has several units, {listing(found)}: keep one")
    return next(iter(found), None)


def _is_rate(text: str) -> bool:
    """An unknown one, such as GWh/d, must be refused and not taken for a remark."""
    return "/" in text or units.is_unit(text, "flow")
