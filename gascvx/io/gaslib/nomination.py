"""GasLib's .scn files."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from gascvx.errors import InputError
from gascvx.io.gaslib import units
from gascvx.io.gaslib.vocabulary import GAS_TAGS, Strays
from gascvx.io.gaslib.xml_tree import Element
from gascvx.io.text import Spelling
from gascvx.network.loads import NEGLIGIBLE
from gascvx.network.network import Network
from gascvx.network.validation import listing, naming, suggestion

_SIDES = {"lower": (0,), "upper": (1,), "both": (0, 1)}
_SIGNS = {"entry": 1.0, "exit": -1.0}
_ARC_SETTINGS = ("pipe", "controlValve", "compressorStation")


def nomination_from_xml(root: Element, network: Network) -> dict[str, Any]:
    """The loads, pressures and notes under a <boundaryValue> element."""
    scenario = root.find("scenario")
    if root.tag != "boundaryValue" or scenario is None:
        raise InputError(
            f"this is no GasLib nomination: its root <{root.tag}> should be a <boundaryValue> "
            "with a <scenario>"
        )
    strays, spelling = Strays(), Spelling(network.nodes)
    strays.check(scenario)
    loads: dict[str, tuple[float, float]] = {}
    pressures: dict[str, tuple[float | None, float | None]] = {}
    named: set[str] = set()
    for element in scenario.children:
        if element.tag not in ("node", "innode"):
            continue
        strays.check(element, as_tag="node")
        with naming(element.label):
            id = element.attributes["id"] = spelling.of(element.attribute("id"))
            if id not in network.nodes:
                raise InputError(f"unknown node: not in the network{suggestion(id, network.nodes)}")
            if id in named:
                raise InputError("this id is repeated")
            named.add(id)
            if (bounds := _pressures(element)) != (None, None):
                pressures[id] = bounds
            if element.all("flow") or element.all("power"):
                loads[id] = _load(element, network)
    notes = [*_load_notes(scenario, loads, network), *_ignored(scenario), *strays.notes()]
    return {"loads": loads, "pressures": pressures, "notes": notes}


def _bounds(node: Element, tag: str, quantity: units.Quantity) -> list[float | None]:
    bounds: list[float | None] = [None, None]
    for child in node.all(tag):
        value = units.measure(child, quantity, also=("bound",))
        side = child.attributes.get("bound", "").strip()
        if side not in _SIDES:
            raise InputError(f"{tag} has bound={side!r}, which should be lower, upper or both")
        for index in _SIDES[side]:
            if bounds[index] not in (None, value):
                raise InputError(f"{tag} has two different {('lower', 'upper')[index]} bounds")
            bounds[index] = value
    return bounds


def _pressures(node: Element) -> tuple[float | None, float | None]:
    """The tighter of the technical bounds and the contract's."""
    low, high = _bounds(node, "pressure", units.PRESSURE)
    lows = [low, units.optional(node, "contractPressureMin", units.PRESSURE)]
    highs = [high, units.optional(node, "contractPressureMax", units.PRESSURE)]
    return units.uncrossed(
        max((bound for bound in lows if bound is not None), default=None),
        min((bound for bound in highs if bound is not None), default=None),
    )


def _load(node: Element, network: Network) -> tuple[float, float]:
    kind = node.attribute("type").strip()
    if kind not in _SIGNS:
        raise InputError(f"its type is {kind!r}, and should be entry or exit")
    tag, quantity, factor = "flow", units.FLOW, 1.0
    if node.all("power"):
        if node.all("flow"):
            raise InputError("it has both a flow and a power")
        if network.gas.calorific_value is None:
            raise InputError("a power needs a calorificValue at every source of the network")
        tag, quantity, factor = "power", units.POWER, 3.6 / network.gas.calorific_value
    low, high = _bounds(node, tag, quantity)
    if low is None or high is None:
        alone = "an upper" if low is None else "a lower"
        raise InputError(f'its {tag} has {alone} bound alone: give the other, or bound="both"')
    if low > high + NEGLIGIBLE:
        raise InputError(f"the {tag} bounds are crossed: lower {low:g} is above upper {high:g}")
    first, second = sorted(_SIGNS[kind] * factor * end + 0.0 for end in (low, high))
    return first, second


def _load_notes(
    scenario: Element, loads: dict[str, tuple[float, float]], network: Network
) -> Iterator[str]:
    nodes = [node for node in scenario.all("node") if node.attributes["id"] in loads]
    if any("unit" not in flow.attributes for node in nodes for flow in node.all("flow")):
        yield "Flows with no unit are read as 1000 m³/h, though the schema's default is m³/s."
    if any(node.all("power") for node in nodes):
        heat = network.gas.calorific_value
        yield f"Power is converted to flow at the sources' mean calorific value, {heat:.6g} MJ/m³."
    turned, misplaced = [], []
    for node in nodes:
        id, entry = node.attributes["id"], node.attributes["type"].strip() == "entry"
        if (loads[id][0] < -NEGLIGIBLE) if entry else (loads[id][1] > NEGLIGIBLE):
            turned.append(id)
        if network.nodes[id].kind not in ("any", "source" if entry else "sink"):
            misplaced.append(id)
    if turned:
        yield f"A negative flow makes an exit an entry, and an entry an exit: {listing(turned)}."
    if misplaced:
        yield f"Entries that are no source, or exits that are no sink: {listing(misplaced)}."
    boundary = [node.id for node in network.nodes.values() if node.kind in ("source", "sink")]
    if idle := [id for id in boundary if id not in loads]:
        yield f"Sources and sinks with no flow in the nomination have a load of 0: {listing(idle)}."


def _ignored(scenario: Element) -> Iterator[str]:
    found = defaultdict(list)
    for element in scenario.children:
        for child in element.children:
            if child.tag in GAS_TAGS:
                found["gas properties"].append(element.attributes.get("id", "?"))
            elif element.tag in _ARC_SETTINGS or child.tag == "activeContract":
                found[child.tag].append(element.attributes.get("id", "?"))
    for what, ids in found.items():
        yield f"Ignored in the nomination: {what} of {listing(dict.fromkeys(ids))}."
