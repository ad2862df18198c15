"""In each period, one decision of every group is chosen, and its settings hold."""

from collections.abc import Callable, Iterator

import cvxpy as cp
import numpy as np

from gascvx.network.decisions import Setting
from gascvx.network.hardware import Hardware
from gascvx.network.instance import Integers
from gascvx.problem.hardware.ranged import flows, not_negative_while
from gascvx.problem.topology import incidence, select
from gascvx.problem.variables import NetworkVariables


def add_decisions(net: NetworkVariables, hardware: Hardware) -> cp.Variable | None:
    """The binaries, by decision. Others may hold beside the chosen one."""
    instance, groups = net.instance, hardware.decisions
    if not groups:
        return None
    listed = [(at, one) for at, group in enumerate(groups) for one in group.decisions]
    chosen = net.series("decision", 0, np.ones(len(listed)), binary=True)
    net.model.add(incidence(np.array([at for at, _ in listed]), len(groups)) @ chosen == 1)

    position = {instance.arcs.ids[arc]: at for at, arc in enumerate(instance.active.arc)}

    def asking(demand: Callable[[Setting], bool]) -> Iterator[tuple[Integers, cp.Expression]]:
        """For each group and arc concerned: the arc, and whether the group's choice asks this."""
        found = [
            (group, position[setting.arc], decision)
            for decision, (group, one) in enumerate(listed)
            for setting in filter(demand, one.settings)
        ]
        if found:
            table = np.array(found)
            pairs, row = np.unique(table[:, :2], axis=0, return_inverse=True)
            yield pairs[:, 1], incidence(row, len(pairs)) @ select(chosen, table[:, 2])

    is_open, flow = net.forward + net.reverse + net.bypass, flows(net)[instance.active.arc]
    for arcs, when in asking(lambda setting: setting.open):
        net.model.add(when <= select(is_open, arcs))
    for arcs, when in asking(lambda setting: not setting.open):
        net.model.add(when <= 1 - select(is_open, arcs))
    # A shut arc carries nothing, so counting it for both directions makes these rows tighter.
    for arcs, when in asking(lambda setting: setting.direction > 0 or not setting.open):
        not_negative_while(net, when, flow[arcs])
    for arcs, when in asking(lambda setting: setting.direction < 0 or not setting.open):
        not_negative_while(net, when, flow[arcs].times(-np.ones(len(arcs))))
    return chosen
