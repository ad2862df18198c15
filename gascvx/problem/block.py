"""A network as a part of a `Model`: a short list of steps, each on all elements and periods."""

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from gascvx.modeling.model import Model
from gascvx.network.case import Case
from gascvx.network.instance import Floats, Integers
from gascvx.problem.timeline import delay, window
from gascvx.problem.topology import incidence, meshes
from gascvx.sets import Compression, Regulation, Weymouth


class GasBlock:
    """Every attribute below is an array over (element, period), in the order of `case.instance`.

    potential, supply: by node. flow: by arc. forward, reverse, bypass, on, start: by active arc.
    fuel: by compressor. injection, withdrawal, level: by store.
    """

    def __init__(self, model: Model, case: Case) -> None:
        self.model, self.case, self.instance = model, case, case.instance
        self.periods = case.instance.periods
        self._declare_network()
        self._declare_modes()
        self._add_passive_arcs()
        self._add_valves()
        self._add_compressors()
        self._add_switching()
        self._add_stores()
        self._add_balance()

    def over_time(self, values: ArrayLike) -> Floats:
        """One value for each element, repeated for every period."""
        return np.repeat(np.asarray(values, dtype=float)[:, None], self.periods, axis=1)

    def _series(self, name: str, lower: ArrayLike, upper: Floats, **kind: bool) -> cp.Variable:
        low = self.over_time(np.broadcast_to(lower, upper.shape))
        return self.model.variable(low.shape, low, self.over_time(upper), name=name, **kind)

    def _declare_network(self) -> None:
        nodes, arcs, active = self.instance.nodes, self.instance.arcs, self.instance.active
        self._potential_range = nodes.pressure_min**2, nodes.pressure_max**2
        self.potential = self._series("potential", *self._potential_range)
        low, high = arcs.flow_min.copy(), arcs.flow_max.copy()
        low[active.arc] = np.minimum(low[active.arc], 0.0)  # an arc that is off carries nothing
        high[active.arc] = np.maximum(high[active.arc], 0.0)
        self.flow = self._series("flow", low, high)
        self.supply = self.model.variable(
            nodes.load.shape, nodes.supply_min, nodes.supply_max, name="supply"
        )

    def _declare_modes(self) -> None:
        active = self.instance.active
        # Open either way, a plain valve ties the two pressures, as a bypass does. One binary for
        # both directions spares the search a choice that changes nothing.
        self.two_way = (
            (active.ratio_min == 1)
            & (active.ratio_max == 1)
            & (active.suction_min == 0)
            & np.isinf(active.discharge_max)
            & active.can_reverse
            & ~active.can_bypass
        )
        self.two_way[self.instance.compressors.active] = False
        self._can_reverse = active.can_reverse & ~self.two_way
        self._can_bypass = active.can_bypass | self.two_way
        self.forward = self._series("forward", 0, 1.0 * ~self.two_way, binary=True)
        self.reverse = self._series("reverse", 0, 1.0 * self._can_reverse, binary=True)
        self.bypass = self._series("bypass", 0, 1.0 * self._can_bypass, binary=True)
        self.on = self.forward + self.reverse + _diagonal(self.two_way) @ self.bypass

    def ends(self, arcs: Integers) -> tuple[cp.Expression, cp.Expression]:
        """The potentials at the `from` and `to` nodes of some arcs."""
        tail, head = self.instance.arcs.tail[arcs], self.instance.arcs.head[arcs]
        return _rows(self.potential, tail), _rows(self.potential, head)

    def _box(self, arcs: Integers) -> dict[str, tuple[Floats, Floats]]:
        every, (low, high) = self.instance.arcs, self._potential_range
        tail, head = every.tail[arcs, None], every.head[arcs, None]
        return {
            "flow": (every.flow_min[arcs, None], every.flow_max[arcs, None]),
            "inlet": (low[tail], high[tail]),
            "outlet": (low[head], high[head]),
        }

    def _operating_range(self, chosen: Integers) -> dict:
        active = self.instance.active
        return self._box(active.arc[chosen]) | {
            "ratio": (active.ratio_min[chosen, None] ** 2, active.ratio_max[chosen, None] ** 2),
            "reverse": self._can_reverse[chosen, None],
            "bypass": self._can_bypass[chosen, None],
            "suction_min": active.suction_min[chosen, None] ** 2,
            "discharge_max": active.discharge_max[chosen, None] ** 2,
        }

    def _modes(self, chosen: Integers) -> list[cp.Expression]:
        return [_rows(mode, chosen) for mode in (self.forward, self.reverse, self.bypass)]

    def _add_passive_arcs(self) -> None:
        passive = self.instance.passive
        if len(passive.arc):
            pipes = Weymouth(
                resistance=passive.resistance[:, None],
                slope=passive.slope[:, None],
                **self._box(passive.arc),
            )
            self.model.add_in(pipes, _rows(self.flow, passive.arc), *self.ends(passive.arc))

    def _add_valves(self) -> None:
        active = self.instance.active
        chosen = np.setdiff1d(np.arange(len(active.arc)), self.instance.compressors.active)
        if len(chosen):
            arcs, valves = active.arc[chosen], Regulation(**self._operating_range(chosen))
            self.model.add_in(
                valves, _rows(self.flow, arcs), *self.ends(arcs), *self._modes(chosen)
            )

    def _add_compressors(self) -> None:
        units, active = self.instance.compressors, self.instance.active
        chosen, arcs = units.active, self.instance.compressor_arcs
        every = self.instance.arcs
        capacity = np.maximum(np.abs(every.flow_min[arcs]), np.abs(every.flow_max[arcs]))
        self._most_fuel = (
            units.fuel_factor * (active.ratio_max[chosen] ** units.kappa - 1) * capacity
        )
        self.fuel = self._series("fuel", 0.0, self._most_fuel)
        if len(chosen):
            compressors = Compression(
                fuel_factor=units.fuel_factor[:, None],
                exponent=units.kappa[:, None] / 2,
                **self._operating_range(chosen),
            )
            state = _rows(self.flow, arcs), *self.ends(arcs), self.fuel, _rows(self.on, chosen)
            self.model.add_in(compressors, *state, *self._modes(chosen))

    def _add_switching(self) -> None:
        """Rajan and Takriti's rows: starts within the last `min_up` periods imply on, and so on."""
        active, periods = self.instance.active, self.periods
        self.start = self._series("start", 0.0, np.ones(len(active.arc)))
        if not len(active.arc):
            return
        before = self.on @ delay(periods, 1)
        self.model.add(self.start >= self.on - before)
        for length in np.unique(active.min_up):
            chosen = np.flatnonzero(active.min_up == length)
            starts = _rows(self.start, chosen) @ window(periods, length)
            self.model.add(starts <= _rows(self.on, chosen))
        for length in np.unique(active.min_down):
            chosen = np.flatnonzero(active.min_down == length)
            starts = _rows(self.start, chosen) @ window(periods, length)
            self.model.add(starts + _rows(self.on, chosen) @ delay(periods, length) <= 1)

    def _add_stores(self) -> None:
        stores = self.instance.stores
        self.injection = self._series("injection", 0.0, stores.injection_rate)
        self.withdrawal = self._series("withdrawal", 0.0, stores.withdrawal_rate)
        self.level = self._series("level", stores.level_min, stores.size)
        if not stores.ids:
            return
        gain = _diagonal(stores.injection_efficiency) @ self.injection
        loss = _diagonal(stores.withdrawal_factor) @ self.withdrawal
        initial = np.outer(stores.initial, np.arange(self.periods) == 0)
        before = self.level @ delay(self.periods, 1) + initial
        self.model.add(self.level == before + self.instance.hours * (gain - loss))
        self.model.add(self.level[:, -1] == stores.initial)

    def _add_balance(self) -> None:
        instance = self.instance
        count, arcs = len(instance.nodes.ids), instance.arcs
        surplus = self.supply
        if arcs.ids:
            surplus -= (incidence(arcs.tail, count) - incidence(arcs.head, count)) @ self.flow
        if instance.stores.ids:
            surplus -= incidence(instance.stores.node, count) @ (self.injection - self.withdrawal)
        if instance.compressors.fuel_drawn.any():
            surplus -= self._fuel_drawn()
        self.model.add(surplus == 0)
        # Summed over a mesh, the balances bound the flows on its bridges, as no single one does.
        groups = meshes(arcs.tail, arcs.head, count)
        if groups.shape[0]:
            self.model.implied.append(groups @ surplus == 0)

    def _fuel_drawn(self) -> cp.Expression:
        """By node. With no node of its own, a compressor draws where the gas enters it."""
        units, arcs = self.instance.compressors, self.instance.compressor_arcs
        count = len(self.instance.nodes.ids)
        tail, head = self.instance.arcs.tail[arcs], self.instance.arcs.head[arcs]
        usual = incidence(np.where(units.fuel_node < 0, tail, units.fuel_node), count)
        drawn = usual @ _diagonal(units.fuel_drawn) @ self.fuel
        turning = np.flatnonzero(
            units.fuel_drawn & (units.fuel_node < 0) & self._can_reverse[units.active]
        )
        if not len(turning):
            return drawn
        most = _diagonal(self._most_fuel[turning])
        backwards = self._series("fuel in reverse", 0.0, self._most_fuel[turning])
        reverse, fuel = _rows(self.reverse, units.active[turning]), _rows(self.fuel, turning)
        self.model.add(backwards <= most @ reverse, backwards <= fuel)
        self.model.add(fuel - backwards <= most @ (1 - reverse))
        moved = incidence(head[turning], count) - incidence(tail[turning], count)
        return drawn + moved @ backwards


def _rows(array: cp.Expression, chosen: Integers) -> cp.Expression:
    return incidence(chosen, array.shape[0]).T @ array


def _diagonal(values: ArrayLike) -> sp.csr_array:
    return sp.diags_array(np.asarray(values, dtype=float), format="csr")
