"""At each node, what leaves equals the supply."""

import cvxpy as cp
import numpy as np

from gascvx.problem.topology import diagonal, incidence, meshes, select
from gascvx.problem.variables import NetworkVariables


def add_shortage(net: NetworkVariables) -> None:
    nodes = net.instance.nodes
    exits = np.flatnonzero(nodes.can_go_short)
    if len(exits):
        net.model.add(select(net.supply, exits) == nodes.load[exits] + net.shortage)


def add_balance(net: NetworkVariables, packed: cp.Expression | None) -> None:
    """`packed` is what each node gives to the line pack of its pipes."""
    instance = net.instance
    count, arcs = len(instance.nodes.ids), instance.arcs
    surplus: cp.Expression = net.supply
    if arcs.ids:
        surplus -= (incidence(arcs.tail, count) - incidence(arcs.head, count)) @ net.flow
    if instance.stores.ids:
        surplus -= incidence(instance.stores.node, count) @ (net.injection - net.withdrawal)
    if instance.compressors.fuel_drawn.any():
        surplus -= _fuel_drawn(net)
    if packed is not None:
        surplus -= packed
    net.model.add(surplus == 0)
    # Summed over a mesh, the balances bound the flows on its bridges, as no single one does.
    groups = meshes(arcs.tail, arcs.head, count)
    if groups.shape[0]:
        net.model.implied.append(groups @ surplus == 0)


def _fuel_drawn(net: NetworkVariables) -> cp.Expression:
    """By node. With no node of its own, a compressor draws where the gas enters it."""
    units, arcs = net.instance.compressors, net.instance.compressor_arcs
    count = len(net.instance.nodes.ids)
    tail, head = net.instance.arcs.tail[arcs], net.instance.arcs.head[arcs]
    usual = incidence(np.where(units.fuel_node < 0, tail, units.fuel_node), count)
    drawn = usual @ diagonal(units.fuel_drawn) @ net.fuel
    turning = np.flatnonzero(
        units.fuel_drawn & (units.fuel_node < 0) & net.can_reverse[units.active]
    )
    if not len(turning):
        return drawn
    most = diagonal(net.most_fuel[turning])
    backwards = net.series("fuel in reverse", 0.0, net.most_fuel[turning])
    reverse, fuel = select(net.reverse, units.active[turning]), select(net.fuel, turning)
    net.model.add(backwards <= most @ reverse, backwards <= fuel)
    net.model.add(fuel - backwards <= most @ (1 - reverse))
    moved = incidence(head[turning], count) - incidence(tail[turning], count)
    return drawn + moved @ backwards
