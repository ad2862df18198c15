"""GasLib's .cs files: the machines of each compressor station."""

from collections.abc import Collection
from typing import Any

from gascvx.errors import InputError
from gascvx.io.gaslib import units
from gascvx.io.gaslib.units import Quantity, optional, required
from gascvx.io.gaslib.xml_tree import Element
from gascvx.network.machines import Configuration, Drive, Machine, Piston, Station, Turbo
from gascvx.network.network import Network
from gascvx.network.validation import naming, suggestion

_SPEED = Quantity("per_min", {"per_min": (1, 0)})
_VOLUME = Quantity("m_cube", {"m_cube": (1, 0)})
_TORQUE = Quantity("kNm", {"kNm": (1, 0), "Nm": (1e-3, 0)})
_DRIVES = {
    "gasTurbine": "gas_turbine",
    "gasDrivenMotor": "gas_motor",
    "electricMotor": "electric_motor",
}
_CURVES = {
    "head": ("n_isoline", 9),
    "efficiency": ("eta_ad_isoline", 9),
    "surge": ("surgeline", 3),
    "choke": ("chokeline", 3),
}
_PISTON = ("operatingVolume", "adiabaticEfficiency", "maximalCompressionRatio", "maximalTorque")
# Like the measurements, these describe what the coefficients were fitted to, or are not used.
_UNUSED = ("efficiencyOfChokeline", "additionalReductionVolFlow")
_MODES = ("surgelineMode", "chokelineMode")


def stations_from_xml(root: Element, network: Network) -> dict[str, Station]:
    """The stations under a <compressorStations> element. One with no machine is left out."""
    if root.tag != "compressorStations":
        raise InputError(
            f"this is not a GasLib .cs file: its root is <{root.tag}>, not <compressorStations>"
        )
    require_children(root, ["compressorStation"])
    known = [arc.id for arc in network.arcs.values() if arc.kind == "compressor"]
    stations: dict[str, Station | None] = {}
    for element in root.children:
        with naming(element.label):
            id = element.attribute("id")
            if id not in known:
                raise InputError(f"the network has no such compressor{suggestion(id, known)}")
            if id in stations:
                raise InputError("this id is repeated")
            values = _station(element)
        stations[id] = Station.checked({"id": id, **values}, element.label) if values else None
    return {id: station for id, station in stations.items() if station}


def require_children(parent: Element, tags: Collection[str]) -> None:
    """Refuse, by its name, a child that has none of these tags."""
    for child in parent.children:
        if child.tag not in tags:
            hint = suggestion(child.tag, tags, cutoff=0.8)
            place = f"{child.label}: " if "id" in child.attributes else ""
            raise InputError(f"{place}gascvx does not model a <{child.tag}>{hint}")


def _station(element: Element) -> dict[str, Any]:
    require_children(element, ["compressors", "drives", "configurations"])
    drives: dict[str, Drive] = {}
    for child in _listed(element, "drives", _DRIVES):
        drive = _drive(child)
        if drives.setdefault(drive.id, drive) is not drive:
            raise InputError(f"{child.label}: this id is repeated")
    listed = _listed(element, "compressors", ["turboCompressor", "pistonCompressor"])
    machines = [_machine(child, drives) for child in listed]
    configurations = [
        _configuration(child) for child in _listed(element, "configurations", ["configuration"])
    ]
    if not machines and not configurations:
        return {}
    alone = [Configuration(id=machine.id, stages=((machine.id,),)) for machine in machines]
    return {"machines": machines, "configurations": configurations or alone}


def _listed(station: Element, tag: str, kinds: Collection[str]) -> list[Element]:
    parent = station.find(tag)
    if parent is None:
        return []
    require_children(parent, kinds)
    return parent.children


def _drive(element: Element) -> Drive:
    with naming(element.label):
        _require_values(element, [*_tags("energy_rate_fun", 3), *_tags("power_fun", 9)])
        by_temperature = any(map(element.find, _tags("power_fun", 9)[3:]))
        values = {
            "id": element.attribute("id"),
            "kind": _DRIVES[element.tag],
            "energy_rate": _coefficients(element, "energy_rate_fun", 3),
            "power": _coefficients(element, "power_fun", 9 if by_temperature else 3),
        }
    return Drive.checked(values, element.label)


def _machine(element: Element, drives: dict[str, Drive]) -> Machine:
    is_turbo = element.tag == "turboCompressor"
    curve_tags = [tag for curve in _CURVES.values() for tag in _tags(*curve)]
    with naming(element.label):
        _require_values(element, ["speedMin", "speedMax", *(curve_tags if is_turbo else _PISTON)])
        drive = element.attribute("drive")
        if drive not in drives:
            raise InputError(f"the station has no drive {drive!r}{suggestion(drive, drives)}")
        values: dict[str, Any] = {
            "id": element.attribute("id"),
            "drive": drives[drive],
            "speed_min": required(element, "speedMin", _SPEED),
            "speed_max": required(element, "speedMax", _SPEED),
        }
        if is_turbo:
            values |= {key: _coefficients(element, *curve) for key, curve in _CURVES.items()}
        else:
            values |= {
                "volume": required(element, "operatingVolume", _VOLUME),
                "efficiency": required(element, "adiabaticEfficiency", units.PLAIN),
                "ratio_max": optional(element, "maximalCompressionRatio", units.PLAIN) or None,
                "torque_max": optional(element, "maximalTorque", _TORQUE) or None,
            }
    return (Turbo if is_turbo else Piston).checked(values, element.label)


def _require_values(element: Element, tags: list[str]) -> None:
    measured = [child.tag for child in element.children if child.tag.endswith("Measurements")]
    for name in (*element.attributes, *(child.tag for child in element.children)):
        if name in _MODES:
            raise InputError(f"gascvx does not model a {name}")
    require_children(element, [*tags, *measured, *_UNUSED])


def _tags(curve: str, count: int) -> list[str]:
    return [f"{curve}_coeff_{number}" for number in range(1, count + 1)]


def _coefficients(element: Element, curve: str, count: int) -> list[float]:
    return [required(element, tag, units.PLAIN) for tag in _tags(curve, count)]


def _configuration(element: Element) -> Configuration:
    with naming("configuration"):
        id = element.attribute("confId")
    where = f"configuration {id!r}"
    with naming(where):
        require_children(element, ["stage"])
        _require_count(element, "nrOfSerialStages")
        stages = {}
        for place, stage in enumerate(element.children, 1):
            require_children(stage, ["compressor"])
            _require_count(stage, "nrOfParallelUnits")
            number = _whole(stage, "stageNr", place)
            if number in stages:
                raise InputError(f"stageNr {number} is repeated")
            stages[number] = [machine.attribute("id") for machine in stage.children]
    return Configuration.checked({"id": id, "stages": [stages[n] for n in sorted(stages)]}, where)


def _require_count(element: Element, name: str) -> None:
    listed = len(element.children)
    if (stated := _whole(element, name, listed)) != listed:
        raise InputError(f"{name} is {stated}, but the {element.tag} lists {listed}")


def _whole(element: Element, name: str, default: int) -> int:
    try:
        return int(element.attributes.get(name, default))
    except ValueError:
        raise InputError(f"{name} is {element.attributes[name]!r:.40}, not an integer") from None
