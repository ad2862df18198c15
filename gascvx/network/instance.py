"""A case as arrays: all that the optimisation needs, and nothing about files.

Pressures are in bar, flows in 1000 m³/h and store contents in 1000 m³. Nodes and arcs keep the
network's order. An array over time has the periods on its last axis.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Nodes:
    """Pressure bounds after the pipes' caps and the nomination, and what each node supplies."""

    ids: tuple[str, ...]
    pressure_min: Floats
    pressure_max: Floats
    load: Floats  # (nodes, periods); positive at entries
    supply_min: Floats  # (nodes, periods); the load, widened by its range and by make-up gas
    supply_max: Floats


@dataclass(frozen=True)
class Arcs:
    """Every arc. `tail` and `head` are the positions of its `from` and `to` nodes."""

    ids: tuple[str, ...]
    kinds: tuple[str, ...]  # pipe, short_pipe, resistor, compressor, control_valve or valve
    tail: Integers
    head: Integers
    flow_min: Floats  # finite
    flow_max: Floats


@dataclass(frozen=True)
class PassiveArcs:
    """Pipes, short pipes and resistors: e^(−S) π_i − π_j = w (1 − e^(−S)) / S · f|f|."""

    arc: Integers  # positions in `Arcs`
    resistance: Floats  # w, without the slope's factor
    slope: Floats  # S


@dataclass(frozen=True)
class ActiveArcs:
    """Compressors, control valves and valves."""

    arc: Integers  # positions in `Arcs`
    ratio_min: Floats  # of pressures, not potentials
    ratio_max: Floats
    can_reverse: Flags
    can_bypass: Flags
    suction_min: Floats  # while on, at the end where gas enters; 0 for no limit
    discharge_max: Floats  # while on, at the end where gas leaves; inf for no limit
    min_up: Integers
    min_down: Integers


@dataclass(frozen=True)
class Compressors:
    """What compressors have beyond other active arcs: fuel = H (ratio^κ − 1) |f|, and prices."""

    active: Integers  # positions in `ActiveArcs`
    fuel_factor: Floats  # H
    kappa: Floats
    fuel_drawn: Flags  # False: the fuel is priced but leaves no node
    fuel_node: Integers  # where it is drawn; -1 for the suction end of the running direction
    fuel_price: Floats
    startup_cost: Floats
    boost_price: Floats  # γ₁
    ramp_price: Floats  # γ₂


@dataclass(frozen=True)
class Stores:
    """level_t = level_(t−1) + hours · (η⁺ injection_t − η⁻ withdrawal_t)."""

    ids: tuple[str, ...]
    node: Integers
    level_min: Floats
    size: Floats
    initial: Floats
    injection_rate: Floats
    withdrawal_rate: Floats
    injection_efficiency: Floats  # η⁺ ≤ 1
    withdrawal_factor: Floats  # η⁻ ≥ 1
    withdrawal_cost: Floats


@dataclass(frozen=True)
class Instance:
    """One network under one nomination and study, stressed and balanced."""

    periods: int
    hours: float  # of one period
    nodes: Nodes
    arcs: Arcs
    passive: PassiveArcs
    active: ActiveArcs
    compressors: Compressors
    stores: Stores

    @property
    def compressor_arcs(self) -> Integers:
        """The compressors' positions in `arcs`."""
        return self.active.arc[self.compressors.active]

    @property
    def largest_load(self) -> float:
        """What flows, fuel and levels are measured against; at least 1."""
        return max(1.0, float(np.abs(self.nodes.load).max(initial=0.0)))
