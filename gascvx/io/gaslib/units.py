"""GasLib's values, such as <length unit="km" value="3"/>, in our units."""

import math
from dataclasses import dataclass

from gascvx.errors import InputError
from gascvx.io.gaslib.xml_tree import Element
from gascvx.io.text import number
from gascvx.network.validation import suggestion

ATMOSPHERE = 1.01325  # bar


@dataclass(frozen=True)
class Quantity:
    """The units of the schema, each with its factor and offset, and the one meant by none."""

    default: str
    units: dict[str, tuple[float, float]]


def _scaled(default: str, **factors: float) -> Quantity:
    return Quantity(default, {unit: (factor, 0.0) for unit, factor in factors.items()})


LENGTH = _scaled("m", mm=1e-3, cm=1e-2, m=1, meter=1, km=1e3)
PRESSURE = Quantity("barg", {"bar": (1, 0), "barg": (1, ATMOSPHERE), "Pa": (1e-5, 0)})
PRESSURE_DIFFERENCE = _scaled("bar", bar=1, Pa=1e-5)
FLOW = _scaled(
    "1000m_cube_per_hour", m_cube_per_s=3.6, m_cube_per_hour=1e-3, **{"1000m_cube_per_hour": 1}
)
POWER = _scaled("kW", mW=1e-9, W=1e-6, kW=1e-3, MW=1)  # to MW
TEMPERATURE = Quantity(
    "K", {"K": (1, 0), "Celsius": (1, 273.15), "Fahrenheit": (5 / 9, 459.67 * 5 / 9)}
)
DENSITY = _scaled("kg_per_m_cube", kg_per_m_cube=1)
MOLAR_MASS = _scaled("kg_per_kmol", kg_per_kmol=1)
CALORIFIC_VALUE = _scaled("MJ_per_m_cube", MJ_per_m_cube=1)
PLAIN = _scaled("", **{"": 1})


def measure(element: Element, quantity: Quantity, also: tuple[str, ...] = ()) -> float:
    """An element's value. A stray attribute may be a misspelt unit, so it is refused."""
    tag, attributes = element.tag, element.attributes
    known = ("value", "unit", *also)
    for name in attributes:
        if name not in known:
            raise InputError(f"{tag} has an unknown attribute {name!r}{suggestion(name, known)}")
    if "value" not in attributes:
        raise InputError(f"{tag} has no value")
    unit = attributes.get("unit", quantity.default).strip()
    if unit not in quantity.units:
        allowed = ", ".join(quantity.units) or "none"
        raise InputError(f"{tag} has an unknown unit {unit!r} (allowed: {allowed})")
    factor, offset = quantity.units[unit]
    return number(attributes["value"], tag) * factor + offset


def uncrossed(low: float | None, high: float | None) -> tuple[float | None, float | None]:
    """One value in two units may differ by rounding, which crosses no bounds."""
    if low is not None and high is not None and math.isclose(low, high, rel_tol=1e-12):
        return min(low, high), high
    return low, high


def optional(parent: Element, tag: str, quantity: Quantity) -> float | None:
    """The value of a child that may be absent."""
    child = parent.find(tag)
    return None if child is None else measure(child, quantity)


def required(parent: Element, tag: str, quantity: Quantity) -> float:
    """The value of a child that must be there."""
    value = optional(parent, tag, quantity)
    if value is None:
        present = [child.tag for child in parent.children if child.tag.lower() == tag.lower()]
        raise InputError(f"{tag} is missing" + (f" (it has {present[0]})" if present else ""))
    return value
