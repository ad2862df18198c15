"""GasLib's .cdf files: combined decisions."""

from typing import Literal

from gascvx.errors import InputError
from gascvx.io.gaslib.stations import require_children
from gascvx.io.gaslib.xml_tree import Element
from gascvx.network.decisions import Decision, DecisionGroup, Setting
from gascvx.network.network import Network
from gascvx.network.validation import naming, suggestion

_KINDS = {"valve": "valve", "controlValve": "control_valve", "compressorStation": "compressor"}
_ATTRIBUTES = ("id", "value", "flowDirection")


def decisions_from_xml(root: Element, network: Network) -> tuple[DecisionGroup, ...]:
    """The groups under a <combinedDecisions> element."""
    if root.tag != "combinedDecisions":
        raise InputError(
            f"this is not a GasLib .cdf file: its root is <{root.tag}>, not <combinedDecisions>"
        )
    require_children(root, ["decisionGroup"])
    return tuple(_group(element, network) for element in root.children)


def _group(element: Element, network: Network) -> DecisionGroup:
    with naming(element.label):
        require_children(element, ["decision"])
        decisions = [_decision(child, network) for child in element.children]
        values = {"id": element.attribute("id"), "decisions": decisions}
    return DecisionGroup.checked(values, element.label)


def _decision(element: Element, network: Network) -> Decision:
    with naming(element.label):
        require_children(element, _KINDS)
        settings = [_setting(child, network) for child in element.children]
        values = {"id": element.attribute("id"), "settings": settings}
    return Decision.checked(values, element.label)


def _setting(element: Element, network: Network) -> Setting:
    with naming(element.label):
        require_children(element, [])
        for name in element.attributes:
            if name not in _ATTRIBUTES:
                hint = suggestion(name, _ATTRIBUTES, cutoff=0.75)
                raise InputError(f"gascvx does not model the attribute {name!r}{hint}")
        id, kind = element.attribute("id"), _KINDS[element.tag]
        if id not in network.arcs or network.arcs[id].kind != kind:
            known = [arc.id for arc in network.arcs.values() if arc.kind == kind]
            raise InputError(
                f"the network has no such {kind.replace('_', ' ')}{suggestion(id, known)}"
            )
        element.attribute("value")  # it has no default
        return Setting(arc=id, open=element.flag("value", False), direction=_direction(element))


def _direction(element: Element) -> Literal[-1, 0, 1]:
    if element.attributes.get("flowDirection", "-1").strip() == "-1":
        return 0
    return -1 if element.flag("flowDirection", False) else 1
