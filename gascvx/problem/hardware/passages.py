"""The way of the gas through an arc that is on, whichever direction that is."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from gascvx.network.hardware import Hardware
from gascvx.network.instance import Floats, Integers
from gascvx.problem.hardware.limits import outer_ranges
from gascvx.problem.hardware.ranged import Ranged, flows, potentials, zero_while
from gascvx.problem.steps.arcs import modes
from gascvx.problem.variables import NetworkVariables
from gascvx.sets import Weymouth


@dataclass(frozen=True, eq=False)
class Passages:
    """The potentials lie inside the drag at inlet and outlet, but outside the fixed losses."""

    on: cp.Expression
    flow: Ranged  # its size while on, and otherwise 0
    inlet: Ranged
    outlet: Ranged


def add_passages(
    net: NetworkVariables, hardware: Hardware, chosen: Integers, capacity: Floats
) -> Passages:
    """For some active arcs. Presolve removes all that an arc's modes and losses do not need."""
    instance, arcs = net.instance, net.instance.active.arc[chosen]
    forward, reverse, bypass = modes(net, chosen)
    on, flow = forward + reverse, flows(net)[arcs]
    through = Ranged.new(net, "flow while on", np.array([0 * capacity, capacity]))
    zero_while(net, 1 - reverse - bypass, through - flow)
    zero_while(net, reverse, through + flow)
    zero_while(net, 1 - on, through)

    tail, head = (potentials(net)[end[arcs]] for end in (instance.arcs.tail, instance.arcs.head))
    inlet, outlet = (
        Ranged.new(net, "potential at an arc", span[:, chosen] ** 2)
        for span in outer_ranges(instance)
    )
    for when, start, end in ((1 - reverse, tail, head), (reverse, head, tail)):
        zero_while(net, when, inlet - start)
        zero_while(net, when, outlet - end)

    drag_in, drag_out = hardware.drag_in[chosen], hardware.drag_out[chosen]
    lowest = np.maximum(inlet.span[0] - drag_in * capacity**2, 0.0)
    highest = outlet.span[1] + drag_out * capacity**2
    inner_inlet = Ranged.new(net, "inner potential", np.array([lowest, inlet.span[1]]))
    inner_outlet = Ranged.new(net, "inner potential", np.array([outlet.span[0], highest]))
    for drag, start, end in ((drag_in, inlet, inner_inlet), (drag_out, inner_outlet, outlet)):
        law = Weymouth(drag[:, None], flow=through.ends, inlet=start.ends, outlet=end.ends)
        net.model.add_in(law, through.value, start.value, end.value)
    return Passages(on, through, inner_inlet, inner_outlet)
