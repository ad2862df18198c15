"""A bound for a day from its volumes alone: which compressors must ever run, and what they pass.

The LP of a day hardly pays for start-ups, since a small flow needs only a small share of a binary.
Summed over the hours, and with the pressures left out, the day is a small MILP that pays in full:

- Each node's balances, times their periods' hours, add up to a balance of volumes. So do a store's.
- A compressor that is never on compresses nothing. One that is ever on, and was not on before the
  day, starts at least once.
- What it compresses burns at least the fuel of its least ratio.

Each price is the lowest of the day. Whatever that leaves of the cost is bounded by the day's LP,
and the least of a sum is at least the sum of the least of its parts.
"""

from dataclasses import replace

import cvxpy as cp
import numpy as np

from gascvx.modeling.affine import Floats, Interval
from gascvx.modeling.model import Model
from gascvx.network.instance import Flags
from gascvx.problem.block import GasBlock
from gascvx.problem.stages.networks import only_plain_network
from gascvx.problem.topology import diagonal, incidence, select
from gascvx.search.stage import Stage, has_periods
from gascvx.search.workspace import Workspace, reduce_model
from gascvx.solvers.linear import LinearRelaxation


def bound_by_volumes(work: Workspace) -> None:
    block, search = only_plain_network(work), work.search
    if block is None:
        return
    day = _Volumes(work, block)
    program = reduce_model(day.model, tighten=True)[1].program
    paid = LinearRelaxation(program).solve_integer(search.deadline, 0.1 * search.options.gap).bound
    if not np.isfinite(paid):
        return  # HiGHS's "infeasible" for a MILP comes with no certificate
    expansion, whole = work.reduction.expansion, work.lowered.program
    rest = replace(work.program, terms=()).with_cost(
        expansion.matrix(work.program.width).T @ day.unpaid,
        whole.constant + float(day.unpaid @ expansion.offset),
    )
    work.raise_bound(paid + LinearRelaxation(rest).solve(search.deadline, rounds=1).bound)


def _applies(work: Workspace) -> bool:
    block = only_plain_network(work)
    if block is None or not has_periods(work):
        return False
    return bool((work.lowered.program.cost[work.lowered.columns[block.start.id]] > 0).any())


BOUND_BY_VOLUMES = Stage("volumes", bound_by_volumes, _applies)


class _Volumes:
    """`unpaid` is the cost, by column of the lowered program, that `model` does not pay."""

    def __init__(self, work: Workspace, block: GasBlock) -> None:
        self._columns, self._block = work.lowered.columns, block
        self._box, self._hours = work.lowered_box, block.instance.period_hours
        self.model, self.unpaid = Model(), work.lowered.program.cost.copy()
        instance, count = block.instance, len(block.instance.nodes.ids)
        flow, supply = self._total(block.flow), self._total(block.supply)
        net = incidence(instance.arcs.tail, count) - incidence(instance.arcs.head, count)
        self._surplus, self._cost = supply - net @ flow, cp.Constant(0.0)
        self._add_compressors(select(flow, instance.compressor_arcs))
        if instance.stores.ids:
            self._add_stores()
        if len(exits := np.flatnonzero(instance.nodes.can_go_short)):
            shortage = select(supply, exits) - instance.nodes.load[exits] @ self._hours
            self._cost += self._price(block.shortage, self._hours) @ shortage
        self.model.add(self._surplus == 0)
        self.model.minimize(self._cost)

    def _range(self, variable: cp.Variable) -> Interval:
        columns = self._columns[variable.id]
        return self._box[0][columns], self._box[1][columns]

    def _total(self, rate: cp.Variable) -> cp.Variable:
        lower, upper = self._range(rate)
        return self.model.variable(rate.shape[0], lower @ self._hours, upper @ self._hours)

    def _price(self, variable: cp.Variable, weight: Floats, rows: Flags | bool = True) -> Floats:
        """Of each row's weighted sum over the day. It is taken out of `unpaid`."""
        columns = self._columns[variable.id]
        price = np.maximum((self.unpaid[columns] / weight).min(axis=1), 0.0) * rows
        self.unpaid[columns] -= np.outer(price, weight)
        return price

    def _add_compressors(self, flow: cp.Expression) -> None:
        block, model, instance = self._block, self.model, self._block.instance
        units, arcs, active = instance.compressors, instance.compressor_arcs, instance.active
        lower, upper = (side[arcs] for side in self._range(block.flow))
        forward, reverse, bypass = (
            self._range(mode)[1][units.active] > 0.5
            for mode in (block.forward, block.reverse, block.bypass)
        )

        def volume(rate: Floats, allowed: np.ndarray) -> Floats:
            return (np.maximum(rate, 0.0) * allowed) @ self._hours

        most = volume(upper, forward), volume(-lower, reverse)
        ahead, back = (model.variable(len(arcs), 0.0, limit) for limit in most)
        around = model.variable(len(arcs), -volume(-lower, bypass), volume(upper, bypass))
        ever_on = model.variable(len(arcs), binary=True)
        model.add(flow == ahead - back + around)
        model.add(ahead <= diagonal(most[0]) @ ever_on, back <= diagonal(most[1]) @ ever_on)

        least_share = units.fuel_factor * (active.ratio_min[units.active] ** units.kappa - 1)
        most_fuel = block.most_fuel * self._hours.sum()
        fuel_ahead, fuel_back = (model.variable(len(arcs), 0.0, most_fuel) for _ in range(2))
        model.add(fuel_ahead >= diagonal(least_share) @ ahead)
        model.add(fuel_back >= diagonal(least_share) @ back)
        for end, fuel in ((instance.arcs.tail, fuel_ahead), (instance.arcs.head, fuel_back)):
            node = np.where(units.fuel_node < 0, end[arcs], units.fuel_node)
            drawn = diagonal(units.fuel_drawn) @ fuel
            self._surplus -= incidence(node, len(instance.nodes.ids)) @ drawn

        starts = np.isin(np.arange(len(active.arc)), units.active) & ~active.initially_on
        start_price = self._price(block.start, np.ones(block.periods), starts)[units.active]
        self._cost += self._price(block.fuel, self._hours) @ (fuel_ahead + fuel_back)
        self._cost += start_price @ ever_on

    def _add_stores(self) -> None:
        block, stores = self._block, self._block.instance.stores
        put, taken = self._total(block.injection), self._total(block.withdrawal)
        gain = (
            diagonal(stores.injection_efficiency) @ put - diagonal(stores.withdrawal_factor) @ taken
        )
        self.model.add(gain >= stores.final_min - stores.initial)
        self.model.add(gain <= stores.final_max - stores.initial)
        self._surplus -= incidence(stores.node, len(block.instance.nodes.ids)) @ (put - taken)
