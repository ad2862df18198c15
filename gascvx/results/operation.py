"""A schedule as arrays in the instance's order, and what follows from it."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress
from numbers import Real
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from gascvx.network.instance import Flags, Floats, Instance
from gascvx.results.machines import MachineRun, inner_pressures
from gascvx.results.schedule import Mode, Schedule
from gascvx.results.violation import Violation

MODES = get_args(Mode)
_NOISE = 1e-8  # of the largest load


def expected_ids(instance: Instance) -> dict[str, Sequence[str]]:
    """The ids that each field of a schedule must have."""
    nodes, arcs, stores = instance.nodes.ids, instance.arcs.ids, instance.stores.ids
    pipes = instance.line_pack.arc if instance.line_pack else ()
    return {
        "pressure": nodes,
        "supply": nodes,
        "flow": arcs,
        "mode": [arcs[arc] for arc in instance.active.arc],
        "fuel": [arcs[arc] for arc in instance.compressor_arcs],
        "injection": stores,
        "withdrawal": stores,
        "level": stores,
        "shortage": list(compress(nodes, instance.nodes.can_go_short)),
        "line_pack": [arcs[arc] for arc in pipes],
    }


def form_violations(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    """What keeps a schedule from being read at all: wrong ids, lengths or kinds of value."""
    for field, ids in expected_ids(instance).items():
        series = getattr(schedule, field)
        if not isinstance(series, Mapping):
            yield Violation("missing", None, None, f"the schedule has no {field} by id")
            continue
        known = set(ids)
        for stranger in (name for name in series if name not in known):
            yield Violation("unknown_id", stranger, None, f"no such element has a {field}")
        for name in ids:
            if name not in series:
                yield Violation("missing", name, None, f"its {field} is not given")
            elif not _has_length(series[name], instance.periods):
                fault = f"its {field} must list {instance.periods} values, one a period"
                yield Violation("length", name, None, fault)
        lists = {n: series[n] for n in ids if _has_length(series.get(n), instance.periods)}
        yield from _bad_modes(lists) if field == "mode" else _bad_numbers(field, lists)


def _has_length(values: Any, periods: int) -> bool:
    return isinstance(values, list | tuple | np.ndarray) and len(values) == periods


def _bad_modes(series: Mapping[str, Sequence[Any]]) -> Iterator[Violation]:
    for name, modes in series.items():
        for period, mode in enumerate(modes, 1):
            if not isinstance(mode, str) or mode not in MODES:
                yield Violation("mode", name, period, f"{mode!r} is none of {', '.join(MODES)}")


def _bad_numbers(field: str, series: Mapping[str, Sequence[Any]]) -> Iterator[Violation]:
    everything = list(chain.from_iterable(series.values()))
    if set(map(type, everything)) <= {float} and np.isfinite(everything).all():
        return
    for name, values in series.items():
        for period, value in enumerate(values, 1):
            if not is_finite_number(value):
                fault = f"its {field} is {value!r}, not a finite number"
                yield Violation("number", name, period, fault)


def is_finite_number(value: Any) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and abs(value) <= sys.float_info.max


@dataclass(frozen=True)
class Operation:
    """A well-formed schedule. Each array is (elements, periods)."""

    instance: Instance
    pressure: Floats
    supply: Floats
    flow: Floats
    mode: NDArray[np.str_]
    fuel: Floats
    injection: Floats
    withdrawal: Floats
    level: Floats
    shortage: Floats
    line_pack: Floats
    machines: MachineRun | None

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> "Operation":
        arrays: dict[str, Any] = {}
        for field, ids in expected_ids(instance).items():
            series = getattr(schedule, field)
            rows = np.array([series[name] for name in ids], str if field == "mode" else float)
            arrays[field] = rows.reshape(len(ids), instance.periods)
        return cls(instance, **arrays, machines=MachineRun.of(instance, schedule))

    @property
    def on(self) -> Flags:
        """By active arc. A bypass is not on."""
        return (self.mode == "forward") | (self.mode == "reverse")

    @property
    def was_on(self) -> Flags:
        """`on`, one period earlier."""
        return np.column_stack([self.instance.active.initially_on, self.on[:, :-1]])

    def quiet(self, flows: Floats) -> Floats:
        """Flows or volumes for people to read, with 0 in place of a solver's noise."""
        return np.where(np.abs(flows) < _NOISE * self.instance.largest_load, 0.0, flows)

    def suction_and_discharge(self) -> tuple[Floats, Floats]:
        """Each active arc's pressure where gas enters and where it leaves."""
        arcs, active = self.instance.arcs, self.instance.active.arc
        tail, head = self.pressure[arcs.tail[active]], self.pressure[arcs.head[active]]
        reverse = self.mode == "reverse"
        return np.where(reverse, head, tail), np.where(reverse, tail, head)

    def fuel_needed(self) -> Floats:
        """By compressor: what its machines burn, or else H (ratio^κ − 1) |f| while it is on."""
        units, flow = self.instance.compressors, self.flow[self.instance.active.arc]
        inner = inner_pressures(self.instance, *self.suction_and_discharge(), flow)
        suction, discharge = (end[units.active] for end in inner)
        # At no pressure on either side any ratio fits, and the least one is the cheapest.
        least = np.maximum(self.instance.active.ratio_min[units.active, None], 1.0)
        ratio = np.broadcast_to(least, suction.shape).copy()
        np.divide(np.maximum(discharge, 0.0), suction, out=ratio, where=suction > 0)
        share = units.fuel_factor[:, None] * (ratio ** units.kappa[:, None] - 1)
        fuel = np.where(self.on[units.active], share * np.abs(flow[units.active]), 0.0)
        if self.machines is not None:
            at = self.machines.compressor
            fuel[at] = self.machines.by_compressor(self.machines.fuel_needed)[at]
        return fuel
