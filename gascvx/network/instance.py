"""A case as arrays: all that the optimisation needs, and nothing about files.

Pressures are in bar, flows in 1000 m³/h and store contents in 1000 m³. Nodes and arcs keep the
network's order. An array over time has the periods on its last axis. Where a field `x` has a twin
`period_x`, the twin is the rule and `x` sums it up over the horizon.
"""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from gascvx.network.hardware import Hardware

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Nodes:
    """Pressure bounds after the pipes' caps and the nomination, and what each node supplies."""

    ids: tuple[str, ...]
    pressure_min: Floats  # the least of any period
    pressure_max: Floats  # the greatest of any period
    load: Floats  # (nodes, periods); positive at entries, and always within the supply's range
    supply_min: Floats  # (nodes, periods); the load, widened by its range, make-up gas and shortage
    supply_max: Floats
    period_pressure_min: Floats  # (nodes, periods)
    period_pressure_max: Floats
    price: Floats  # (nodes, periods); of the supply, per 1000 m³
    can_go_short: Flags  # exits with a shortage price; their shortage is supply − load
    shortage_price: Floats  # (nodes, periods); 0 at the other nodes


@dataclass(frozen=True)
class Arcs:
    """Every arc. `tail` and `head` are the positions of its `from` and `to` nodes."""

    ids: tuple[str, ...]
    kinds: tuple[str, ...]  # pipe, short_pipe, resistor, compressor, control_valve or valve
    tail: Integers
    head: Integers
    flow_min: Floats  # finite
    flow_max: Floats
    out: Flags  # (arcs, periods); an active arc is not on, and a passive one is as if not there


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
    initially_on: Flags  # before period 1
    held_periods: Integers  # for this many first periods it keeps that state, unless it is out


@dataclass(frozen=True)
class Compressors:
    """What compressors have beyond other active arcs: fuel = H (ratio^κ − 1) |f|, and prices."""

    active: Integers  # positions in `ActiveArcs`
    fuel_factor: Floats  # H
    kappa: Floats
    fuel_drawn: Flags  # False: the fuel is priced but leaves no node
    fuel_node: Integers  # where it is drawn; -1 for the suction end of the running direction
    fuel_price: Floats  # the mean over the periods
    startup_cost: Floats
    boost_price: Floats  # γ₁
    ramp_price: Floats  # γ₂
    period_fuel_price: Floats  # (compressors, periods)
    power_price: Floats  # (compressors, periods); per MWh, for electric drives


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
    final_min: Floats  # the range of the last level
    final_max: Floats


@dataclass(frozen=True)
class LinePack:
    """A pipe's content is K (p_i + p_j) / 2."""

    arc: Integers  # every pipe's position in `Arcs`
    per_bar: Floats  # K; 0 for a pipe that is out or has no geometry
    initial_pressure: Floats | None  # by node, 0 away from pipes; None where the day repeats


@dataclass(frozen=True)
class Instance:
    """One network under one nomination and study, stressed and balanced."""

    periods: int
    hours: float  # the mean length of a period
    nodes: Nodes
    arcs: Arcs
    passive: PassiveArcs
    active: ActiveArcs
    compressors: Compressors
    stores: Stores
    period_hours: Floats  # (periods,)
    start: datetime | None = None  # of period 1
    clock: time | None = None  # in place of `start`, where the study gives a time with no date
    line_pack: LinePack | None = None
    hardware: Hardware | None = None

    @property
    def compressor_arcs(self) -> Integers:
        """The compressors' positions in `arcs`."""
        return self.active.arc[self.compressors.active]

    @property
    def largest_load(self) -> float:
        """What flows, fuel and levels are measured against; at least 1."""
        return max(1.0, float(np.abs(self.nodes.load).max(initial=0.0)))

    @property
    def must_be_on(self) -> Flags:
        """(active arcs, periods): what is left of a minimum up time, until an outage starts."""
        after_outage = np.logical_or.accumulate(self.arcs.out[self.active.arc], axis=1)
        return self._held & self.active.initially_on[:, None] & ~after_outage

    @property
    def may_be_on(self) -> Flags:
        """(active arcs, periods): neither out nor within what is left of a minimum down time."""
        return ~self.arcs.out[self.active.arc] & ~(self._held & ~self.active.initially_on[:, None])

    @property
    def may_bypass(self) -> Flags:
        """(active arcs, periods): an outage shuts a valve, and leaves other arcs their bypass."""
        valve = np.array([self.arcs.kinds[at] == "valve" for at in self.active.arc], dtype=bool)
        return self.active.can_bypass[:, None] & ~(self.arcs.out[self.active.arc] & valve[:, None])

    @property
    def _held(self) -> Flags:
        return np.arange(self.periods) < self.active.held_periods[:, None]

    @property
    def period_starts(self) -> tuple[datetime, ...] | None:
        """When each period begins, to the second, if the study has a `start`."""
        return None if self.start is None else self._starts(self.start)

    def _starts(self, first: datetime) -> tuple[datetime, ...]:
        seconds = np.round(3600 * (np.cumsum(self.period_hours) - self.period_hours))
        return tuple(first + timedelta(seconds=offset) for offset in seconds.tolist())

    @property
    def period_labels(self) -> tuple[str, ...]:
        """`2026-01-15 06:00`; `06:00` or `day 2 06:00` with no date; else `1`, `2` and so on."""
        first = self.start if self.clock is None else datetime.combine(date.min, self.clock)
        if first is None:
            return tuple(str(period + 1) for period in range(self.periods))
        starts = self._starts(first)
        form = "%H:%M:%S" if any(start.second for start in starts) else "%H:%M"

        def day(start: datetime) -> str:
            if self.start is not None:
                return f"{start.date()} "
            return f"day {start.toordinal()} " if (starts[-1] - first).days else ""

        return tuple(f"{day(start)}{start:{form}}" for start in starts)
