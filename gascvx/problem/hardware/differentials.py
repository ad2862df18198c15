"""Limits on the difference in pressure across control valves that are on, and shut valves."""

import cvxpy as cp
import numpy as np

from gascvx.network.hardware import Hardware
from gascvx.network.instance import Floats
from gascvx.problem.hardware.limits import capacity, outer_ranges
from gascvx.problem.hardware.passages import add_passages
from gascvx.problem.hardware.ranged import Ranged, not_negative_while, potentials, root
from gascvx.problem.steps.arcs import modes
from gascvx.problem.topology import select
from gascvx.problem.variables import NetworkVariables


def add_differentials(net: NetworkVariables, hardware: Hardware) -> None:
    """A limit that the pressure bounds or the ratio imply gets no row."""
    _control_valves(net, hardware)
    _shut_valves(net, hardware)


def _control_valves(net: NetworkVariables, hardware: Hardware) -> None:
    losses, (inlet, outlet) = hardware.loss_in + hardware.loss_out, outer_ranges(net.instance)
    least, most = hardware.differential_min + losses, hardware.differential_max + losses
    regulates = np.isfinite(least)
    has_floor = regulates & ((least > 0) | (hardware.drag_in + hardware.drag_out > 0))
    has_ceiling = regulates & (inlet[1] - outlet[0] > most)
    chosen = np.flatnonzero(has_floor | has_ceiling)
    if not len(chosen):
        return
    way = add_passages(net, hardware, chosen, capacity(net.instance)[chosen])
    for needed, high, low, gap in (
        (has_floor, way.inlet, way.outlet, least),
        (has_ceiling, way.outlet, way.inlet, -most),
    ):
        if len(rows := np.flatnonzero(needed[chosen])):
            _keep_apart(net, select(way.on, rows), high[rows], low[rows], gap[chosen[rows]])


def _shut_valves(net: NetworkVariables, hardware: Hardware) -> None:
    instance, nodes, arcs = net.instance, net.instance.nodes, net.instance.active.arc
    is_valve = np.array(instance.arcs.kinds, dtype=str)[arcs] == "valve"
    tail, head = instance.arcs.tail[arcs], instance.arcs.head[arcs]
    for high, low in ((tail, head), (head, tail)):
        reach = nodes.pressure_max[high] - nodes.pressure_min[low]
        if len(chosen := np.flatnonzero(is_valve & (reach > hardware.differential_max))):
            forward, reverse, bypass = modes(net, chosen)
            ends = potentials(net)[low[chosen]], potentials(net)[high[chosen]]
            gap = -hardware.differential_max[chosen]
            _keep_apart(net, 1 - forward - reverse - bypass, *ends, gap)


def _keep_apart(
    net: NetworkVariables, when: cp.Expression, first: Ranged, second: Ranged, gap: Floats
) -> None:
    """√first − √second ≥ gap, written as first − second ≥ 2 gap p + gap |gap|.

    p is the pressure on the side that the gap's sign makes the lower one. That is one root instead
    of two, and the error of its envelope is multiplied by the gap instead of a whole pressure.
    """
    lower = root(net, second.times(gap >= 0) + first.times(gap < 0))
    not_negative_while(net, when, (first - second - lower.times(2 * gap)).plus(-gap * np.abs(gap)))
