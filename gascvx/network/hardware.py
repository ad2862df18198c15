"""What a study with `hardware = true` adds to an instance. None of it changes over time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gascvx.network.decisions import DecisionGroup
from gascvx.network.elements import Gas
from gascvx.network.machines import Machine, Station


@dataclass(frozen=True)
class Hardware:
    """The arrays are by active arc. While an arc is on, with p_i at the end where gas enters, its
    inner suction is √(p_i² − drag_in f²) − loss_in, and its discharge √(p_j² + drag_out f²) +
    loss_out.
    """

    gas: Gas
    ambient_temperature: float  # °C
    loss_in: NDArray[np.float64]  # bar
    loss_out: NDArray[np.float64]
    drag_in: NDArray[np.float64]  # bar² per (1000 m³/h)²
    drag_out: NDArray[np.float64]
    differential_min: NDArray[np.float64]  # of a control valve that is on; -inf for other arcs
    differential_max: NDArray[np.float64]  # of that, or of a valve that is shut; inf for no limit
    stations: dict[str, Station]  # the described ones, in the network's order
    decisions: tuple[DecisionGroup, ...]

    @property
    def has_losses(self) -> NDArray[np.bool_]:
        return self.loss_in + self.loss_out + self.drag_in + self.drag_out > 0

    @property
    def machines(self) -> list[tuple[Station, Machine]]:
        """Every machine with its station, in the order of all arrays by machine."""
        return [(one, machine) for one in self.stations.values() for machine in one.machines]
