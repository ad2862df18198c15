"""Gas held in the pipes: one cell a pipe, and one implicit step a period."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from gascvx.network.instance import Floats, Instance, Integers
from gascvx.problem.timeline import delay, rotation
from gascvx.problem.topology import diagonal, incidence, select
from gascvx.problem.variables import NetworkVariables
from gascvx.sets import Pressure


@dataclass(frozen=True, eq=False)
class Packing:
    """The variables of the pipes that hold gas, and of the nodes at their ends."""

    arcs: Integers
    per_bar: Floats  # K
    nodes: Integers
    pressure: cp.Variable  # by those nodes, in bar
    gain: cp.Variable  # by those pipes, in 1000 m³/h
    taken: cp.Expression  # by every node: half the gain of each pipe that ends there


def content_matrix(instance: Instance) -> sp.csr_array:
    """From the pressures at all nodes to the content of each pipe of `instance.line_pack`."""
    pack, arcs, count = instance.line_pack, instance.arcs, len(instance.nodes.ids)
    if pack is None:
        return sp.csr_array((0, count))
    ends = incidence(arcs.tail[pack.arc], count) + incidence(arcs.head[pack.arc], count)
    return diagonal(pack.per_bar / 2) @ ends.T


def add_line_pack(net: NetworkVariables) -> Packing | None:
    """Gains are variables, so that balances stay within a period and only contents link them."""
    instance, pack = net.instance, net.instance.line_pack
    if pack is None or not pack.per_bar.any():
        return None
    holding = np.flatnonzero(pack.per_bar)
    arcs, count = pack.arc[holding], len(instance.nodes.ids)
    tail, head = instance.arcs.tail[arcs], instance.arcs.head[arcs]
    nodes = np.union1d(tail, head)
    content = content_matrix(instance)[holding][:, nodes]

    low, high = instance.nodes.period_pressure_min[nodes], instance.nodes.period_pressure_max[nodes]
    pressure = net.series("pressure", low, high, [instance.nodes.ids[node] for node in nodes])
    net.model.add_in(Pressure((low, high)), pressure, select(net.potential, nodes))

    first: Floats = np.zeros(low.shape)
    if pack.initial_pressure is None:
        step = rotation(net.periods)
    else:
        step, first[:, 0] = delay(net.periods, 1), pack.initial_pressure[nodes]
        total = content.sum(axis=0)
        net.model.add(total @ pressure[:, -1] >= total @ first[:, 0])
    per_hour = diagonal(1 / instance.period_hours)
    gain = net.series(
        "gain",
        content @ (low - high @ step - first) @ per_hour,
        content @ (high - low @ step - first) @ per_hour,
    )
    net.model.add(gain == content @ (pressure - pressure @ step - first) @ per_hour)
    taken = (incidence(tail, count) + incidence(head, count)) / 2 @ gain
    return Packing(arcs, pack.per_bar[holding], nodes, pressure, gain, taken)
