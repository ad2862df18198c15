"""Bounds on what goes on inside the active arcs, over all periods."""

import numpy as np

from gascvx.network.hardware import Hardware
from gascvx.network.instance import Flags, Floats, Instance, Integers
from gascvx.network.machines import Drive, Machine
from gascvx.sets.cells import quadratic_span

# In bar. The volume flow and the ratio have no bound as the suction pressure nears 0.
LEAST_SUCTION = 1e-3


def has_inner_law(instance: Instance) -> Flags:
    """By compressor: whether its fuel follows from machines, or from inner pressures."""
    lossy = (
        instance.hardware.has_losses
        if instance.hardware
        else np.zeros(len(instance.active.arc), bool)
    )
    found = lossy[instance.compressors.active]
    found[described(instance)] = True
    return found


def described(instance: Instance) -> Integers:
    """The positions in `instance.compressors` of the stations with machines."""
    stations = instance.hardware.stations if instance.hardware else {}
    return np.flatnonzero([instance.arcs.ids[arc] in stations for arc in instance.compressor_arcs])


def capacity(instance: Instance) -> Floats:
    """By active arc: the most that it carries while it is on."""
    arcs, active = instance.arcs, instance.active
    backwards = np.where(active.can_reverse, -arcs.flow_min[active.arc], 0.0)
    return np.maximum(np.maximum(arcs.flow_max[active.arc], backwards), 0.0)


def outer_ranges(instance: Instance) -> tuple[Floats, Floats]:
    """By active arc: the spans of the pressure at the ends where gas enters and leaves."""
    arcs, active = instance.arcs, instance.active
    span = np.array([instance.nodes.pressure_min, instance.nodes.pressure_max])
    tail, head = span[:, arcs.tail[active.arc]], span[:, arcs.head[active.arc]]
    either = np.array([np.minimum(tail[0], head[0]), np.maximum(tail[1], head[1])])
    return np.where(active.can_reverse, either, tail), np.where(active.can_reverse, either, head)


def inner_ranges(instance: Instance, hardware: Hardware, flow: Floats) -> tuple[Floats, Floats]:
    """The spans of inner suction and discharge while an arc is on, with at most this flow.

    They may hold more than is possible, but are never crossed.
    """
    active, (inlet, outlet) = instance.active, outer_ranges(instance)
    least, most = (
        np.maximum(inlet[0], active.suction_min),
        np.minimum(outlet[1], active.discharge_max),
    )
    suction = np.array([np.sqrt(np.maximum(least**2 - hardware.drag_in * flow**2, 0.0)), inlet[1]])
    discharge = np.array([outlet[0], np.sqrt(most**2 + hardware.drag_out * flow**2)])
    return (
        np.sort(np.maximum(suction - hardware.loss_in, LEAST_SUCTION), axis=0),
        np.sort(np.maximum(discharge + hardware.loss_out, LEAST_SUCTION), axis=0),
    )


def consumption_rate(drive: Drive, hardware: Hardware) -> Floats:
    """Three coefficients by shaft power: for fuel in 1000 m³/h, or for electric power in MW."""
    if drive.is_placeholder:
        return np.zeros(3)
    unit = 1e-3 if drive.is_electric else 0.0036 / (hardware.gas.calorific_value or np.nan)
    return unit * np.array(drive.energy_rate)


def most_inner_fuel(instance: Instance) -> Floats:
    """By compressor, for those that have an inner law."""
    units, hardware = instance.compressors, instance.hardware
    if hardware is None:
        return np.zeros(len(units.active))
    flow = capacity(instance)
    suction, discharge = inner_ranges(instance, hardware, flow)
    ratio = np.maximum(discharge[1] / suction[0], 1.0)[units.active]
    most = units.fuel_factor * (ratio**units.kappa - 1) * flow[units.active]
    for at, station in zip(described(instance), hardware.stations.values(), strict=True):
        most[at] = sum(
            most[at] if machine.drive.is_placeholder else _most_burnt(machine, hardware)
            for machine in station.machines
        )
    return most


def _most_burnt(machine: Machine, hardware: Hardware) -> float:
    if machine.drive.is_electric:
        return 0.0
    speeds = np.array([machine.speed_min, machine.speed_max])
    power = quadratic_span(
        np.array(machine.drive.power_by_speed(hardware.ambient_temperature)), speeds
    )
    rate = consumption_rate(machine.drive, hardware)
    return max(quadratic_span(rate, np.array([0.0, max(power[1], 0.0)]))[1], 0.0)
