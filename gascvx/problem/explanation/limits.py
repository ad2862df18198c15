"""A case's pressure bounds and flow limits as one table, and instances in which they give."""

from dataclasses import dataclass, fields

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
        groups = [
            ("flow_min", arcs.ids, arcs.flow_min, has_min),
            ("flow_max", arcs.ids, arcs.flow_max, has_max),
            ("suction_min", stations, active.suction_min, active.suction_min > 0),
            ("discharge_max", stations, active.discharge_max, np.isfinite(active.discharge_max)),
            ("pressure_max", nodes.ids, nodes.pressure_max, everywhere),
            ("pressure_min", nodes.ids, nodes.pressure_min, everywhere),
        ]
        entries = [
            (name, ids[at], at, values[at], flow_unit if name.startswith("flow") else 1.0)
            for name, ids, values, exists in groups
            for at in np.flatnonzero(exists).tolist()
        ]
        return cls(*map(np.array, zip(*entries, strict=True)))

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, chosen: Integers | Flags) -> "Limits":
        return Limits(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def outward(self) -> Floats:
        """The direction in which each limit gives."""
        return np.where(np.char.endswith(self.name, "min"), -1.0, 1.0)

    @property
    def is_flow(self) -> Flags:
        return np.char.startswith(self.name, "flow")

    def moved(self, by: Floats | float) -> Floats:
        """Each limit's value once it has given by its amount. No pressure falls below 0."""
        moved = self.value + self.outward * by
        return np.where(self.is_flow, moved, np.maximum(moved, 0.0))

    def in_model_units(self, values: Floats) -> Floats:
        return np.where(self.is_flow, values, values**2)

    def room(self, instance: Instance, headroom: float) -> Floats:
        """How far each limit can give before it meets the box of `without_limits`."""
        ceiling = headroom * instance.nodes.pressure_max.max()
        edge = np.where(self.is_flow, 2 * throughput(instance), ceiling * (self.outward > 0))
        return np.maximum(edge - self.outward * self.value, 0.0)

    def widen(self, instance: Instance, by: Floats) -> Instance:
        """The instance with each limit moved outward by its amount."""
        # Flow limits that the user did not give were derived from the old pressure bounds.
        moved, instance = self.moved(by), _with_wide_arcs(instance)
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


def _with_wide_arcs(instance: Instance) -> Instance:
    arcs, far = instance.arcs, 2 * throughput(instance)
    low, high = np.minimum(arcs.flow_min, -far), np.maximum(arcs.flow_max, far)
    return changed(instance, "arcs", flow_min=low, flow_max=high)


def without_limits(instance: Instance, headroom: float) -> Instance:
    """Every limit out of the way. Solvers need a box: `headroom` times the highest pressure."""
    nodes, active = instance.nodes, instance.active
    instance = changed(
        _with_wide_arcs(instance),
        "nodes",
        pressure_min=np.zeros_like(nodes.pressure_min),
        pressure_max=np.full_like(nodes.pressure_max, headroom * nodes.pressure_max.max()),
    )
    return changed(
        instance,
        "active",
        suction_min=np.zeros_like(active.suction_min),
        discharge_max=np.full_like(active.discharge_max, np.inf),
    )
