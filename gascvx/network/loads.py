"""The loads of a case: stressed, balanced in each connected part, and spread over time."""

from dataclasses import dataclass

import numpy as np

from gascvx.errors import InputError
from gascvx.network.instance import Floats, Integers
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.study import Study
from gascvx.network.validation import listing, suggestion

NEGLIGIBLE = 1e-9
IMBALANCE_ALLOWED = 1e-3
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Loads:
    """The range of each node's load, positive at entries."""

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
    loads: Loads, ids: tuple[str, ...], parts: Integers, *, force: bool, notes: list[str]
) -> Loads:
    """Scale each part's entries to meet its exits. Past 0.1 % that needs `force`."""
    entry, scale = loads.nominal > 0, np.ones(len(ids))
    surplus, shortfall = np.bincount(parts, loads.low) > 0, np.bincount(parts, loads.high) < 0
    for part in np.flatnonzero(surplus | shortfall):
        inside = parts == part
        nearest = loads.low if surplus[part] else loads.high
        entries, exits = nearest[inside & entry].sum(), 0.0 - nearest[inside & ~entry].sum()
        where = f" in the part with node {ids[inside.argmax()]!r}" if parts.any() else ""
        totals = f"entries total {entries:.10g} and exits {exits:.10g} (1000 m³/h){where}"
        if entries <= 0 or exits < 0:
            raise InputError(f"out of balance: {totals}, so there are no entries to scale")
        imbalance = abs(entries - exits) / exits if exits else np.inf
        size = f" by {100 * imbalance:.3g} %" if exits else ""
        if imbalance > IMBALANCE_ALLOWED + _ROUNDING and not force:
            raise InputError(
                f"out of balance{size}: {totals}. Up to 0.1 % is evened out; "
                "--balance scales the entries to meet the exits"
            )
        scale[inside & entry] = exits / entries
        if imbalance > _ROUNDING:
            notes.append(
                f"The nomination is out of balance{size}: {totals}. "
                "The entries were scaled to meet the exits."
            )
    return Loads(loads.low * scale, loads.high * scale)


def factors_over_time(
    load: Floats, ids: tuple[str, ...], parts: Integers, study: Study, notes: list[str]
) -> Floats:
    """What each node's load is multiplied by in each period."""
    factors, listed = np.ones((len(ids), study.periods)), np.zeros(len(ids), dtype=bool)
    if isinstance(study.profile, dict):
        position = {id: index for index, id in enumerate(ids)}
        for id, column in study.profile.items():
            if id not in position:
                raise InputError(f"profile: unknown node {id!r}{suggestion(id, ids)}")
            factors[position[id]], listed[position[id]] = _over_horizon(column, study), True
        if constant := [ids[index] for index in np.flatnonzero((load < 0) & ~listed)]:
            notes.append(f"Exits with no column in the profile are constant: {listing(constant)}.")
    else:
        factors[load < 0] = _over_horizon(study.profile, study)
    if study.entries == "follow":
        following = (load > 0) & ~listed
        factors[following] = _following(load, factors, listed, parts)[parts[following]]
    return factors


def _over_horizon(column: tuple[float, ...], study: Study) -> Floats:
    factors = np.resize(np.array(column), study.periods)
    if not study.normalise_profile:
        return factors
    if not factors.mean() > 0:
        raise InputError("profile: factors that are all 0 cannot be scaled to a mean of 1")
    return factors / factors.mean()


def _following(load: Floats, factors: Floats, listed: np.ndarray, parts: Integers) -> Floats:
    """By part: the factor with which the entries that have no profile meet the exits' total."""

    def total(chosen: np.ndarray, over_time: Floats) -> Floats:
        sums = np.zeros((parts.max() + 1, over_time.shape[1]))
        np.add.at(sums, parts[chosen], load[chosen, None] * over_time[chosen])
        return sums

    def quotient(above: Floats, below: Floats) -> Floats:
        return np.divide(above, below, out=np.ones_like(above), where=below != 0)

    once = np.ones((len(load), 1))
    demand = quotient(total(load < 0, factors), total(load < 0, once))
    rest = demand * total(load > 0, once) - total((load > 0) & listed, factors)
    return np.maximum(quotient(rest, total((load > 0) & ~listed, once)), 0.0)
