"""A network, read from a file or built in Python."""

from collections.abc import Iterable, Mapping, Set
from copy import copy
from typing import Any, Self

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.network.decisions import DecisionGroup
from gascvx.network.elements import ARC_TYPES, ActiveArc, Arc, Compressor, Gas, Node
from gascvx.network.machines import Station
from gascvx.network.validation import Record, as_id, by_id, naming, suggestion

Range = tuple[float | None, float | None]
Name = str | int  # 7 is the id "7"
_UNLIMITED: Range = (None, None)
ROUGHNESS = 1.2e-5
COMPRESSOR_FLOW = (-10_000, 10_000)
# The edition of the rules by which files are read. A result stores it, so that it is checked
# against its files as they were read when it was solved.
READING = 2


class Network:
    """Nodes and arcs by id, in the order in which they were added.

    Pressures are in bar absolute, flows in 1000 m³/h and lengths in metres. `gas` overrides any of
    molar_mass, temperature, norm_density, pseudocritical_pressure and pseudocritical_temperature.
    An id may be a number: 7 and 7.0 are "7".

    >>> network = Network("line")
    >>> network.add_node("well", pressure=(40, 70))
    >>> network.add_node("town", pressure=(30, 70))
    >>> network.add_pipe("main", "well", "town", length=80_000, diameter=0.6, roughness=1e-5)
    """

    def __init__(self, name: str = "network", *, gas: Mapping[str, Any] | None = None) -> None:
        self.name = arguments.instance("name", as_id(name), str, "text")
        given: Any = by_id({} if gas is None else gas)
        arguments.require(isinstance(given, dict | Gas), "gas", gas, "a dict of its properties")
        self.gas = Gas.checked(given, "the gas")
        self.nodes: dict[str, Node] = {}
        self.arcs: dict[str, Arc] = {}
        self.notes: list[str] = []  # what its reader assumed or left out
        self.file: str | None = None
        self.reading = READING
        self.stations: dict[str, Station] = {}  # the machines of compressors, by arc id
        self.decisions: tuple[DecisionGroup, ...] = ()

    def add_node(
        self,
        id: Name,
        *,
        pressure: tuple[float, float],
        height: float = 0.0,
        x: float | None = None,
        y: float | None = None,
    ) -> None:
        """A node with its least and greatest pressure. `x` and `y` place it on the report's map."""
        values = _pair("pressure", pressure, id) | {"height": height, "x": x, "y": y}
        self.add(Node.checked({"id": id, **values}, f"node {id!r}"))

    def add_pipe(
        self,
        id: Name,
        tail: Name,
        head: Name,
        *,
        length: float | None = None,
        diameter: float | None = None,
        roughness: float = ROUGHNESS,
        resistance: float | None = None,
        flow: Range = _UNLIMITED,
    ) -> None:
        """A pipe by its geometry, or by the resistance w of p_i² − p_j² = w f|f|."""
        geometry = {"length": length, "diameter": diameter, "roughness": roughness}
        self._add_arc("pipe", id, tail, head, flow, resistance=resistance, **geometry)

    def add_short_pipe(self, id: Name, tail: Name, head: Name, *, flow: Range = _UNLIMITED) -> None:
        """A link that loses no pressure."""
        self._add_arc("short_pipe", id, tail, head, flow)

    def add_resistor(
        self,
        id: Name,
        tail: Name,
        head: Name,
        *,
        drag_factor: float | None = None,
        diameter: float | None = None,
        pressure_loss: float | None = None,
        flow: Range = _UNLIMITED,
    ) -> None:
        """A local loss: by drag factor and diameter, or by the loss at the greatest flow."""
        law = {"drag_factor": drag_factor, "diameter": diameter, "pressure_loss": pressure_loss}
        self._add_arc("resistor", id, tail, head, flow, **law)

    def add_compressor(
        self,
        id: Name,
        tail: Name,
        head: Name,
        *,
        flow: tuple[float, float] = COMPRESSOR_FLOW,
        ratio: tuple[float, float] | None = None,
        reverse: bool | None = None,
        bypass: bool | None = None,
        suction_min: float | None = None,
        discharge_max: float | None = None,
        fuel_node: Name | None = None,
    ) -> None:
        """A compressor. The study supplies `ratio`, `reverse` and `bypass` where they are None."""
        modes = {"ratio": ratio, "reverse": reverse, "bypass": bypass}
        limits = {"suction_min": suction_min, "discharge_max": discharge_max}
        self._add_arc("compressor", id, tail, head, flow, fuel_node=fuel_node, **modes, **limits)

    def add_control_valve(
        self,
        id: Name,
        tail: Name,
        head: Name,
        *,
        flow: Range = _UNLIMITED,
        ratio: tuple[float, float] | None = None,
        reverse: bool | None = None,
        bypass: bool | None = None,
        suction_min: float | None = None,
        discharge_max: float | None = None,
    ) -> None:
        """A valve that lowers the pressure. Its options are those of a compressor."""
        modes = {"ratio": ratio, "reverse": reverse, "bypass": bypass}
        limits = {"suction_min": suction_min, "discharge_max": discharge_max}
        self._add_arc("control_valve", id, tail, head, flow, **modes, **limits)

    def add_valve(self, id: Name, tail: Name, head: Name, *, flow: Range = _UNLIMITED) -> None:
        """A valve that is open or shut."""
        self._add_arc("valve", id, tail, head, flow)

    def add(self, element: Node | Arc) -> None:
        """Add a finished element, as the readers do. An arc's nodes must be there already."""
        arguments.require(isinstance(element, Node | Arc), "element", element, "a node or an arc")
        if isinstance(element, Node):
            if element.id in self.nodes:
                raise InputError(f"node {element.id!r}: this id is repeated")
            self.nodes[element.id] = element
            return
        ends = [element.tail, element.head]
        if type(element) is Compressor and element.fuel_node:
            ends.append(element.fuel_node)
        if element.id in self.arcs or not all(map(self.nodes.__contains__, ends)):
            with naming(f"{element.kind.replace('_', ' ')} {element.id!r}"):
                if element.id in self.arcs:
                    raise InputError("this id is repeated")
                self.require_nodes(ends)
        self.arcs[element.id] = element

    def require_nodes(self, ids: Iterable[Name]) -> None:
        """Raise an `InputError` for the first id that is no node, with the nearest one that is."""
        for id in map(as_id, ids):
            if id not in self.nodes:
                raise InputError(f"unknown node {id!r}{suggestion(id, self.nodes)}")

    def _add_arc(
        self, kind: str, id: Name, tail: Name, head: Name, flow: Range, **more: Any
    ) -> None:
        values = {"id": id, "tail": tail, "head": head, **_pair("flow", flow, id), **more}
        self.add(ARC_TYPES[kind].checked(values, f"{kind.replace('_', ' ')} {id!r}"))

    def copy(self) -> Self:
        """A network to which elements can be added without changing this one."""
        twin = copy(self)
        twin.nodes, twin.arcs, twin.notes = dict(self.nodes), dict(self.arcs), list(self.notes)
        twin.stations = dict(self.stations)
        return twin

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON data that `from_dict` turns back into an equal network."""
        hardware = {"stations": self.stations.values(), "decisions": self.decisions}
        return {
            "name": self.name,
            "file": self.file,
            "gas": _dump(self.gas),
            "nodes": [_dump(node) for node in self.nodes.values()],
            "arcs": [_dump(arc) for arc in self.arcs.values()],
            "notes": list(self.notes),
            "reading": self.reading,
        } | {key: [_dump(item) for item in items] for key, items in hardware.items() if items}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        arguments.require(isinstance(data, Mapping), "data", data, "a dict from to_dict")
        try:
            network = cls(str(data["name"]), gas=data["gas"])
            network.file = None if data["file"] is None else str(data["file"])
            network.notes = [str(note) for note in data["notes"]]
            network.reading = arguments.whole("reading", data.get("reading", 1), least=1)
            for node in data["nodes"]:
                network.add(Node.checked(node, f"node {node['id']!r}"))
            for arc in data["arcs"]:
                network.add(ARC_TYPES[arc["kind"]].checked(arc, f"arc {arc['id']!r}"))
            network._restore_hardware(data.get("stations", ()), data.get("decisions", ()))
        except (KeyError, TypeError) as error:
            raise InputError(f"the network's data is damaged or incomplete: {error}") from None
        return network

    def _restore_hardware(self, stations: Iterable[Any], decisions: Iterable[Any]) -> None:
        for station in (Station.checked(values, "a station") for values in stations):
            if not isinstance(self.arcs.get(station.id), Compressor):
                raise InputError(f"station {station.id!r} is not a compressor of the network")
            self.stations[station.id] = station
        self.decisions = tuple(DecisionGroup.checked(group, "a decision") for group in decisions)
        for decision in (decision for group in self.decisions for decision in group.decisions):
            for setting in decision.settings:
                if not isinstance(self.arcs.get(setting.arc), ActiveArc):
                    raise InputError(
                        f"decision {decision.id!r}: {setting.arc!r} is not an active arc"
                    )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and vars(self) == vars(other)

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.nodes)} nodes, {len(self.arcs)} arcs>"


def _pair(name: str, bounds: Range, id: Name) -> dict[str, float | None]:
    try:
        # Text, dicts and sets would unpack too, as letters, keys or in any order.
        low, high = () if isinstance(bounds, str | bytes | Mapping | Set) else bounds
    except (TypeError, ValueError):
        raise InputError(f"{id!r}: {name} is a pair (lower, upper), not {bounds!r}") from None
    return {f"{name}_min": low, f"{name}_max": high}


def _dump(record: Record) -> dict[str, Any]:
    return record.model_dump(mode="json", exclude_none=True)
