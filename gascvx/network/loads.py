"""The loads of a case: stressed, and balanced in each connected part."""

from dataclasses import dataclass

import numpy as np

from gascvx.errors import InputError
from gascvx.network.instance import Floats, Integers
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.study import Study

NEGLIGIBLE = 1e-9
IMBALANCE_ALLOWED = 1e-3
_ROUNDING = 1e-12
_PARTS_NAMED = 5


@dataclass(frozen=True)
class Loads:
    """The range of each node's load, positive at entries: by node, or by node and period."""

    low: Floats
    high: Floats

    @property
    def nominal(self) -> Floats:
        """The load q: the larger end of the range, in size."""
        return np.where(np.abs(self.low) > np.abs(self.high), self.low, self.high)


def connected_parts(network: Network) -> Integers:
    """For each node, the number of its part. Parts are numbered as their first nodes come."""
    neighbours: dict[str, list[str]] = {id: [] for id in network.nodes}
    for arc in network.arcs.values():
        neighbours[arc.tail].append(arc.head)
        neighbours[arc.head].append(arc.tail)
    part: dict[str, int] = {}
    count = 0
    for start in network.nodes:
        if start in part:
            continue
        waiting = [start]
        while waiting:  # scipy's csgraph would do, but importing it takes longer than a whole load
            if (node := waiting.pop()) not in part:
                part[node] = count
                waiting += neighbours[node]
        count += 1
    return np.array([part[id] for id in network.nodes], dtype=np.int64)


def stressed_loads(network: Network, nomination: Nomination, stress: float) -> Loads:
    """The nomination times the stress, in the network's order."""
    ranges = stress * np.array([nomination.loads.get(id, (0.0, 0.0)) for id in network.nodes])
    ranges[np.abs(ranges) < NEGLIGIBLE] = 0.0
    return Loads(ranges[:, 0], ranges[:, 1])


def balanced(
    loads: Loads,
    ids: tuple[str, ...],
    parts: Integers,
    study: Study,
    *,
    force: bool,
    notes: list[str],
) -> Loads:
    """Scale each part's entries to meet its exits. Past 0.1 % that needs `force`.

    Where the study replaces some of a part's loads, it may be what balances them. What cannot be
    evened out there is left as it is.
    """
    ranged = study.ranged_nodes
    excused = {
        part
        for id, part in zip(ids, parts.tolist(), strict=True)
        if id in study.loads or id in ranged
    }
    entry, scale = loads.nominal > 0, np.ones(len(ids))
    surplus, shortfall = np.bincount(parts, loads.low) > 0, np.bincount(parts, loads.high) < 0
    scaled: list[tuple[float, str]] = []
    for part in np.flatnonzero(surplus | shortfall):
        inside = parts == part
        nearest = loads.low if surplus[part] else loads.high
        entries, exits = nearest[inside & entry].sum(), 0.0 - nearest[inside & ~entry].sum()
        where = f" in the part with node {ids[inside.argmax()]!r}" if parts.any() else ""
        totals = f"entries total {entries:.10g} and exits {exits:.10g} (1000 m³/h){where}"
        imbalance = abs(entries - exits) / exits if exits else np.inf
        too_far = imbalance > IMBALANCE_ALLOWED + _ROUNDING and not force
        if part in excused and (too_far or entries <= 0 or exits <= 0):
            continue
        if entries <= 0 or exits < 0:
            raise InputError(f"out of balance: {totals}, so there are no entries to scale")
        size = f" by {100 * imbalance:.3g} %" if exits else ""
        if too_far:
            raise InputError(
                f"out of balance{size}: {totals}. Up to 0.1 % is evened out; "
                "--balance scales the entries to meet the exits"
            )
        scale[inside & entry] = exits / entries
        if imbalance > _ROUNDING:
            scaled.append((imbalance, f"{size}: {totals}"))
    notes += _scaling_notes(scaled)
    return Loads(loads.low * scale, loads.high * scale)


def _scaling_notes(scaled: list[tuple[float, str]]) -> list[str]:
    """A note for each part's imbalance, or one on the worst if there are many."""
    done = "The entries were scaled to meet the exits."
    if len(scaled) <= _PARTS_NAMED:
        return [f"The nomination is out of balance{how}. {done}" for _, how in scaled]
    many = f"The nomination is out of balance in {len(scaled):,} connected parts"
    return [f"{many}, and most of all{max(scaled)[1]}. {done}"]
