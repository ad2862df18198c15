"""A store's level follows what goes in and out."""

import cvxpy as cp
import numpy as np

from gascvx.network.instance import Integers
from gascvx.problem.timeline import delay
from gascvx.problem.topology import diagonal, select
from gascvx.problem.variables import NetworkVariables


def add_stores(net: NetworkVariables) -> None:
    stores = net.instance.stores
    if not stores.ids:
        return
    gain = diagonal(stores.injection_efficiency) @ net.injection
    loss = diagonal(stores.withdrawal_factor) @ net.withdrawal
    initial = np.outer(stores.initial, np.arange(net.periods) == 0)
    before = net.level @ delay(net.periods, 1) + initial
    net.model.add(net.level == before + (gain - loss) @ diagonal(net.instance.period_hours))
    last = net.level[:, -1]
    if np.array_equal(stores.final_min, stores.final_max):
        net.model.add(last == stores.final_min)
    else:
        net.model.add(last >= stores.final_min, last <= stores.final_max)


def add_store_directions(net: NetworkVariables) -> cp.Variable:
    """A binary for each store with losses, which could otherwise waste gas by going both ways."""
    stores = net.instance.stores
    lossy = np.flatnonzero(stores.injection_efficiency < stores.withdrawal_factor)
    filling = net.series("filling", 0, np.ones(len(lossy)), binary=True)
    if len(lossy):
        net.model.add(one_way(net, lossy, filling))
    return filling


def one_way(net: NetworkVariables, chosen: Integers, filling: cp.Variable) -> list[cp.Constraint]:
    """These stores inject only where their binary is 1, and withdraw only where it is 0."""
    stores = net.instance.stores
    return [
        select(net.injection, chosen) <= diagonal(stores.injection_rate[chosen]) @ filling,
        select(net.withdrawal, chosen) <= diagonal(stores.withdrawal_rate[chosen]) @ (1 - filling),
    ]
