"""One period of a network as plain arrays, with short pipes contracted and idle branches cut off.

Every point of the workspace's program gives a point of its outline that costs no more, because the
outline only leaves things out:

- The ends of a short pipe are one node. Its flow limits are dropped.
- A branch behind a bridge that holds nothing with a price is replaced by the bridge's flow, which
  is free within its bounds.
- A store's two rates are free within their bounds, and the user's constraints are dropped.
- The prices of supplies, fuel and start-ups stay. Any other column costs the least that it can.
"""

from dataclasses import dataclass
from typing import Self

import cvxpy as cp
import numpy as np
from scipy.sparse import csgraph

from gascvx.modeling.affine import Flags, Floats, Integers, Interval
from gascvx.problem.block import GasBlock
from gascvx.problem.stages.layouts.links import AT_SUCTION, NOT_DRAWN, Burner, Law, Link
from gascvx.problem.topology import adjacency, between
from gascvx.search.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Feeds:
    """Gas that enters at a node, or leaves if it is negative."""

    node: Integers
    lower: Floats
    upper: Floats
    price: Floats


@dataclass(frozen=True, eq=False)
class Pipes:
    arc: Integers  # positions in the instance's arcs
    tail: Integers
    head: Integers
    resistance: Floats
    slope: Floats
    flow: Interval


@dataclass(frozen=True, eq=False)
class Outline:
    node: Integers  # for each of the instance's nodes; -1 where it is cut off
    potential: Interval
    feeds: Feeds
    pipes: Pipes
    links: dict[int, Link]  # by position in the instance's active arcs
    plain_valves: frozenset[int]  # the links that only tie two pressures, for gas either way
    constant: float

    @classmethod
    def of(cls, work: Workspace, block: GasBlock, *, whole: bool) -> Self:
        """With `whole`, no branch is cut off."""
        columns, arcs, passive = _Columns(work), block.instance.arcs, block.instance.passive
        present = ~arcs.out[passive.arc, 0]
        price = _supply_prices(columns, block)
        kept = np.ones(len(price), dtype=bool) if whole else _trunk(columns, block, price)
        inside = kept[arcs.tail] & kept[arcs.head]
        is_short = (passive.resistance == 0) & (passive.slope == 0)
        short = passive.arc[present & is_short & inside[passive.arc]]
        graph = adjacency(arcs.tail[short], arcs.head[short], len(kept))
        group = csgraph.connected_components(graph, directed=False)[1]
        node = np.full(len(kept), -1)
        node[kept] = np.unique(group[kept], return_inverse=True)[1]

        chosen = np.flatnonzero(present & ~is_short & inside[passive.arc])
        at, (least, most) = passive.arc[chosen], columns.box(block.flow)
        ends = node[arcs.tail[at]], node[arcs.head[at]]
        law = passive.resistance[chosen], passive.slope[chosen]
        links = _links(columns, block, node)
        either_way = ((arcs.flow_min < 0) & (arcs.flow_max > 0))[block.instance.active.arc]
        plain = (k for k in links if block.two_way[k] and either_way[k] and any(links[k].law.may))
        low, high = columns.box(block.potential)
        return cls(
            node,
            merged_bounds((np.maximum(low[kept], 0.0), high[kept]), node[kept]),
            _feeds(columns, block, node, price),
            Pipes(at, *ends, *law, (least[at], most[at])),
            links,
            frozenset(plain),
            _constant(columns, block, node, price, links),
        )


def merged_bounds(bounds: Interval, group: Integers) -> Interval:
    """What each group's members have in common. The ends may cross."""
    lower, upper = np.full(group.max() + 1, -np.inf), np.full(group.max() + 1, np.inf)
    np.maximum.at(lower, group, bounds[0])
    np.minimum.at(upper, group, bounds[1])
    return lower, upper


class _Columns:
    """The bounds and prices that the workspace has for the model's variables."""

    def __init__(self, work: Workspace) -> None:
        self.program, self._columns = work.lowered.program, work.lowered.columns
        self.lower, self.upper = work.lowered_box

    def of(self, variable: cp.Variable) -> Integers:
        return self._columns[variable.id].ravel()

    def box(self, variable: cp.Variable) -> Interval:
        return self.lower[self.of(variable)], self.upper[self.of(variable)]

    def price(self, variable: cp.Variable) -> Floats:
        return self.program.cost[self.of(variable)]


def _supply_prices(columns: _Columns, block: GasBlock) -> Floats:
    """A shortage is the supply less the load, so its price is one on the supply."""
    price = columns.price(block.supply)
    price[block.instance.nodes.can_go_short] += columns.price(block.shortage)
    return price


