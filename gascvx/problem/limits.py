"""A case's pressure bounds and flow limits as one table, and instances in which they give."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gascvx.network.case import Case
from gascvx.network.instance import Flags, Floats, Instance, Integers
from gascvx.problem.variants import changed, supply_with_stores


@dataclass(frozen=True, eq=False)
class Limits:
    """One entry for each limit that the user gave. Pressures are in bar."""

    name: NDArray[np.str_]  # the field of the instance that holds it
    element: NDArray[np.str_]  # the id of its node or arc
    position: Integers  # in that field
    value: Floats

    @classmethod
    def of(cls, case: Case) -> "Limits":
        """The nodes' bounds, the active arcs' inlet and outlet limits, and the flow limits."""
        nodes, arcs, active = case.instance.nodes, case.instance.arcs, case.instance.active
        stations = [arcs.ids[arc] for arc in active.arc]
        given = [case.network.arcs[id] for id in arcs.ids]
        groups = [
            ("pressure_min", nodes.ids, nodes.pressure_min, nodes.pressure_min > 0),
            ("pressure_max", nodes.ids, nodes.pressure_max, nodes.pressure_max > 0),
            ("suction_min", stations, active.suction_min, active.suction_min > 0),
            ("discharge_max", stations, active.discharge_max, np.isfinite(active.discharge_max)),
            ("flow_min", arcs.ids, arcs.flow_min, [arc.flow_min is not None for arc in given]),
            ("flow_max", arcs.ids, arcs.flow_max, [arc.flow_max is not None for arc in given]),
        ]
        entries = [
            (name, ids[at], at, values[at])
            for name, ids, values, exists in groups
            for at in np.flatnonzero(exists)
        ]
        return cls(*map(np.array, zip(*entries, strict=True)))

    def __len__(self) -> int:
        return len(self.value)

    @property
    def outward(self) -> Floats:
        """The direction in which each limit gives."""
        return np.where(np.char.endswith(self.name, "min"), -1.0, 1.0)

    @property
    def is_flow(self) -> Flags:
        return np.char.startswith(self.name, "flow")

    @property
    def is_at_node(self) -> Flags:
        return np.char.startswith(self.name, "pressure")

    def widen(self, instance: Instance, by: Floats) -> Instance:
        """The instance with each limit moved outward by its amount. No pressure falls below 0."""
        moved = self.value + self.outward * by
        moved = np.where(self.is_flow, moved, np.maximum(moved, 0.0))
        for name in np.unique(self.name):
            part = {"pressure": "nodes", "flow": "arcs"}.get(name.split("_")[0], "active")
            values, chosen = getattr(getattr(instance, part), name).copy(), self.name == name
            values[self.position[chosen]] = moved[chosen]
            instance = changed(instance, part, **{name: values})
        return instance


def throughput(instance: Instance) -> float:
    """The most gas that can enter in a period, or that a least flow forces through an arc."""
    entering = np.maximum(supply_with_stores(instance)[1], 0.0).sum(axis=0).max()
    forced = np.maximum(instance.arcs.flow_min, -instance.arcs.flow_max).max(initial=0.0)
    return float(max(entering, forced, 1.0))


def without_limits(instance: Instance) -> Instance:
    """Every limit out of the way. Solvers need a box, so it is a very wide one."""
    nodes, arcs, active = instance.nodes, instance.arcs, instance.active
    flow, highest = throughput(instance), nodes.pressure_max.max()
    # High enough to push all the gas through the worst pipe, even against the highest bound.
    ceiling = 2 * np.sqrt(highest**2 + instance.passive.resistance.max(initial=0.0) * flow**2)
    instance = changed(
        instance,
        "nodes",
        pressure_min=np.zeros_like(nodes.pressure_min),
        pressure_max=np.full_like(nodes.pressure_max, min(ceiling, 10 * highest)),
    )
    instance = changed(
        instance,
        "arcs",
        flow_min=np.minimum(arcs.flow_min, -2 * flow),
        flow_max=np.maximum(arcs.flow_max, 2 * flow),
    )
    return changed(
        instance,
        "active",
        suction_min=np.zeros_like(active.suction_min),
        discharge_max=np.full_like(active.discharge_max, np.inf),
    )
