"""A network's block as the search sees it."""

from dataclasses import dataclass
from typing import Any, Self

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph

from gascvx.modeling.affine import Flags
from gascvx.modeling.model import Model
from gascvx.network.case import Case
from gascvx.problem.block import GasBlock
from gascvx.problem.extraction import schedule_fields
from gascvx.results.cost import cost_parts
from gascvx.results.schedule import Schedule
from gascvx.results.verifier import verify
from gascvx.search.block import Values


@dataclass(frozen=True, eq=False)
class NetworkPart:
    """It follows the protocol of `gascvx.search.block`."""

    block: GasBlock
    variables: tuple[cp.Variable, ...]
    statements: tuple[Any, ...]  # its constraints and memberships
    named: tuple[str, cp.Expression] | None = None  # a built-in objective, and its expression

    @classmethod
    def added_to(cls, model: Model, case: Case) -> Self:
        declared, constraints, sets = map(
            len, (model.declared, model.constraints, model.memberships)
        )
        model.add_horizon(case.instance.periods)
        block = GasBlock(model, case)
        variables = tuple(entry.variable for entry in model.declared[declared:])
        part = cls(block, variables, (*model.constraints[constraints:], *model.memberships[sets:]))
        model.blocks.append(part)
        return part

    @property
    def covered(self) -> set[int]:
        return set(map(id, (*self.variables, *self.statements)))

    def verified(self, values: Values) -> Schedule | None:
        block = self.block
        _net_lossless_stores(block, values)
        schedule = Schedule(**schedule_fields(block, values))
        if verify(block.instance, schedule):
            return None
        # The program leaves the fuel's equations out when nothing depends on them.
        values[block.fuel.id] = np.reshape(list(schedule.fuel.values()), block.fuel.shape)
        return schedule

    def value_of(self, objective: cp.Expression, schedule: Schedule) -> float | None:
        if self.named is None or self.named[1] is not objective:
            return None
        return sum(cost_parts(self.block.instance, schedule, self.named[0]).values())

    def idle(self, values: Values) -> dict[int, Flags]:
        return {self.block.flow.id: _on_idle_circles(self.block, values)}


def lossless_stores(block: GasBlock) -> Flags:
    stores = block.instance.stores
    return (stores.injection_efficiency == 1) & (stores.withdrawal_factor == 1)


def _net_lossless_stores(block: GasBlock, values: Values) -> None:
    rates = block.injection.id, block.withdrawal.id
    both = np.minimum(values[rates[0]], values[rates[1]]) * lossless_stores(block)[:, None]
    for rate in rates:
        values[rate] = values[rate] - both


def _on_idle_circles(block: GasBlock, values: Values) -> Flags:
    """By arc and period, whether its gas runs round a loop of arcs at one pressure."""
    instance, flow, potential = block.instance, values[block.flow.id], values[block.potential.id]
    arcs, periods = instance.arcs, instance.periods
    drop = np.abs(potential[arcs.tail] - potential[arcs.head])
    carrying = (drop <= 1e-6 * potential[arcs.tail]) & (np.abs(flow) > 1e-9 * instance.largest_load)
    tail, head = (end[:, None] * periods + np.arange(periods) for end in (arcs.tail, arcs.head))
    ends = np.where(flow > 0, tail, head)[carrying], np.where(flow > 0, head, tail)[carrying]
    graph = sp.csr_array((np.ones(carrying.sum()), ends), shape=(potential.size,) * 2)
    group = csgraph.connected_components(graph, connection="strong")[1]
    return carrying & (group[tail] == group[head])
