"""Each running machine's diagram and drive."""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval, polyval2d

from gascvx.network.instance import Floats
from gascvx.network.machines import LEAST_EFFICIENCY, Piston, Turbo
from gascvx.results.machines import MachineRun, biquadratic, volume_flow
from gascvx.results.operation import Operation
from gascvx.results.rules.slack import Violations, during, flow_slack
from gascvx.results.violation import beyond

# Of the head, speed or power in question.
MACHINE_TOLERANCE = 1e-5

# A rule, by how much each period misses it, what that is measured against, and the fault in words.
Miss = tuple[str, Floats, Floats | float, str]


def machines(run: Operation) -> Violations:
    units, slack = run.machines, flow_slack(run)
    if units is None:
        return
    for row, (station, machine) in enumerate(units.hardware.machines):
        checks: list[tuple[str, Floats, Floats | float, str]] = [
            (rule, excess, MACHINE_TOLERANCE * np.fmax(np.abs(size), 1.0), fault)
            for rule, excess, size, fault in misses(units, row)
        ]
        error = np.abs(units.fuel[row] - units.fuel_needed[row])
        checks += [
            ("machine_flow", -units.flow[row], slack, "carries {} (1000 m³/h) backwards"),
            ("machine_fuel", error, slack, "burns {} (1000 m³/h) more or less than is stated"),
        ]
        name = repr(machine.id).replace("{", "{{").replace("}", "}}")
        for rule, excess, tolerance, fault in checks:
            missed = during(units.running[row], excess)[None]
            yield from beyond(rule, [station.id], missed, tolerance, f"machine {name} {fault}")


def misses(units: MachineRun, row: int) -> Iterator[Miss]:
    """The rules of one machine."""
    machine = units.hardware.machines[row][1]
    speed, power = units.speed[row], units.power_needed[row]
    yield "speed", machine.speed_min - speed, speed, "runs {} /min below its least speed"
    yield "speed", speed - machine.speed_max, speed, "runs {} /min above its greatest speed"
    yield "head", -units.head[row], 1.0, "lowers the pressure, by a head of {} kJ/kg"
    if isinstance(machine, Turbo):
        yield from _turbo(machine, units, row)
    else:
        yield from _piston(machine, units, row)
    most = polyval(speed, machine.drive.power_by_speed(units.hardware.ambient_temperature))
    yield "power", power - most, power, "needs {} kW more power than its drive gives"
    error = np.abs(units.power[row] - power)
    yield "machine_power", error, power, "needs {} kW more or less than is stated"


def _turbo(machine: Turbo, units: MachineRun, row: int) -> Iterator[Miss]:
    volume, head, speed = units.volume_flow[row], units.head[row], units.speed[row]
    yield "surge", head - polyval(volume, machine.surge), head, "is {} kJ/kg past its surge line"
    yield "choke", polyval(volume, machine.choke) - head, head, "is {} kJ/kg past its choke line"
    error = np.abs(biquadratic(machine.head, volume, speed) - head)
    yield "head", error, head, "gives a head at that speed which is {} kJ/kg off what is needed"
    rise = polyval2d(volume, speed, polyder(np.reshape(machine.head, (3, 3)), axis=1))
    yield "head", -rise * speed, head, "runs where its head falls as the speed rises"
    short = LEAST_EFFICIENCY - units.efficiency[row]
    yield "efficiency", short / LEAST_EFFICIENCY, 1.0, "has an efficiency below 0.1"


def _piston(machine: Piston, units: MachineRun, row: int) -> Iterator[Miss]:
    speed, ratio = units.speed[row], units.discharge[row] / units.suction[row]
    error = np.abs(60 * units.volume_flow[row] / machine.volume - speed)
    yield "speed", error, speed, "needs a speed {} /min away from the stated one, for its flow"
    if machine.ratio_max is not None:
        yield "compression_ratio", ratio - machine.ratio_max, ratio, "has a ratio {} too high"
    if machine.torque_max is not None:
        gas = units.hardware.gas
        density = gas.norm_density / 3.6 / volume_flow(gas, np.ones(1), units.suction[row])
        torque = machine.volume * density * units.head[row] / (2 * np.pi * machine.efficiency)
        yield "torque", torque - machine.torque_max, torque, "has a torque {} kNm too high"
