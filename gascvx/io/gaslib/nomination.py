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
from gascvx.network.nomination import LoadRanges, PressureRanges
from gascvx.network.validation import listing, naming, suggestion

_SIDES = {"lower": (0,), "upper": (1,), "both": (0, 1)}
_SIGNS = {"entry": 1.0, "exit": -1.0}
_ARC_SETTINGS = ("pipe", "controlValve", "compressorStation")


def nomination_from_xml(root: Element, network: Network) -> dict[str, Any]:
    """The loads, pressures and notes under a <boundaryValue> element."""
    scenario = root.find("scenario")
    if root.tag != "boundaryValue" or scenario is None:
        raise InputError(
            f"this is not a GasLib nomination: its root <{root.tag}> should be a <boundaryValue> "
            "with a <scenario>"
        )
    strays, spelling = Strays(), Spelling(network.nodes)
    strays.check(scenario)
    loads: LoadRanges = {}
    pressures: PressureRanges = {}
    overrides: PressureRanges = {}
    named: set[tuple[str, str]] = set()
    for element in scenario.children:
        if element.tag not in ("node", "innode"):
            continue
        strays.check(element, as_tag="node")
        with naming(element.label):
            id = element.attributes["id"] = spelling.of(element.attribute("id"))
            if id not in network.nodes:
                raise InputError(f"unknown node: not in the network{suggestion(id, network.nodes)}")
            has_load = element.all("flow") or element.all("power")
            if (element.tag, id) in named or (has_load and id in loads):
                raise InputError("this id is repeated")
            named.add((element.tag, id))
            if (bounds := _pressures(element)) != (None, None):
                replaces = element.tag == "innode" and network.reading > 1
                (overrides if replaces else pressures)[id] = bounds
            if has_load:
                loads[id] = _load(element, network)
    notes = [*_load_notes(scenario, loads, network), *_ignored(scenario), *strays.notes()]
    all_zero = (
        scenario.flag("defaultPowerAndFlowZero", default=False) if network.reading > 1 else True
    )
    ranges, unnamed_notes = _unnamed(network, loads, all_zero)
    return {
        "loads": loads | ranges,
        "pressures": pressures,
        "pressure_overrides": overrides,
        "notes": unnamed_notes + notes,
    }


def _unnamed(network: Network, loads: LoadRanges, all_zero: bool) -> tuple[LoadRanges, list[str]]:
    """The ranges of the sources and sinks that are given no flow, and notes on them."""
    ranges: LoadRanges = {}
    idle = []
    for node in network.nodes.values():
        if node.kind not in ("source", "sink") or node.id in loads:
            continue
        if all_zero or node.flow_max is None:
            idle.append(node.id)
            continue
        low, high = node.flow_min or 0.0, node.flow_max
        if low > high + NEGLIGIBLE:
            raise InputError(
                f"it gives {node.id!r} no flow, and the network's flowMin and flowMax for that "
                f"node are crossed: {low:g} is above {high:g}"
            )
        ranges[node.id] = _signed(1.0 if node.kind == "source" else -1.0, low, high)
    notes, subject = [], "Sources and sinks with no flow in the nomination"
    if ranges:
        notes.append(
            f"{subject} may take any flow from their flowMin to their flowMax: {listing(ranges)}. "
            'Set defaultPowerAndFlowZero="1" in the scenario to give them none.'
        )
    if idle:
        notes.append(f"{subject} have a load of 0: {listing(idle)}.")
    return ranges, notes


def _signed(factor: float, low: float, high: float) -> tuple[float, float]:
    first, second = sorted((factor * low + 0.0, factor * high + 0.0))
    return first, second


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
    return _signed(_SIGNS[kind] * factor, low, high)


def _load_notes(scenario: Element, loads: LoadRanges, network: Network) -> Iterator[str]:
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
        yield f"Entries that are not sources, or exits that are not sinks: {listing(misplaced)}."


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
