"""A case's pressure bounds and flow limits as one table, and instances that relax them."""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from gascvx.network.case import Case
from gascvx.network.instance import Flags, Floats, Instance, Integers
from gascvx.network.line_pack import pack_range
from gascvx.problem.variants import changed, supply_with_stores, with_pressure_bounds


@dataclass(frozen=True, eq=False)
class Limits:
    """One entry for each limit that the user gave. Pressures are in bar."""

    name: NDArray[np.str_]  # the field of the instance that holds it
    element: NDArray[np.str_]  # the id of its node or arc
    position: Integers  # in that field
    value: Floats  # the tightest of any period
    by_period: Floats  # (limits, periods)
    unit: Floats  # the amount that counts as one bar: for a flow, a hundredth of the largest load

    @classmethod
    def of(cls, case: Case) -> "Limits":
        """The nodes' bounds, the active arcs' inlet and outlet limits, and the flow limits."""
        instance = case.instance
        nodes, arcs, active = instance.nodes, instance.arcs, instance.active
        stations = [arcs.ids[arc] for arc in active.arc]
        given = [case.network.arcs[id] for id in arcs.ids]
        # Files say "no limit" with a number far above all the gas there is.
        far = 2 * throughput(instance)
        has_min = np.array([arc.flow_min is not None for arc in given]) * (arcs.flow_min > -far)
        has_max = np.array([arc.flow_max is not None for arc in given]) * (arcs.flow_max < far)
        everywhere, flow_unit = np.ones(len(nodes.ids)), instance.largest_load / 100
        # A passive arc that is out carries 0, whatever its limits say.
        cut = arcs.out & ~np.isin(np.arange(len(arcs.ids)), active.arc)[:, None]
        least, most = arcs.flow_min[:, None], arcs.flow_max[:, None]
        groups = [
            ("flow_min", arcs.ids, np.where(cut, np.minimum(least, 0.0), least), has_min),
            ("flow_max", arcs.ids, np.where(cut, np.maximum(most, 0.0), most), has_max),
            ("suction_min", stations, active.suction_min, active.suction_min > 0),
            ("discharge_max", stations, active.discharge_max, np.isfinite(active.discharge_max)),
            ("pressure_max", nodes.ids, nodes.period_pressure_max, everywhere),
            ("pressure_min", nodes.ids, nodes.period_pressure_min, everywhere),
        ]
        entries = []
        for name, ids, values, exists in groups:
            tightest = np.max if name.endswith("min") else np.min
            unit = flow_unit if name.startswith("flow") else 1.0
            for at in np.flatnonzero(exists).tolist():
                by_period = np.broadcast_to(values[at], instance.periods)
                entries.append((name, ids[at], at, tightest(by_period), by_period, unit))
        return cls(*map(np.array, zip(*entries, strict=True)))

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, chosen: Integers | Flags) -> "Limits":
        return Limits(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def outward(self) -> Floats:
        """The direction in which each limit is relaxed."""
        return np.where(np.char.endswith(self.name, "min"), -1.0, 1.0)

    @property
    def is_flow(self) -> Flags:
        return np.char.startswith(self.name, "flow")

    def moved(self, by: Floats | float) -> Floats:
        """By period, each limit once it is relaxed by its amount. No pressure falls below 0."""
        moved = self.by_period + (self.outward * by)[:, None]
        return np.where(self.is_flow[:, None], moved, np.maximum(moved, 0.0))

    def in_model_units(self, by_period: Floats) -> Floats:
        return np.where(self.is_flow[:, None], by_period, by_period**2)

    def room(self, instance: Instance, headroom: float) -> Floats:
        """How far each limit can be relaxed before it meets the box of `without_limits`."""
        ceiling = headroom * instance.nodes.pressure_max.max()
        far = 2 * throughput(_without_pressure_bounds(instance, headroom))
        edge = np.where(self.is_flow, far, ceiling * (self.outward > 0))
        return np.maximum(edge - self.outward * self.value, 0.0)

    def widen(self, instance: Instance, by: Floats) -> Instance:
        """The instance with each limit moved outward by its amount."""
        moved, nodes = self.moved(by), instance.nodes
        low, high = nodes.period_pressure_min.copy(), nodes.period_pressure_max.copy()
        for name, bounds in (("pressure_min", low), ("pressure_max", high)):
            bounds[self.position[self.name == name]] = moved[self.name == name]
        # Flow limits that the user did not give were derived from the old pressure bounds.
        instance = _with_wide_arcs(with_pressure_bounds(instance, low, high))
        for name in ("flow_min", "flow_max", "suction_min", "discharge_max"):
            part, chosen = "arcs" if name.startswith("flow") else "active", self.name == name
            tightest = np.max if name.endswith("min") else np.min
            values = getattr(getattr(instance, part), name).copy()
            values[self.position[chosen]] = tightest(moved[chosen], axis=1)
            instance = changed(instance, part, **{name: values})
        return instance


def throughput(instance: Instance) -> float:
    """The most gas that can enter in a period, or that a least flow forces through an arc."""
    feeds = np.maximum(supply_with_stores(instance)[1], 0.0) + pack_range(instance)[1]
    forced = np.maximum(instance.arcs.flow_min, -instance.arcs.flow_max).max(initial=0.0)
    return float(max(feeds.sum(axis=0).max(), forced, 1.0))


def _without_pressure_bounds(instance: Instance, headroom: float) -> Instance:
    floor = np.zeros_like(instance.nodes.period_pressure_min)
    ceiling = headroom * instance.nodes.pressure_max.max()
    return with_pressure_bounds(instance, floor, floor + ceiling)


def _with_wide_arcs(instance: Instance) -> Instance:
    arcs, far = instance.arcs, 2 * throughput(instance)
    low, high = np.minimum(arcs.flow_min, -far), np.maximum(arcs.flow_max, far)
    return changed(instance, "arcs", flow_min=low, flow_max=high)


def without_limits(instance: Instance, headroom: float) -> Instance:
    """Every limit out of the way. Solvers need a box: `headroom` times the highest pressure."""
    active = instance.active
    return changed(
        _with_wide_arcs(_without_pressure_bounds(instance, headroom)),
        "active",
        suction_min=np.zeros_like(active.suction_min),
        discharge_max=np.full_like(active.discharge_max, np.inf),
    )
