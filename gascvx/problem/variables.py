"""The variables of one network, with their bounds."""

from collections.abc import Iterable
from itertools import compress

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from gascvx.modeling.labels import labelled
from gascvx.modeling.model import Model
from gascvx.network.case import Case
from gascvx.network.instance import Flags, Floats, Instance, Integers
from gascvx.problem.hardware.limits import has_inner_law, most_inner_fuel
from gascvx.problem.topology import diagonal, select


class NetworkVariables:
    """Each is an array over (element, period), in the order of `case.instance`."""

    def __init__(self, model: Model, case: Case) -> None:
        self.model, self.case, self.instance = model, case, case.instance
        self.periods = case.instance.periods
        model.add_horizon(self.periods)
        self._declare_network()
        self._declare_modes()
        self._declare_stores()

    def over_time(self, values: ArrayLike) -> Floats:
        """One value for each element, repeated for every period."""
        return np.repeat(np.asarray(values, dtype=float)[:, None], self.periods, axis=1)

    def series(
        self,
        name: str,
        lower: ArrayLike,
        upper: np.ndarray,
        ids: Iterable[str] | None = None,
        binary: bool = False,
    ) -> cp.Variable:
        """A new variable. Each bound is given by element, or by element and period."""
        low, high = (
            self.over_time(bound) if np.ndim(bound) == 1 else bound for bound in (lower, upper)
        )
        shape = len(upper), self.periods
        return self.model.variable(shape, low, high, name=name, binary=binary, ids=ids)

    def ends(self, arcs: Integers) -> tuple[cp.Expression, cp.Expression]:
        """The potentials at the `from` and `to` nodes of some arcs."""
        tail, head = self.instance.arcs.tail[arcs], self.instance.arcs.head[arcs]
        return select(self.potential, tail), select(self.potential, head)

    def _declare_network(self) -> None:
        nodes, arcs, active = self.instance.nodes, self.instance.arcs, self.instance.active
        self.potential_range = nodes.period_pressure_min**2, nodes.period_pressure_max**2
        self.potential = self.series("potential", *self.potential_range, nodes.ids)

        low, high = self.over_time(arcs.flow_min), self.over_time(arcs.flow_max)
        low[active.arc] = np.minimum(low[active.arc], 0.0)  # an arc that is off carries nothing
        high[active.arc] = np.maximum(high[active.arc], 0.0)
        cut = arcs.out.copy()
        cut[active.arc] = False
        low[cut] = high[cut] = 0.0
        self.flow = self.series("flow", low, high, arcs.ids)

        # Presolve keeps the earlier of two tied columns. With the shortage first, its cost is not
        # the small difference of two large numbers. The supply's bounds are its bounds too.
        exits = list(compress(nodes.ids, nodes.can_go_short))
        unbounded = np.full(len(exits), np.inf)
        self.shortage = self.series("shortage", -unbounded, unbounded, exits)
        self.supply = self.series("supply", nodes.supply_min, nodes.supply_max, nodes.ids)

    def _declare_modes(self) -> None:
        instance = self.instance
        ids = [instance.arcs.ids[arc] for arc in instance.active.arc]
        self.two_way = _plain_valves(instance)
        self.can_reverse = instance.active.can_reverse & ~self.two_way
        self.can_bypass = instance.active.can_bypass | self.two_way
        may_be_on, two_way = instance.may_be_on, self.two_way[:, None]
        may_bypass = np.where(two_way, may_be_on, instance.may_bypass)
        self.forward = self.series("forward", 0, may_be_on & ~two_way, ids, binary=True)
        self.reverse = self.series(
            "reverse", 0, may_be_on & self.can_reverse[:, None], ids, binary=True
        )
        self.bypass = self.series("bypass", 0, may_bypass, ids, binary=True)
        on = self.forward + self.reverse + diagonal(self.two_way) @ self.bypass
        self.on = labelled(on, ids, "on")
        self.most_fuel = _most_fuel(instance)
        self.electricity: cp.Expression | None = None  # by compressor, in MW, if any has machines
        self.fuel = self.series(
            "fuel", 0.0, self.most_fuel, [ids[unit] for unit in instance.compressors.active]
        )
        self.model.recomputed.add(self.fuel.id)
        self.start = self.series("start", 0.0, np.ones(len(ids)), ids)

    def _declare_stores(self) -> None:
        stores = self.instance.stores
        self.injection = self.series("injection", 0.0, stores.injection_rate, stores.ids)
        self.withdrawal = self.series("withdrawal", 0.0, stores.withdrawal_rate, stores.ids)
        self.level = self.series("level", stores.level_min, stores.size, stores.ids)


def _plain_valves(instance: Instance) -> Flags:
    """By active arc. Open either way, such a valve ties its two pressures, as a bypass does.

    One binary for both directions spares the search a choice that changes nothing.
    """
    active = instance.active
    plain = (
        (active.ratio_min == 1)
        & (active.ratio_max == 1)
        & (active.suction_min == 0)
        & np.isinf(active.discharge_max)
        & active.can_reverse
        & ~active.can_bypass
    )
    plain[instance.compressors.active] = False
    if instance.hardware:
        plain &= np.isinf(instance.hardware.differential_min)  # a control valve has rules while on
    return plain


def _most_fuel(instance: Instance) -> Floats:
    units, arcs, at = instance.compressors, instance.arcs, instance.compressor_arcs
    capacity = np.maximum(np.abs(arcs.flow_min[at]), np.abs(arcs.flow_max[at]))
    lift = instance.active.ratio_max[units.active] ** units.kappa - 1
    outer = units.fuel_factor * lift * capacity
    return np.where(has_inner_law(instance), most_inner_fuel(instance), outer)
