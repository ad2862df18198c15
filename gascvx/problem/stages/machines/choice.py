"""A station's best configuration in each period, given its flow and its inner pressures."""

from dataclasses import replace

import numpy as np

from gascvx.network.hardware import Hardware
from gascvx.network.instance import Floats, Instance, Integers
from gascvx.network.machines import Configuration, Machine, Station, Turbo
from gascvx.results.machines import MachineRun, biquadratic
from gascvx.results.rules.machines import misses

_SPLITS = 24  # ways to share the ratio among stages, and the flow within each
_PENALTY = 10.0  # a limit that is missed by a tenth counts as twice the cost
_BISECTIONS = 20


def best_configurations(
    instance: Instance, hardware: Hardware, station: Station, duty: Floats
) -> Integers:
    """`duty` has the flow, the suction and the discharge pressure, each by period.

    Where none fits, the nearest is taken, since the network may yet adapt to it.
    """
    alone = replace(hardware, stations={station.id: station})
    with np.errstate(all="ignore"):
        scores = [_score(instance, alone, one, duty) for one in station.configurations]
    return np.argmin(np.nan_to_num(scores, nan=np.inf), axis=0)


def _score(
    instance: Instance, alone: Hardware, configuration: Configuration, duty: Floats
) -> Floats:
    """By period: the cost at the best split, raised by how far the machines miss their limits."""
    units, compressors = _tried(instance, alone, configuration, duty), instance.compressors
    fuel_price, power_price = (
        np.repeat(price[units.compressor[0]], _SPLITS)
        for price in (compressors.period_fuel_price, compressors.power_price)
    )
    cost = np.nansum(fuel_price * units.fuel_needed + power_price * units.electricity, axis=0)
    missed = np.zeros(len(cost))
    for row in np.flatnonzero(units.running.any(axis=1)).tolist():
        shares = [
            excess / np.fmax(np.abs(size), 1.0)
            for rule, excess, size, _ in misses(units, row)
            if rule != "machine_power"
        ]
        missed += np.fmax(np.max(shares, axis=0), 0.0)
    return (np.log(np.fmax(cost, 1.0)) + np.log1p(_PENALTY * missed)).reshape(-1, _SPLITS).min(1)


def _tried(
    instance: Instance, alone: Hardware, configuration: Configuration, duty: Floats
) -> MachineRun:
    """The station's machines, with a column for each period and split."""
    machines, random = [machine for _, machine in alone.machines], np.random.default_rng(0)
    flow, first, last = np.repeat(duty, _SPLITS, axis=1)

    def shares(count: int) -> Floats:
        drawn = random.dirichlet(np.full(count, 4.0), _SPLITS)
        drawn[0] = 1 / count
        return np.tile(drawn.T, duty.shape[1])

    reached = np.cumsum(shares(len(configuration.stages)), axis=0)
    levels = [first, *(first * (last / first) ** reached)]
    state = np.full((6, len(machines), len(flow)), np.nan)
    row_of = {machine.id: row for row, machine in enumerate(machines)}
    for stage, suction, discharge in zip(configuration.stages, levels, levels[1:], strict=False):
        for id, share in zip(stage, shares(len(stage)), strict=True):
            state[:3, row_of[id]] = share * flow, suction, discharge
    points = MachineRun(instance, alone, {}, *state)
    speeds = map(_speed, machines, points.volume_flow, points.head)
    return replace(points, speed=np.array(list(speeds)))


def _speed(machine: Machine, volume: Floats, head: Floats) -> Floats:
    if not isinstance(machine, Turbo):
        return 60 * volume / machine.volume
    low, high = np.full(len(head), machine.speed_min), np.full(len(head), machine.speed_max)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        too_slow = biquadratic(machine.head, volume, middle) < head
        low, high = np.where(too_slow, middle, low), np.where(too_slow, high, middle)
    return (low + high) / 2
