"""The arcs of a matgas file."""

import math
from typing import Any

from gascvx.errors import InputError
from gascvx.io.matgas.tables import Row
from gascvx.io.matgas.units import Units


def arc_values(row: Row, units: Units, reading: int) -> dict[str, Any]:
    """The fields of one arc, but for its id."""
    low, high = row.limit("flow_min", -math.inf), row.limit("flow_max", math.inf)
    two_way, direction = row.choice("is_bidirectional"), row.choice("flow_direction", (-1, 0, 1))
    directionality = row.choice("directionality", (0, 1, 2)) if row.table == "compressor" else None
    if two_way == 0 or directionality == 1 or direction == 1:
        low = max(low, 0.0)
    if direction == -1:
        high = min(high, 0.0)
    values = {
        "tail": row.id("fr_junction"),
        "head": row.id("to_junction"),
        "flow_min": units.flow * low if math.isfinite(low) else None,
        "flow_max": units.flow * high if math.isfinite(high) else None,
    }
    # Flow that may run backwards, but with no change of pressure, takes our bypass.
    passes_back = {"reverse": False, "bypass": True if low < 0 else None}
    match row.table:
        case "pipe":
            return values | _pipe(row, units, reading)
        case "resistor":
            diameter = _diameter(row)
            return values | {"resistance": units.resistance(_size(row, "drag"), diameter)}
        case "compressor":
            if math.isinf(high - low):
                raise InputError("a compressor needs a finite flow_min and flow_max, below 1e15")
            both_ways = {"reverse": True}
            unstated = {} if reading == 1 else both_ways
            modes = {None: unstated, 0: both_ways}.get(directionality, passes_back)
            return values | _compressor(row, units) | modes
        case "regulator":
            ratio = row.number("reduction_factor_min"), row.number("reduction_factor_max")
            return values | {"ratio": ratio} | ({} if two_way is None else passes_back)
    return values


def _pipe(row: Row, units: Units, reading: int) -> dict[str, Any]:
    length, diameter = units.length * _size(row, "length"), _diameter(row)
    least = "pressure_min" if reading == 1 else "stated_pressure_min"
    return {
        "length": length,
        "diameter": diameter,
        "resistance": units.resistance(_size(row, "friction_factor") * length / diameter, diameter),
        least: _pressure_limit(row, "p_min", units),
        "pressure_max": _pressure_limit(row, "p_max", units),
    }


def _compressor(row: Row, units: Units) -> dict[str, Any]:
    return {
        "ratio": (max(row.number("c_ratio_min"), 1.0), row.number("c_ratio_max")),
        "suction_min": _pressure_limit(row, "inlet_p_min", units),
        "discharge_max": _pressure_limit(row, "outlet_p_max", units),
    }


def _pressure_limit(row: Row, column: str, units: Units) -> float | None:
    pressure = row.limit(column, math.inf)
    return units.pressure * pressure if math.isfinite(pressure) else None


def _size(row: Row, column: str) -> float:
    if (value := row.number(column)) < 0:
        raise InputError(f"{column} is negative: {value:g}")
    return value


def _diameter(row: Row) -> float:
    if not 1e-9 < (diameter := row.number("diameter")) < 1e9:
        raise InputError(f"diameter should be positive and in metres, and is {diameter:g}")
    return diameter
