"""The units that a header may give, as in `length [km]`."""

import re
import unicodedata

from gascvx.errors import InputError
from gascvx.io.gaslib import units as gaslib
from gascvx.network.elements import Gas

Conversion = tuple[float, float]  # a factor and an offset

_PSI = 0.0689475729316836  # bar
_FOOT = 0.3048
# A million cubic feet at 60 °F and 14.696 psi, in 1000 m³ at 0 °C and one atmosphere.
_MMSCF = 1e3 * _FOOT**3 * (273.15 / ((60 + 459.67) * 5 / 9)) * (14.696 * _PSI / gaslib.ATMOSPHERE)
_HEADER = re.compile(r"(?s)([^\[(]*)(?:\[(.*)\]|\((.*)\))")


def _scaled(factors: dict[str, float]) -> dict[str, Conversion]:
    return {unit: (factor, 0.0) for unit, factor in factors.items()}


_DIFFERENCE = gaslib.PRESSURE_DIFFERENCE.units | _scaled({"psi": _PSI, "kPa": 0.01, "MPa": 10})
_FLOW = {"1000 m3/h": 1, "m3/h": 1e-3, "m3/s": 3.6, "m3/d": 1e-3 / 24, "MMSCFD": _MMSCF / 24}
_TEMPERATURE = gaslib.TEMPERATURE.units
# The first unit of each quantity is ours.
_UNITS: dict[str, dict[str, Conversion]] = {
    "length": _scaled({"m": 1, "mi": 5280 * _FOOT, "ft": _FOOT, "in": 0.0254})
    | gaslib.LENGTH.units,
    "pressure": gaslib.PRESSURE.units
    | _DIFFERENCE
    | {"bara": (1, 0), "psia": (_PSI, 0), "psig": (_PSI, gaslib.ATMOSPHERE)},
    "difference": _DIFFERENCE,
    "flow": _scaled(_FLOW) | gaslib.FLOW.units,
    "volume": _scaled({"1000 m3": 1, "m3": 1e-3, "1000m_cube": 1, "m_cube": 1e-3, "MMSCF": _MMSCF}),
    "temperature": _TEMPERATURE | {"°C": _TEMPERATURE["Celsius"], "°F": _TEMPERATURE["Fahrenheit"]},
    "density": _scaled({"kg/m3": 1}) | gaslib.DENSITY.units,
    "molar_mass": _scaled({"kg/kmol": 1, "g/mol": 1, "kg/mol": 1e3}) | gaslib.MOLAR_MASS.units,
    "calorific_value": _scaled({"MJ/m3": 1, "kWh/m3": 3.6}) | gaslib.CALORIFIC_VALUE.units,
    "speed": _scaled({"m/s": 1}),
    "share": _scaled({"": 1, "%": 0.01}),
    "resistance": _scaled({"": 1, "bar2/(1000 m3/h)2": 1}),
    "plain": _scaled({"": 1}),
}
_ALIASES = {"inch": "in", "mile": "mi", "miles": "mi", "C": "°C", "F": "°F", "-": "", "1": ""}
_GAS_FLOWS = ("kg/s", *gaslib.POWER.units)


def split_header(header: str) -> tuple[str, str]:
    """The name, and what stands in brackets or parentheses at its end."""
    match = _HEADER.fullmatch(header)
    return (match[1].strip(), (match[2] or match[3] or "").strip()) if match else (header, "")


def with_unit(name: str, quantity: str) -> str:
    """A header that states our unit."""
    unit = "" if quantity not in _UNITS else next(iter(_UNITS[quantity]))
    return f"{name} [{unit}]" if unit else name


def is_unit(text: str, quantity: str) -> bool:
    return quantity in _UNITS and _spelt(text, quantity) is not None


def is_foreign(text: str) -> bool:
    """Whether this is a unit of flow or pressure whose numbers differ from those in ours."""
    units = {quantity: _spelt(text, quantity) for quantity in ("flow", "pressure")}
    return any(unit and _UNITS[quantity].get(unit) != (1, 0) for quantity, unit in units.items())


def conversion(text: str, quantity: str, gas: Gas) -> Conversion:
    """From the unit in a header to ours. Coordinates and text have none to convert."""
    if not text or quantity not in _UNITS:
        return 1.0, 0.0
    unit = _spelt(text, quantity)
    if unit is None:
        known = ", ".join(filter(None, _names(quantity))) or "none"
        raise InputError(f"unknown unit {text!r:.60} (allowed: {known})")
    if unit in _UNITS[quantity]:
        return _UNITS[quantity][unit]
    if unit == "kg/s":
        return 3.6 / gas.norm_density, 0.0
    if gas.calorific_value is None:
        raise InputError(f"a flow in {unit} needs a calorific_value in the gas table")
    return gaslib.POWER.units[unit][0] * 3.6 / gas.calorific_value, 0.0


def _names(quantity: str) -> list[str]:
    return [*_UNITS[quantity], *(_GAS_FLOWS if quantity == "flow" else ())]


def _spelt(text: str, quantity: str) -> str | None:
    """Letter case counts only where it tells units apart, as for mW and MW."""
    plain = _plain(_ALIASES.get(text, text))
    names = _names(quantity)
    exact = [name for name in names if _plain(name) == plain]
    found = exact or [name for name in names if _plain(name).lower() == plain.lower()]
    return found[0] if len(found) == 1 else None


def _plain(unit: str) -> str:
    """`1000 Nm³/h` is `1000m3/h`, and `bar(g)` is `barg`."""
    text = re.sub(r"[\s^()_]", "", unicodedata.normalize("NFKC", unit))
    return re.sub(r"(?<![A-Za-z])Nm3", "m3", text)
