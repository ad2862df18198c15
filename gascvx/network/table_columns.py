"""The tables that hold a network, their columns, and the quantity that each column holds."""

import re
from collections.abc import Mapping

ARC_TABLES = {
    "pipes": "pipe",
    "short_pipes": "short_pipe",
    "resistors": "resistor",
    "compressors": "compressor",
    "control_valves": "control_valve",
    "valves": "valve",
}
# Pairs of columns, NAME_min and NAME_max, that hold a field of the nomination.
NOMINATED = {"nominated_pressure": "pressures", "override_pressure": "pressure_overrides"}


def _columns(**names_by_quantity: str) -> dict[str, str]:
    return {
        name: quantity for quantity, names in names_by_quantity.items() for name in names.split()
    }


_ENDS = _columns(id="id from to")
_EVERY_ARC = _columns(flow="flow_min flow_max")
_ACTIVE = _columns(
    plain="ratio_min ratio_max", flag="reverse bypass", pressure="suction_min discharge_max"
)
_STATION = _columns(
    flag="internal_bypass",
    difference="differential_min differential_max loss_in loss_out",
    plain="drag_in drag_out",
    length="diameter_in diameter_out",
)
_ORDER = _columns(plain="order")
_NOMINATED = [f"{name}_{end}" for name in NOMINATED for end in ("min", "max")]
# Written so that a converted network stays the same, and seldom by hand.
FURTHER = frozenset([*_STATION, *_ORDER, *_NOMINATED, "node_kind", "stated_pressure_min"])

COLUMNS: Mapping[str, Mapping[str, str]] = {
    "nodes": _columns(
        id="id",
        pressure="pressure_min pressure_max",
        flow="supply demand supply_min supply_max",
        length="height",
        coordinate="x y",
        word="node_kind",
    )
    | _columns(
        pressure=" ".join(_NOMINATED),
        flow="flow_min flow_max",
    ),
    "pipes": _ENDS
    | _columns(length="length diameter roughness", resistance="resistance")
    | _EVERY_ARC
    | _columns(pressure="pressure_max pressure_min stated_pressure_min")
    | _ORDER,
    "short_pipes": _ENDS | _EVERY_ARC | _ORDER,
    "resistors": _ENDS
    | _columns(plain="drag_factor", length="diameter", difference="pressure_loss")
    | _columns(resistance="resistance")
    | _EVERY_ARC
    | _ORDER,
    "compressors": _ENDS | _ACTIVE | _columns(id="fuel_node") | _EVERY_ARC | _STATION | _ORDER,
    "control_valves": _ENDS | _ACTIVE | _EVERY_ARC | _STATION | _ORDER,
    "valves": _ENDS | _EVERY_ARC | _ACTIVE | _STATION | _ORDER,
    "stores": _columns(id="id node", volume="size initial", flow="injection_rate withdrawal_rate")
    | _columns(
        volume="level_min final final_min final_max",
        share="injection_efficiency withdrawal_factor",
        plain="withdrawal_cost",
    ),
    "loads": {},  # its columns are the nodes
    "gas": _columns(
        molar_mass="molar_mass",
        temperature="temperature pseudocritical_temperature",
        density="norm_density",
        pressure="pseudocritical_pressure",
        calorific_value="calorific_value",
        speed="sound_speed",
    ),
}


def folded(name: str) -> str:
    """A name as it is compared: `Pressure max`, `pressure_max` and `pressureMax` are one."""
    return re.sub(r"[\s_-]+", "", name).casefold()


_TABLES = {folded(name): name for name in COLUMNS}


def table_name(name: str) -> str | None:
    """The table that a sheet, a file's stem or a key stands for."""
    return _TABLES.get(folded(name))
