"""Which machine stands where in which configuration, as index arrays over all stations."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from gascvx.network.hardware import Hardware
from gascvx.network.instance import Integers


@dataclass(frozen=True)
class Wiring:
    """A slot is one machine in one configuration.

    The pressure levels are numbered thus: each station's inner suction, each one's inner discharge,
    and then those between stages. A station's configurations share these, as only one runs.
    """

    stations: int
    station_of_machine: Integers
    station_of_configuration: Integers
    station_of_level: Integers
    machine: Integers  # this and the rest are by slot
    configuration: Integers
    stage: Integers  # numbered through all configurations
    suction: Integers  # a level
    discharge: Integers

    @classmethod
    def of(cls, hardware: Hardware) -> "Wiring":
        count, stage = len(hardware.stations), 0
        machines: list[int] = []
        configurations: list[int] = []
        levels, slots = [*range(count), *range(count)], []
        for at, station in enumerate(hardware.stations.values()):
            place = {one.id: row for row, one in enumerate(station.machines, len(machines))}
            machines += [at] * len(place)
            depth = max(len(one.stages) for one in station.configurations)
            between = range(len(levels), len(levels) + depth - 1)
            levels += [at] * len(between)
            for one in station.configurations:
                path = [at, *between[: len(one.stages) - 1], count + at]
                for ids, start, end in zip(one.stages, path, path[1:], strict=False):
                    slots += [(place[id], len(configurations), stage, start, end) for id in ids]
                    stage += 1
                configurations.append(at)
        return cls(count, *map(np.array, (machines, configurations, levels)), *np.array(slots).T)

    def by_configuration(self, row: Integers, rows: int) -> sp.csr_array:
        """From the configurations' binaries to whether a slot of each row is in use."""
        shape = rows, len(self.station_of_configuration)
        return sp.csr_array((np.ones(len(row)), (row, self.configuration)), shape=shape)

    def stands_between(self, levels: Integers) -> np.ndarray:
        """By machine: whether this side of it is ever at a level between two stages."""
        inner = self.machine[levels >= 2 * self.stations]
        return np.isin(np.arange(len(self.station_of_machine)), inner)