def _trunk(columns: _Columns, block: GasBlock, price: Floats) -> Flags:
    """By node, what is left without the branches that hold no compressor and no priced choice."""
    instance, (least, most) = block.instance, columns.box(block.supply)
    arcs, fuel_nodes = instance.arcs, instance.compressors.fuel_node
    needed = (price != 0) & (most > least)
    needed[arcs.tail[instance.compressor_arcs]] = needed[arcs.head[instance.compressor_arcs]] = True
    needed[fuel_nodes[fuel_nodes >= 0]] = True
    return between(arcs.tail, arcs.head, needed)


def _feeds(columns: _Columns, block: GasBlock, node: Integers, price: Floats) -> Feeds:
    arcs, stores = block.instance.arcs, block.instance.stores
    (least, most), (low, high) = columns.box(block.flow), columns.box(block.injection)
    leaving, arriving = node[arcs.head] < 0, node[arcs.tail] < 0
    parts = [
        (node, *columns.box(block.supply)),
        (node[stores.node], -high, -low),
        (node[stores.node], *columns.box(block.withdrawal)),
        (node[arcs.tail[leaving]], -most[leaving], -least[leaving]),
        (node[arcs.head[arriving]], least[arriving], most[arriving]),
    ]
    at, lower, upper = map(np.concatenate, zip(*parts, strict=True))
    prices = np.pad(price, (0, len(at) - len(price)))
    used = (at >= 0) & ((lower != 0) | (upper != 0))
    return Feeds(at[used], lower[used], upper[used], prices[used])


def _links(columns: _Columns, block: GasBlock, node: Integers) -> dict[int, Link]:
    arcs, active = block.instance.arcs, block.instance.active
    modes = [columns.box(mode) for mode in (block.forward, block.reverse, block.bypass)]
    burners, (least, most) = _burners(columns, block, node), columns.box(block.flow)
    links = {}
    for k, arc in enumerate(active.arc.tolist()):
        ends = int(node[arcs.tail[arc]]), int(node[arcs.head[arc]])
        forward, reverse, bypass = (bool(high[k] > 0.5) for _, high in modes)
        held_forward, held_reverse, held_bypass = (bool(low[k] > 0.5) for low, _ in modes)
        law = Law(
            (forward, reverse, bypass),
            (held_forward, held_reverse, held_bypass),
            (float(least[arc]), float(most[arc])),
            (float(active.ratio_min[k] ** 2), float(active.ratio_max[k] ** 2)),
            float(active.suction_min[k] ** 2),
            float(active.discharge_max[k] ** 2),
            burners.get(k),
        )
        if min(ends) >= 0:
            links[k] = Link(*ends, law)
    return links


def _burners(columns: _Columns, block: GasBlock, node: Integers) -> dict[int, Burner]:
    instance, units = block.instance, block.instance.compressors
    suction = node[instance.arcs.tail[instance.compressor_arcs]]
    drawn_at = np.where(units.fuel_node < 0, AT_SUCTION, node[units.fuel_node])
    drawn_at[(drawn_at == suction) & ~block.can_reverse[units.active]] = AT_SUCTION
    drawn_at[~units.fuel_drawn] = NOT_DRAWN
    starts = np.maximum(columns.price(block.start), 0.0) * ~instance.active.initially_on
    fields = units.fuel_factor, units.kappa / 2, drawn_at, columns.price(block.fuel)
    rows = zip(*(one.tolist() for one in (*fields, starts[units.active])), strict=True)
    return dict(zip(units.active.tolist(), map(Burner._make, rows), strict=True))


def _constant(
    columns: _Columns, block: GasBlock, node: Integers, price: Floats, links: dict[int, Link]
) -> float:
    """The least cost of all that the feeds and the burners do not pay for."""
    nodes, cost = block.instance.nodes, columns.program.cost.copy()
    started = [k for k, link in links.items() if link.law.burner and link.law.burner.start_price]
    cost[columns.of(block.shortage)] = cost[columns.of(block.fuel)] = 0.0
    cost[columns.of(block.start)[started]] = 0.0
    cost[columns.of(block.supply)] = np.where(node < 0, price, 0.0)
    priced = cost != 0
    cheapest = np.where(cost > 0, columns.lower, columns.upper)
    loads = columns.price(block.shortage) @ nodes.load[nodes.can_go_short, 0]
    return float(columns.program.constant + cost[priced] @ cheapest[priced] - loads)
