"""The limits at which a schedule stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gascvx.network.instance import Flags, Floats, Instance
from gascvx.results.conflict import LIMIT_WORDS
from gascvx.results.machine_limits import binding_machine_limits
from gascvx.results.operation import Operation, expected_ids
from gascvx.results.schedule import Schedule

_NEAR = 1e-5  # of the limit's own size
_FLOW, _VOLUME = "1000 m³/h", "1000 m³"
_WORDS = LIMIT_WORDS | {
    "ratio_min": "least pressure ratio",
    "ratio_max": "greatest pressure ratio",
    "supply_min": "least supply",
    "supply_max": "greatest supply",
    "injection_rate": "greatest injection",
    "withdrawal_rate": "greatest withdrawal",
    "level_min": "lowest level",
    "size": "highest level",
}

# A limit's name, ids, unit, the values that it limits, its own values, and where it applies.
_Candidate = tuple[str, Sequence[str], str, Floats, Floats, Flags | bool]


@dataclass(frozen=True)
class BindingLimit:
    """A limit that the schedule touches. Relaxing it may or may not lower the cost."""

    element: str
    name: str
    words: str
    value: float
    unit: str  # empty for a ratio
    periods: tuple[int, ...]  # counted from 1


def binding_limits(instance: Instance, schedule: Schedule) -> list[BindingLimit]:
    """Pressures first. A limit that changes over time has an entry for each value that binds."""
    run, found = Operation.of(instance, schedule), []
    for name, ids, unit, values, limit, applies in (
        *_of_nodes(run),
        *_of_arcs(run),
        *_of_stores(run),
    ):
        limit = np.broadcast_to(limit, values.shape)
        near = np.abs(values - limit) <= _NEAR * np.abs(limit) + 1e-7
        binds = applies & np.isfinite(limit) & near
        for row in np.flatnonzero(binds.any(axis=1)).tolist():
            for value in np.unique(limit[row, binds[row]]).tolist():
                periods = tuple((np.flatnonzero(binds[row] & (limit[row] == value)) + 1).tolist())
                found.append(BindingLimit(ids[row], name, _WORDS[name], value, unit, periods))
    return found + [BindingLimit(*limit) for limit in binding_machine_limits(run.machines)]


def _of_nodes(run: Operation) -> Iterator[_Candidate]:
    nodes = run.instance.nodes
    yield "pressure_min", nodes.ids, "bar", run.pressure, nodes.period_pressure_min, True
    yield "pressure_max", nodes.ids, "bar", run.pressure, nodes.period_pressure_max, True
    # Supplying just the load, or nothing, is no news.
    free = (nodes.supply_min < nodes.supply_max) & ~nodes.can_go_short[:, None]
    low, high = nodes.supply_min, nodes.supply_max
    yield "supply_min", nodes.ids, _FLOW, run.supply, low, free & (low != 0) & (low != nodes.load)
    yield "supply_max", nodes.ids, _FLOW, run.supply, high, free & (high != 0)


def _of_arcs(run: Operation) -> Iterator[_Candidate]:
    arcs, active, on = run.instance.arcs, run.instance.active, run.on
    ids = expected_ids(run.instance)["mode"]
    suction, discharge = run.suction_and_discharge()
    yield "suction_min", ids, "bar", suction, active.suction_min[:, None], on
    yield "discharge_max", ids, "bar", discharge, active.discharge_max[:, None], on
    ratio = np.divide(discharge, suction, out=np.zeros(suction.shape), where=suction > 0)
    adjustable = on & (active.ratio_min < active.ratio_max)[:, None]
    for name, limit in (("ratio_min", active.ratio_min), ("ratio_max", active.ratio_max)):
        yield name, ids, "", ratio, limit[:, None], adjustable & (limit != 1)[:, None]
    for name, limit in (("flow_min", arcs.flow_min), ("flow_max", arcs.flow_max)):
        yield name, arcs.ids, _FLOW, run.flow, limit[:, None], (limit != 0)[:, None]


def _of_stores(run: Operation) -> Iterator[_Candidate]:
    stores = run.instance.stores
    for name, unit, values in (
        ("injection_rate", _FLOW, run.injection),
        ("withdrawal_rate", _FLOW, run.withdrawal),
        ("size", _VOLUME, run.level),
    ):
        limit = getattr(stores, name)[:, None]
        yield name, stores.ids, unit, values, limit, limit > 0
    yield "level_min", stores.ids, _VOLUME, run.level, stores.level_min[:, None], True
