"""The table of nodes, which also holds their loads."""

from typing import Any

from gascvx.io.gaslib.units import uncrossed
from gascvx.io.tables.sheet import Row
from gascvx.io.tables.table import Table
from gascvx.network.elements import Node
from gascvx.network.network import Network
from gascvx.network.nomination import LoadRanges, PressureRanges
from gascvx.network.table_columns import NOMINATED
from gascvx.network.validation import LARGEST, listing

REQUIRED = ("id", "pressure_min", "pressure_max")
_KINDS = ("source", "sink", "inner", "any")


def add_nodes(table: Table, network: Network) -> dict[str, Any]:
    """Add the nodes to the network, and return the fields of their nomination."""
    loads: LoadRanges = {}
    pressures: dict[str, PressureRanges] = {field: {} for field in NOMINATED.values()}
    first_rows: dict[str, Any] = {}
    replaced = []
    for row, values in table:
        if (id := values["id"]) in first_rows:
            raise table.fault(row, "id", f"the id {id!r} is repeated from row {first_rows[id]}")
        first_rows[id] = row.number
        fixed, kind = _fixed_load(table, row, values)
        span = _load_range(table, row, values, fixed)
        if span and fixed:
            replaced.append(id)
        if span or fixed is not None:
            loads[id] = span or (fixed or 0.0, fixed or 0.0)
        for name, field in NOMINATED.items():
            if (bounds := _pressures(table, row, values, name)) != (None, None):
                pressures[field][id] = bounds
        values["pressure_min"], values["pressure_max"] = _pressures(table, row, values, "pressure")
        values["kind"] = values.pop("node_kind", kind).casefold()
        if values["kind"] not in _KINDS:
            raise table.fault(row, "node_kind", f"it should be one of {', '.join(_KINDS)}")
        network.add(table.record(Node, row, values))
    note = f"supply_min and supply_max replace the supply or demand of {listing(replaced)}."
    return {"loads": loads, "notes": [note] if replaced else [], **pressures}


def _fixed_load(table: Table, row: Row, values: dict[str, Any]) -> tuple[float | None, str]:
    """The load, and the kind of node that its column shows. A 0 beside it is as good as empty."""
    supply, demand = values.pop("supply", None), values.pop("demand", None)
    for name, flow in (("supply", supply), ("demand", demand)):
        if flow is not None and not 0 <= flow <= LARGEST:
            cause = f"a supply and a demand are both written as positive flows, unlike {flow:g}"
            raise table.fault(row, name, cause)
    if supply and demand:
        raise table.fault(row, "demand", "a node has a supply or a demand, not both: net them")
    if supply or (supply == 0 and demand is None):
        return supply, "source"
    if demand or (demand == 0 and supply is None):
        return 0.0 - demand, "sink"
    return supply, "any"


def _load_range(
    table: Table, row: Row, values: dict[str, Any], fixed: float | None
) -> tuple[float, float] | None:
    low, high = values.pop("supply_min", None), values.pop("supply_max", None)
    if low is None and high is None:
        return None
    if low is None or high is None:
        lacking = "supply_min" if low is None else "supply_max"
        raise table.fault(row, lacking, "give both supply_min and supply_max, or neither")
    if not -LARGEST <= low <= high <= LARGEST:
        cause = f"the range from {low:g} to {high:g} is crossed or too large"
        raise table.fault(row, "supply_min", cause)
    if fixed and not low <= fixed <= high:
        raise table.fault(
            row,
            "supply_min",
            f"the load, {fixed:g}, is outside the range from {low:g} to {high:g} "
            "(at an exit, the range is negative)",
        )
    return low, high


def _pressures(
    table: Table, row: Row, values: dict[str, Any], name: str
) -> tuple[float | None, float | None]:
    low, high = values.pop(f"{name}_min", None), values.pop(f"{name}_max", None)
    if low is None and high is None:
        return None, None
    low, high = uncrossed(low, high)
    for end, bound in (("min", low), ("max", high)):
        if bound is not None and not 0 <= bound <= 1e6:
            cause = f"{bound:g} bar is not an absolute pressure: add a unit such as [barg] or [Pa]"
            raise table.fault(row, f"{name}_{end}", cause)
    if low is not None and high is not None and low > high:
        cause = f"the pressure bounds are crossed: the lower, {low:g}, is above the upper, {high:g}"
        raise table.fault(row, f"{name}_min", cause)
    return low, high
