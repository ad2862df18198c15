"""The machines of a schedule as arrays, and what follows from their flows, pressures and speeds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyval, polyval2d

from gascvx.network.elements import Gas
from gascvx.network.hardware import Hardware
from gascvx.network.instance import Flags, Floats, Instance, Integers
from gascvx.network.machines import Machine, Turbo
from gascvx.network.physics import GAS_CONSTANT
from gascvx.results.schedule import MACHINE_QUANTITIES, Schedule


def volume_flow(gas: Gas, flow: Floats, suction: Floats) -> Floats:
    """In m³/s, at the suction pressure."""
    return gas.norm_density * flow / 3.6 * _pressure_per_density(gas, suction) / (1e5 * suction)


def head(gas: Gas, kappa: Floats | float, suction: Floats, discharge: Floats) -> Floats:
    """In kJ/kg."""
    lift = (discharge / suction) ** kappa - 1
    return _pressure_per_density(gas, suction) * lift / (1000 * kappa)


def _pressure_per_density(gas: Gas, pressure: Floats) -> Floats:
    """z R_s T, with Papay's z."""
    reduced = pressure / gas.pseudocritical_pressure
    warmth = gas.temperature / gas.pseudocritical_temperature
    z = 1 - 3.52 * reduced * np.exp(-2.26 * warmth) + 0.274 * reduced**2 * np.exp(-1.878 * warmth)
    return z * GAS_CONSTANT / gas.molar_mass * gas.temperature


def biquadratic(coefficients: tuple[float, ...], x: Floats, y: Floats) -> Floats:
    x, y = np.broadcast_arrays(x, y)
    return np.asarray(polyval2d(x, y, np.reshape(coefficients, (3, 3))), dtype=float)


def efficiency(machine: Machine, volume: Floats, speed: Floats) -> Floats:
    if isinstance(machine, Turbo):
        return biquadratic(machine.efficiency, volume, speed)
    return np.full(np.shape(volume), machine.efficiency)


@dataclass(frozen=True)
class MachineRun:
    """Each array is (machines, periods), in the order of `hardware.machines`; NaN while resting."""

    instance: Instance
    hardware: Hardware
    configuration: dict[str, list[str | None]]
    flow: Floats
    suction: Floats
    discharge: Floats
    speed: Floats
    power: Floats
    fuel: Floats

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> "MachineRun | None":
        """None unless the study models the hardware. The schedule must be well formed."""
        if instance.hardware is None:
            return None
        series = [schedule.machines[one.id][unit.id] for one, unit in instance.hardware.machines]
        arrays = [
            np.array([one[name] for one in series], dtype=float).reshape(-1, instance.periods)
            for name in MACHINE_QUANTITIES
        ]
        return cls(instance, instance.hardware, schedule.configuration, *arrays)

    @property
    def running(self) -> Flags:
        return ~np.isnan(self.flow)

    @cached_property
    def compressor(self) -> Integers:
        """Each machine's station, as a position in `instance.compressors`."""
        ids = [self.instance.arcs.ids[arc] for arc in self.instance.compressor_arcs]
        return np.array([ids.index(one.id) for one, _ in self.hardware.machines], dtype=np.int64)

    @cached_property
    def volume_flow(self) -> Floats:
        return volume_flow(self.hardware.gas, self.flow, self.suction)

    @cached_property
    def head(self) -> Floats:
        kappa = self.instance.compressors.kappa[self.compressor, None]
        return head(self.hardware.gas, kappa, self.suction, self.discharge)

    @cached_property
    def efficiency(self) -> Floats:
        points = zip(self.hardware.machines, self.volume_flow, self.speed, strict=True)
        return self._stacked([efficiency(unit, *point) for (_, unit), *point in points])

    @cached_property
    def power_needed(self) -> Floats:
        return self.hardware.gas.norm_density * self.flow / 3.6 * self.head / self.efficiency

    @cached_property
    def fuel_needed(self) -> Floats:
        """In 1000 m³/h."""
        units, at = self.instance.compressors, self.compressor
        lift = (self.discharge / self.suction) ** units.kappa[at, None] - 1
        by_formula = units.fuel_factor[at, None] * lift * self.flow
        by_power = 0.0036 * self._energy_rate / (self.hardware.gas.calorific_value or np.nan)
        return np.select(
            [self._drives("is_electric"), self._drives("is_placeholder")],
            [0.0 * self.flow, by_formula],
            by_power,
        )

    @property
    def electricity(self) -> Floats:
        """What each machine takes from the grid, in MW."""
        return self._drives("is_electric") * self._energy_rate / 1000

    def by_compressor(self, values: Floats) -> Floats:
        """The sum over each compressor's running machines."""
        total = np.zeros((len(self.instance.compressors.active), self.instance.periods))
        np.add.at(total, self.compressor, np.where(self.running, values, 0.0))
        return total

    @property
    def _energy_rate(self) -> Floats:
        pairs = zip(self.hardware.machines, self.power_needed, strict=True)
        return self._stacked([polyval(power, unit.drive.energy_rate) for (_, unit), power in pairs])

    def _drives(self, quality: str) -> Flags:
        flags = [getattr(unit.drive, quality) for _, unit in self.hardware.machines]
        return np.array(flags, dtype=bool)[:, None]

    def _stacked(self, rows: list[Floats]) -> Floats:
        return np.reshape(rows, self.flow.shape)


def inner_pressures(
    instance: Instance, suction: Floats, discharge: Floats, flow: Floats
) -> tuple[Floats, Floats]:
    """By active arc, from the pressures where gas enters and leaves, as if each arc were on."""
    hardware = instance.hardware
    if hardware is None:
        return suction, discharge
    before = np.sqrt(np.maximum(suction**2 - hardware.drag_in[:, None] * flow**2, 0.0))
    after = np.sqrt(discharge**2 + hardware.drag_out[:, None] * flow**2)
    return before - hardware.loss_in[:, None], after + hardware.loss_out[:, None]
