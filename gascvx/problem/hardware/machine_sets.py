"""The sets of all machines, from their records."""

from typing import Any

import numpy as np

from gascvx.network.elements import Gas
from gascvx.network.hardware import Hardware
from gascvx.network.instance import Floats, Instance, Integers
from gascvx.network.physics import GAS_CONSTANT, compressibility
from gascvx.problem.hardware.limits import capacity, consumption_rate, described, inner_ranges
from gascvx.problem.hardware.wiring import Wiring
from gascvx.sets.machine import Machine
from gascvx.sets.machine_enclosure import QUANTITIES, enclose
from gascvx.sets.piston import Piston
from gascvx.sets.turbo import Turbo

# Some machines' positions in `hardware.machines`, and their set.
Group = tuple[Integers, Machine]


def machine_sets(instance: Instance, hardware: Hardware, wiring: Wiring) -> list[Group]:
    """One for each kind of machine and of fuel law."""
    flow = capacity(instance)
    # A file's flow limit can be many times what the machines take, and so can the drag at it.
    most = spans_of(_sets(instance, hardware, wiring, flow))["flow"][1]
    at = instance.compressors.active[described(instance)]
    flow[at] = np.minimum(flow[at], np.bincount(wiring.station_of_machine, most))
    return _sets(instance, hardware, wiring, flow)


def spans_of(groups: list[Group]) -> dict[str, Floats]:
    """By quantity: its span for each machine while that runs; {0} for one that never can."""
    count = sum(len(rows) for rows, _ in groups)
    spans = {name: np.zeros((2, count)) for name in QUANTITIES}
    for rows, machines in groups:
        around = enclose(machines)
        for name, span in spans.items():
            span[:, rows] = (around.can_run * around.spans[name])[:, :, 0]
    return spans


def _sets(instance: Instance, hardware: Hardware, wiring: Wiring, flow: Floats) -> list[Group]:
    units, machines = instance.compressors, [machine for _, machine in hardware.machines]
    unit = described(instance)[wiring.station_of_machine]
    at, drives = units.active[unit], [machine.drive for machine in machines]
    suction, discharge = (span[:, at] for span in inner_ranges(instance, hardware, flow))
    anywhere = np.sort([suction[0], discharge[1]], axis=0)
    placeholder = np.array([drive.is_placeholder for drive in drives])
    shared = {
        "flow": np.array([np.zeros(len(at)), capacity(instance)[at]]),
        "suction": np.where(wiring.stands_between(wiring.suction), anywhere, suction),
        "discharge": np.where(wiring.stands_between(wiring.discharge), anywhere, discharge),
        "speed": np.transpose([(one.speed_min, one.speed_max) for one in machines]),
        "kappa": units.kappa[unit],
        "power": np.transpose([one.power_by_speed(hardware.ambient_temperature) for one in drives]),
        "energy": np.transpose([consumption_rate(one, hardware) for one in drives]),
        "fuel_factor": units.fuel_factor[unit] * placeholder,
    }
    gas: dict[str, Any] = {
        "density": hardware.gas.norm_density,
        "flow_work": _flow_work(hardware.gas),
    }
    kinds = np.array([machine.kind for machine in machines])
    groups = []
    for kind, by_formula in sorted(set(zip(kinds, placeholder, strict=True))):
        rows = np.flatnonzero((kinds == kind) & (placeholder == by_formula))
        given = {name: value[..., rows, None] for name, value in shared.items()} | gas
        groups.append((rows, _KINDS[kind]([machines[row] for row in rows], given)))
    return groups


def _turbos(machines: list[Any], given: dict[str, Any]) -> Machine:
    curves = ("head", "efficiency", "surge", "choke")
    return Turbo(**{name: _columns(machines, name) for name in curves}, **given)


def _pistons(machines: list[Any], given: dict[str, Any]) -> Machine:
    unlimited = np.maximum(given["discharge"][1] / given["suction"][0], 1.0)
    return Piston(
        volume=_columns(machines, "volume"),
        efficiency=_columns(machines, "efficiency"),
        torque_max=np.fmin(_columns(machines, "torque_max"), np.inf),
        ratio=(1.0, np.fmin(_columns(machines, "ratio_max"), unlimited)),
        **given,
    )


_KINDS = {"turbo": _turbos, "piston": _pistons}


def _columns(machines: list[Any], name: str) -> Floats:
    """None becomes NaN."""
    return np.array([getattr(machine, name) for machine in machines], dtype=float).T[..., None]


def _flow_work(gas: Gas) -> Floats:
    """z R_s T in kJ/kg. Papay's z is a parabola in the pressure, so three values fix it."""
    step = gas.pseudocritical_pressure
    below, middle, above = (compressibility(gas, pressure) for pressure in (-step, 0.0, step))
    z = [middle, (above - below) / (2 * step), (above + below - 2 * middle) / (2 * step**2)]
    return np.array(z) * GAS_CONSTANT / gas.molar_mass * gas.temperature / 1000
