"""The limits of the hardware: how to set each aside, and which of them a schedule breaks."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from gascvx.network.hardware import Hardware
from gascvx.network.instance import Floats, Instance
from gascvx.network.machines import Machine, Turbo
from gascvx.results.machines import MachineRun, biquadratic
from gascvx.results.operation import Operation
from gascvx.results.rules import hardware as rules
from gascvx.results.rules.machines import MACHINE_TOLERANCE, misses
from gascvx.results.schedule import Schedule

_OF_TURBOS = ("speed", "power", "choke", "surge")
_OF_PISTONS = ("speed", "power", "torque", "compression_ratio")
KINDS = ("decision", "differential", "torque", "compression_ratio", *_OF_TURBOS)

_ANY_HEAD = 1e3  # kJ/kg
_ANY_POWER = 1e6  # kW
_USUAL_EFFICIENCY = 0.8
_WORDS = {
    "surge": "surge line",
    "choke": "choke line",
    "power": "power limit",
    "torque": "torque limit",
    "compression_ratio": "greatest compression ratio",
}


class HardwareLimit(NamedTuple):
    kind: str
    element: str  # an arc, or a group of decisions
    machine: str | None = None


def hardware_limits(instance: Instance, hardware: Hardware) -> set[HardwareLimit]:
    limited = np.isfinite(hardware.differential_min) | np.isfinite(hardware.differential_max)
    return {
        *(HardwareLimit("decision", group.id) for group in hardware.decisions),
        *(
            HardwareLimit("differential", instance.arcs.ids[a])
            for a in instance.active.arc[limited]
        ),
        *(
            HardwareLimit(kind, station.id, machine.id)
            for station, machine in hardware.machines
            for kind in (_OF_TURBOS if isinstance(machine, Turbo) else _OF_PISTONS)
        ),
    }


def set_aside(
    instance: Instance, hardware: Hardware, limits: Collection[HardwareLimit]
) -> Instance:
    """The instance without these limits. A control valve's losses go with its differential."""
    ids = [instance.arcs.ids[arc] for arc in instance.active.arc]
    kept = np.array([HardwareLimit("differential", id) not in limits for id in ids], dtype=bool)
    stations = {}
    for id, station in hardware.stations.items():
        machines = (
            _freed(machine, {one.kind for one in limits if one[1:] == (id, machine.id)}, hardware)
            for machine in station.machines
        )
        stations[id] = station.model_copy(update={"machines": tuple(machines)})
    losses: dict[str, Any] = {
        name: kept * getattr(hardware, name)
        for name in ("loss_in", "loss_out", "drag_in", "drag_out")
    }
    least = hardware.differential_min
    lifted = replace(
        hardware,
        **losses,
        differential_min=np.where(kept, least, np.minimum(least, 0.0)),
        differential_max=np.where(kept, hardware.differential_max, np.inf),
        stations=stations,
        decisions=tuple(g for g in hardware.decisions if ("decision", g.id, None) not in limits),
    )
    return replace(instance, hardware=lifted)


def _freed(machine: Machine, kinds: set[str], hardware: Hardware) -> Machine:
    """A fitted diagram means nothing beyond its speeds, so there a plain one takes its place."""
    any_speed: dict[str, Any] = {"speed_min": 0.0, "speed_max": 100 * machine.speed_max}
    if isinstance(machine, Turbo):
        any_speed |= {
            "head": (0.0, _ANY_HEAD / any_speed["speed_max"], *[0.0] * 7),
            "efficiency": (_USUAL_EFFICIENCY, *[0.0] * 8),
        }
    changes = {
        "speed": any_speed,
        "surge": {"surge": (_ANY_HEAD, 0.0, 0.0)},
        "choke": {"choke": (0.0, 0.0, 0.0)},
        "torque": {"torque_max": None},
        "compression_ratio": {"ratio_max": None},
    }
    update = {key: value for kind in kinds for key, value in changes.get(kind, {}).items()}
    if kinds & {"speed", "power"}:
        most = _ANY_POWER if "power" in kinds else _most_power(machine, hardware)
        update["drive"] = machine.drive.model_copy(update={"power": (most, 0.0, 0.0)})
    return machine.model_copy(update=update)


def _speeds(machine: Machine) -> Floats:
    return np.linspace(machine.speed_min, machine.speed_max, 101)


def _most_power(machine: Machine, hardware: Hardware) -> float:
    curve = machine.drive.power_by_speed(hardware.ambient_temperature)
    return float(polyval(_speeds(machine), curve).max())


def broken_limits(
    instance: Instance, schedule: Schedule, aside: Collection[HardwareLimit]
) -> dict[HardwareLimit, str]:
    """Those of the limits set aside that a schedule breaks, each with a clause that says how."""
    run, found = Operation.of(instance, schedule), {}
    for fault in rules.decisions(run):
        clause = f"none of the combined decisions of {fault.element} holds"
        found[HardwareLimit("decision", str(fault.element))] = clause
    for fault in rules.differentials(run):
        clause = f"{fault.element} is past its pressure differential ({fault.fault})"
        found[HardwareLimit("differential", str(fault.element))] = clause
    if run.machines is not None:
        with np.errstate(all="ignore"):
            for row in range(len(run.machines.flow)):
                found |= dict(_broken_by_machine(run.machines, row, aside))
    return {limit: clause for limit, clause in found.items() if limit in aside}


def _broken_by_machine(
    units: MachineRun, row: int, aside: Collection[HardwareLimit]
) -> Iterator[tuple[HardwareLimit, str]]:
    station, machine = units.hardware.machines[row]
    volume, head, speed = units.volume_flow[row], units.head[row], units.speed[row]
    shares = {
        (rule, _WORDS[rule]): excess / np.fmax(size, 1.0)
        for rule, excess, size, _ in misses(units, row)
        if rule in _WORDS
    }
    slow, fast = 1 - speed / max(machine.speed_min, 1e-9), speed / machine.speed_max - 1
    if ("speed", station.id, machine.id) in aside:
        most = _most_power(machine, units.hardware)
        shares["power", _WORDS["power"]] = 1 - most / np.fmax(units.power[row], 1.0)
        if isinstance(machine, Turbo):
            given = biquadratic(machine.head, volume, _speeds(machine)[:, None])
            slow, fast = (np.array([given.min(0) - head, head - given.max(0)])) / np.fmax(head, 1.0)
    shares |= {("speed", "least speed"): slow, ("speed", "greatest speed"): fast}
    for (kind, words), share in shares.items():
        worst = int(np.argmax(np.nan_to_num(share, nan=-1.0)))
        if share[worst] > MACHINE_TOLERANCE:
            when = f" in period {worst + 1}" if len(share) > 1 else ""
            point = (
                f"{volume[worst]:.3g} m³/s from {units.suction[row, worst]:.4g} to "
                f"{units.discharge[row, worst]:.4g} bar{when}"
            )
            clause = f"machine {machine.id} of {station.id} is past its {words} ({point})"
            yield HardwareLimit(kind, station.id, machine.id), clause
