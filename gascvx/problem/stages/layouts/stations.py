"""A station's layouts: the few ways of opening its plain valves that can do all that the rest can.

A station is a connected group of links. Its inner nodes have no pipe and no feed, and no fuel is
drawn there but at a compressor's suction. The others are its terminals.

Claim: whatever the station does at its terminals, one of its layouts does at no more cost. The
layouts have no flow limits on open valves, their inner nodes may take any pressure that some inner
node may, and a link may be off, or carry as much as all links with its law together. Proof:

1. The open valves join nodes into classes of one pressure, within which gas moves freely.
2. A link within a class has the ratio 1 and burns nothing, so it may as well be off.
3. Links with one law between the same two classes have one ratio. Fuel is linear in the flow at a
   given ratio, so one of them can carry their net flow on the same fuel.
4. Gas cannot pass an inner class that has one link only, no way in or no way out. Its links may as
   well be off.
5. If one layout is part of another but for the names of inner classes, the other does the same
   with its further links off.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, permutations

import numpy as np
from scipy.sparse import csgraph

from gascvx.problem.stages.layouts.links import Law, Link
from gascvx.problem.stages.layouts.outline import Outline
from gascvx.problem.topology import adjacency

_FEWEST_VALVES = 3  # SCIP tries four settings faster than we list them
_MOST_PARTITIONS = 4096
_MOST_RENAMINGS = 120  # a match that is missed only leaves one layout more

Classes = dict[int, int]  # for each node, the one that stands for its class; a terminal if any


@dataclass(frozen=True, eq=False)
class Layout:
    classes: Classes
    open_valves: tuple[int, ...]
    links: dict[Link, int]  # between classes, each with an active arc that it stands for


@dataclass(frozen=True, eq=False)
class Station:
    members: frozenset[int]  # active arcs
    inner: frozenset[int]
    layouts: list[Layout]
    saving: float  # settings of the valves for each layout


def stations(outline: Outline) -> list[Station]:
    """Those with far fewer layouts than settings, the greatest saving first."""
    links, count = outline.links, len(outline.potential[0])
    tail, head = np.array([link[:2] for link in links.values()], dtype=int).reshape(-1, 2).T
    group = csgraph.connected_components(adjacency(tail, head, count), directed=False)[1]
    valves = Counter(group[links[k].tail] for k in outline.plain_valves)
    terminals = {*outline.pipes.tail.tolist(), *outline.pipes.head.tolist()}
    terminals |= {*outline.feeds.node.tolist()}
    terminals |= {link.law.burner.fuel_node for link in links.values() if link.law.burner}
    found = [
        _station(outline, {k: one for k, one in links.items() if group[one.tail] == at}, terminals)
        for at, number in valves.items()
        if number >= _FEWEST_VALVES
    ]
    return sorted((one for one in found if one and one.saving >= 2), key=lambda one: -one.saving)


def _station(outline: Outline, links: dict[int, Link], terminals: set[int]) -> Station | None:
    nodes = sorted({end for link in links.values() for end in link[:2]})
    inner = frozenset(nodes) - terminals
    valves = {k: link for k, link in links.items() if k in outline.plain_valves}
    others = _pooled({k: link for k, link in links.items() if k not in valves})
    partitions = _partitions(nodes, valves, inner)
    if len(partitions) > _MOST_PARTITIONS:
        return None
    distinct: dict[tuple, Layout] = {}
    for labels, opened in partitions.items():
        classes = dict(zip(nodes, labels, strict=True))
        layout = Layout(classes, opened, _useful(others, classes, inner))
        distinct.setdefault((_joined(layout, inner), frozenset(layout.links)), layout)
    kept: list[Layout] = []
    for layout in sorted(distinct.values(), key=lambda one: -len(one.links)):
        if not any(_is_part_of(layout, other, inner) for other in kept):
            kept.append(layout)
    return Station(frozenset(links), inner, kept, 2 ** len(valves) / len(kept))


def _pooled(links: dict[int, Link]) -> dict[int, Link]:
    """Links that differ only in their flow limits get one law, with the sum of those limits."""

    def kind(law: Law) -> Law:
        signs = -float(law.flow[0] < 0), float(law.flow[1] > 0)
        return law._replace(flow=signs, must=(False, False, False))

    totals: dict[Law, tuple[float, float]] = {}
    for _, _, law in links.values():
        least, most = totals.get(kind(law), (0.0, 0.0))
        totals[kind(law)] = least + min(law.flow[0], 0.0), most + max(law.flow[1], 0.0)
    return {
        k: link._replace(law=kind(link.law)._replace(flow=totals[kind(link.law)]))
        for k, link in links.items()
    }


def _partitions(
    nodes: list[int], valves: dict[int, Link], inner: frozenset[int]
) -> dict[tuple[int, ...], tuple[int, ...]]:
    """Each way to join the nodes, with valves that do so. It stops once there are too many."""
    found: dict[tuple[int, ...], tuple[int, ...]] = {tuple(nodes): ()}
    for k, valve in valves.items():
        ends = nodes.index(valve.tail), nodes.index(valve.head)
        for labels, opened in list(found.items()):
            first, second = sorted((labels[end] for end in ends), key=lambda at: (at in inner, at))
            found.setdefault(tuple(first if at == second else at for at in labels), (*opened, k))
        if len(found) > _MOST_PARTITIONS:
            break
    return found


def _useful(links: dict[int, Link], classes: Classes, inner: frozenset[int]) -> dict[Link, int]:
    """Steps 2 to 4 of the proof."""
    left = {Link(classes[tail], classes[head], law): k for k, (tail, head, law) in links.items()}
    left = {link: k for link, k in left.items() if link.tail != link.head and link.ways}
    while True:
        ways = [way for link in left for way in link.ways]
        degree = Counter(end for link in left for end in link[:2])
        passable = {start for start, _ in ways} & {end for _, end in ways}
        dead = {at for at in degree if at in inner and (degree[at] < 2 or at not in passable)}
        if not dead:
            return left
        left = {link: k for link, k in left.items() if dead.isdisjoint(link[:2])}


def _joined(layout: Layout, inner: frozenset[int]) -> tuple[int, ...]:
    """The terminals' classes."""
    return tuple(label for node, label in layout.classes.items() if node not in inner)


def _is_part_of(layout: Layout, other: Layout, inner: frozenset[int]) -> bool:
    return _joined(layout, inner) == _joined(other, inner) and any(
        all(Link(name.get(i, i), name.get(j, j), law) in other.links for i, j, law in layout.links)
        for name in islice(_renamings(layout, other, inner), _MOST_RENAMINGS)
    )


def _renamings(layout: Layout, other: Layout, inner: frozenset[int]) -> Iterator[Classes]:
    ours, theirs = (
        sorted(inner & {end for link in one.links for end in link[:2]}) for one in (layout, other)
    )
    return (dict(zip(ours, names, strict=True)) for names in permutations(theirs, len(ours)))
