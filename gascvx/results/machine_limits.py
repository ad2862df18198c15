"""The limits of machines at which a schedule stands."""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.polynomial import polyval

from gascvx.network.instance import Floats
from gascvx.network.machines import Machine, Turbo
from gascvx.results.machines import MachineRun

_NEAR = 1e-5  # of the limit's own size

# A limit's name, its words, its unit, the values that it limits, and its own values.
_Limit = tuple[str, str, str, Floats, Floats | float]


def binding_machine_limits(
    units: MachineRun | None,
) -> Iterator[tuple[str, str, str, float, str, tuple[int, ...]]]:
    """The fields of a `BindingLimit`. A limit that moves has an entry for each value that binds."""
    if units is None:
        return
    for row, (station, machine) in enumerate(units.hardware.machines):
        for name, words, unit, values, limit in _limits(units, row, machine):
            binds = np.abs(values - limit) <= _NEAR * np.abs(limit)
            shown = np.round(np.broadcast_to(limit, values.shape), 2)
            for value in np.unique(shown[binds]).tolist():
                periods = tuple((np.flatnonzero(binds & (shown == value)) + 1).tolist())
                yield station.id, name, f"{words} of {machine.id}", value, unit, periods


def _limits(units: MachineRun, row: int, machine: Machine) -> Iterator[_Limit]:
    speed, power, volume = units.speed[row], units.power[row], units.volume_flow[row]
    yield "speed_min", "least speed", "rpm", speed, machine.speed_min
    yield "speed_max", "greatest speed", "rpm", speed, machine.speed_max
    most = polyval(speed, machine.drive.power_by_speed(units.hardware.ambient_temperature))
    yield "power_max", "greatest power", "kW", power, most
    if isinstance(machine, Turbo):
        yield "surge", "surge line", "kJ/kg", units.head[row], polyval(volume, machine.surge)
        yield "choke", "choke line", "kJ/kg", units.head[row], polyval(volume, machine.choke)
        return
    if machine.ratio_max is not None:
        ratio = units.discharge[row] / units.suction[row]
        yield "compression_ratio", "greatest ratio", "", ratio, machine.ratio_max
    if machine.torque_max is not None:
        torque = 60 * power / (2 * np.pi * np.fmax(speed, 1e-9))
        yield "torque", "greatest torque", "kNm", torque, machine.torque_max
