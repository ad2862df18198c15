"""GasLib's .net files."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import Any

from gascvx.errors import InputError
from gascvx.io.gaslib import units
from gascvx.io.gaslib.units import optional, required
from gascvx.io.gaslib.vocabulary import Strays
from gascvx.io.gaslib.xml_tree import Element
from gascvx.io.text import number
from gascvx.network.elements import ARC_TYPES, Arc, Gas, Node
from gascvx.network.network import Network
from gascvx.network.validation import listing, naming, suggestion

_NODE_KINDS = {"source": "source", "sink": "sink", "innode": "inner"}
_ARC_KINDS = {
    "pipe": "pipe",
    "shortPipe": "short_pipe",
    "resistor": "resistor",
    "compressorStation": "compressor",
    "controlValve": "control_valve",
    "valve": "valve",
}
_GAS = {
    "molar_mass": ("molarMass", units.MOLAR_MASS),
    "temperature": ("gasTemperature", units.TEMPERATURE),
    "norm_density": ("normDensity", units.DENSITY),
    "pseudocritical_pressure": ("pseudocriticalPressure", units.PRESSURE),
    "pseudocritical_temperature": ("pseudocriticalTemperature", units.TEMPERATURE),
}
_LOSSES = {
    "loss_in": ("pressureLossIn", units.PRESSURE_DIFFERENCE),
    "loss_out": ("pressureLossOut", units.PRESSURE_DIFFERENCE),
    "drag_in": ("dragFactorIn", units.PLAIN),
    "drag_out": ("dragFactorOut", units.PLAIN),
    "diameter_in": ("diameterIn", units.LENGTH),
    "diameter_out": ("diameterOut", units.LENGTH),
}
_UNENFORCED = ("pressureSet", "speedLimit", "operatingVolumeFlowMin", "operatingVolumeFlowMax")


def network_from_xml(root: Element, name: str) -> Network:
    """The network under a <network> element."""
    nodes, arcs = root.find("nodes"), root.find("connections")
    if root.tag != "network" or nodes is None or arcs is None:
        raise InputError(
            f"this is not a GasLib network: its root <{root.tag}> should be a <network> "
            "with <nodes> and <connections>"
        )
    strays = Strays()
    for element in nodes.children:
        _require_kind(element, _NODE_KINDS)
        strays.check(element)
    for element in arcs.children:
        _require_kind(element, _ARC_KINDS)
        strays.check(element)
    network = Network(name, gas=_mean_gas(nodes.all("source")))
    axes = _axes(nodes.children)
    for element in nodes.children:
        network.add(_node(element, axes))
    for element in arcs.children:
        network.add(_arc(element))
    network.notes += [*_notes(root, arcs), *strays.notes()]
    return network


def _require_kind(element: Element, kinds: dict[str, str]) -> None:
    if element.tag not in kinds:
        in_schema = element.tag in ("anyPressureArc", "splitPipe")
        hint = "" if in_schema else suggestion(element.tag, kinds)
        raise InputError(
            f"{element.label}: gascvx does not model a <{element.tag}>{hint}; "
            f"it knows {', '.join(kinds)}"
        )


def _mean_gas(sources: list[Element]) -> dict[str, float]:
    if not sources:
        raise InputError("the network has no <source>, so the properties of its gas are unknown")
    gases = []
    for source in sources:
        with naming(source.label):
            gas: dict[str, Any] = {key: required(source, *value) for key, value in _GAS.items()}
            gas["calorific_value"] = optional(source, "calorificValue", units.CALORIFIC_VALUE)
        gases.append(Gas.checked(gas, source.label).model_dump(exclude_none=True))
    shared = [key for key in gases[0] if all(key in gas for gas in gases)]
    return {key: fmean(gas[key] for gas in gases) for key in shared}


def _axes(nodes: list[Element]) -> tuple[str, str] | None:
    """The first pair of coordinates that tells nodes apart: files fill unused ones with 0."""
    for axes in (("x", "y"), ("geoWGS84Long", "geoWGS84Lat"), ("geoGKRight", "geoGKUp")):
        if len({_place(node, axes) for node in nodes}) > 1:
            return axes
    return None


def _place(node: Element, axes: tuple[str, str]) -> tuple[float, ...]:
    texts = {axis: node.attributes.get(axis) or "0" for axis in axes}
    return tuple(number(text, f"{node.label}: {axis}") for axis, text in texts.items())


def _node(element: Element, axes: tuple[str, str] | None) -> Node:
    x, y = _place(element, axes) if axes else (None, None)
    with naming(element.label):
        values = {
            "id": element.attribute("id"),
            "kind": _NODE_KINDS[element.tag],
            **_bounds(element, "pressure", units.PRESSURE),
            "height": optional(element, "height", units.LENGTH) or 0.0,
            "flow_min": optional(element, "flowMin", units.FLOW),
            "flow_max": optional(element, "flowMax", units.FLOW),
        }
    return Node.checked(values | {"x": x, "y": y}, element.label)


def _arc(element: Element) -> Arc:
    kind = _ARC_KINDS[element.tag]
    with naming(element.label):
        values = {
            "id": element.attribute("id"),
            "tail": element.attribute("from"),
            "head": element.attribute("to"),
            **_bounds(element, "flow", units.FLOW),
            **_particulars(element, kind),
        }
    return ARC_TYPES[kind].checked(values, element.label)


def _bounds(element: Element, name: str, quantity: units.Quantity) -> dict[str, float | None]:
    low, high = units.uncrossed(
        *(required(element, name + end, quantity) for end in ("Min", "Max"))
    )
    return {f"{name}_min": low, f"{name}_max": high}


def _particulars(element: Element, kind: str) -> dict[str, Any]:
    if kind == "short_pipe":
        return {}
    if kind == "pipe":
        sizes = ("length", "diameter", "roughness")
        cap = optional(element, "pressureMax", units.PRESSURE)
        return {tag: required(element, tag, units.LENGTH) for tag in sizes} | {"pressure_max": cap}
    if kind == "resistor":
        return {
            "drag_factor": optional(element, "dragFactor", units.PLAIN),
            "diameter": optional(element, "diameter", units.LENGTH),
            "pressure_loss": optional(element, "pressureLoss", units.PRESSURE_DIFFERENCE),
        }
    values: dict[str, Any] = {
        "suction_min": optional(element, "pressureInMin", units.PRESSURE),
        "discharge_max": optional(element, "pressureOutMax", units.PRESSURE),
        "differential_min": optional(element, "pressureDifferentialMin", units.PRESSURE_DIFFERENCE),
        "differential_max": optional(element, "pressureDifferentialMax", units.PRESSURE_DIFFERENCE),
        "internal_bypass": element.flag("internalBypassRequired", default=True),
    }
    # Files write 0 for a loss that is not there, and for its diameter.
    values |= {field: optional(element, *child) or None for field, child in _LOSSES.items()}
    if kind == "compressor":
        values["fuel_node"] = element.attributes.get("fuelGasVertex") or None
    return values


def _notes(root: Element, arcs: Element) -> Iterator[str]:
    unenforced = defaultdict(list)
    for arc in arcs.children:
        for child in arc.children:
            if child.tag in _UNENFORCED:
                unenforced[child.tag].append(arc.attribute("id"))
    for tag, ids in unenforced.items():
        yield f"{tag} is not enforced: {listing(ids)}."
    if root.find("networkPipeSpeedLimit"):
        yield "networkPipeSpeedLimit is not enforced."
