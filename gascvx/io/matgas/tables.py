"""The tables of a matgas file as rows with named columns, as GasModels.jl lays them out."""

import math
import re
from dataclasses import dataclass, field

from gascvx.errors import InputError
from gascvx.io.matgas.matlab import Table
from gascvx.io.text import number

_ENDS = "id fr_junction to_junction"
_WITHDRAWAL = (
    "id junction_id withdrawal_min withdrawal_max withdrawal_nominal is_dispatchable status"
)
# Required columns, then after the bar those that may follow.
_LAYOUTS = {
    "junction": "id p_min p_max p_nominal junction_type status | pipeline_name edi_id lat lon",
    "pipe": f"""{_ENDS} diameter length friction_factor p_min p_max status | is_bidirectional
        pipeline_name num_spatial_discretization_points""",
    "short_pipe": f"{_ENDS} status | is_bidirectional pipeline_name",
    "resistor": f"{_ENDS} drag diameter status | is_bidirectional pipeline_name",
    "compressor": f"""{_ENDS} c_ratio_min c_ratio_max power_max flow_min flow_max inlet_p_min
        inlet_p_max outlet_p_min outlet_p_max status | operating_cost directionality
        compressor_station_name pipeline_name""",
    "regulator": f"{_ENDS} reduction_factor_min reduction_factor_max flow_min flow_max status |",
    "valve": f"{_ENDS} status | flow_coefficient pipeline_name",
    "receipt": """id junction_id injection_min injection_max injection_nominal is_dispatchable
        status | offer_price name company_name""",
    "delivery": f"{_WITHDRAWAL} | bid_price name company_name",
    "transfer": f"{_WITHDRAWAL} | bid_price offer_price exchange_point_name pipeline_name",
    "storage": """id junction_id well_diameter well_depth well_friction_factor reservoir_p_max
        base_gas_capacity total_field_capacity initial_field_capacity_percent reduction_factor_max
        c_ratio_max status flow_injection_rate_min flow_injection_rate_max
        flow_withdrawal_rate_min flow_withdrawal_rate_max | name owner_name""",
}
# Releases of GasModels.jl lay this table out differently, so these suffice to tell a heading.
_STORAGE_HEADING = {"junction_id", "flow_injection_rate_max", "flow_withdrawal_rate_max"}
KNOWN_TABLES = tuple(_LAYOUTS)


@dataclass
class Row:
    """One component. It remembers which columns were read, so that the rest can be named."""

    table: str
    line: int
    cells: dict[str, str]
    used: set[str] = field(default_factory=set)

    @property
    def label(self) -> str:
        """What a message calls this row."""
        return f"line {self.line}: {self.table} {self.cells.get('id', '')}".rstrip()

    def text(self, column: str) -> str:
        """A cell that must be there."""
        if column not in self.cells:
            raise InputError(f"its {column} is missing")
        self.used.add(column)
        return self.cells[column]

    def id(self, column: str = "id") -> str:
        """An id, which is an integer: `7` and `7.0` are the same."""
        return re.sub(r"^(\d+)\.0*$", r"\1", self.text(column))

    def number(self, column: str) -> float:
        """A finite number."""
        return number(self.text(column), column)

    def limit(self, column: str, none: float) -> float:
        """A bound that may be absent or infinite, and then is `none`."""
        if column not in self.cells or self.text(column).lower().lstrip("+-") == "inf":
            return none
        value = self.number(column)
        return none if abs(value) >= 1e15 and math.isinf(none) else value

    def choice(self, column: str, allowed: tuple[int, ...] = (0, 1)) -> int | None:
        """One of a few integers, or None where the column is absent."""
        if column not in self.cells:
            return None
        if (value := self.number(column)) not in allowed:
            raise InputError(f"{column} is {value:g}, and should be one of {list(allowed)}")
        return int(value)


def rows_of(name: str, tables: dict[str, Table]) -> list[Row]:
    """A known table's rows, joined with those of its extension `NAME_data`."""
    if name not in tables:
        return []
    required, optional = (part.split() for part in _LAYOUTS[name].split("|"))
    columns = _heading(name, tables[name], required, optional) or required + optional
    rows = []
    for line, cells in tables[name].rows:
        row = Row(name, line, _named(cells, columns))
        if missing := [column for column in columns[len(cells) :] if column in required]:
            raise InputError(f"{row.label}: the row is too short: it has no {missing[0]}")
        rows.append(row)
    if extension := tables.get(f"{name}_data"):
        _extend(rows, extension, name)
    return rows


def _heading(name: str, table: Table, required: list[str], optional: list[str]) -> list[str]:
    """The comment above a table names its columns if it says so, or plainly is a list of them."""
    if table.heading[:1] == ["column_names"]:
        return table.heading[1:]
    words = [word.lower() for word in table.heading]
    selection = set(words) <= {*required, *optional} and all(
        len(cells) == len(words) for _, cells in table.rows
    )
    telling = _STORAGE_HEADING if name == "storage" else set(required)
    return words if words[:1] == ["id"] and (selection or telling <= set(words)) else []


def _named(cells: list[str], columns: list[str]) -> dict[str, str]:
    """GasModels.jl writes `''` for a value that is missing."""
    more = [f"column {index + 1}" for index in range(len(columns), len(cells))]
    return {name: cell for name, cell in zip(columns + more, cells, strict=False) if cell.strip()}


def _extend(rows: list[Row], extension: Table, name: str) -> None:
    where = f"line {extension.line}: mgc.{name}_data"
    if extension.heading[:1] != ["column_names"]:
        raise InputError(f"{where} needs a %column_names% line above it")
    if len(extension.rows) != len(rows):
        raise InputError(f"{where} has {len(extension.rows)} rows, and mgc.{name} {len(rows)}")
    for row, (_, cells) in zip(rows, extension.rows, strict=True):
        row.cells |= _named(cells, extension.heading[1:])
