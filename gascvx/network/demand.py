"""The loads over time: the nomination under a profile, or the study's own `loads`."""

from collections.abc import Container

import numpy as np

from gascvx.errors import InputError
from gascvx.network.instance import Flags, Floats, Integers
from gascvx.network.loads import NEGLIGIBLE, Loads, stressed_loads
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.study import Study
from gascvx.network.study_values import over_horizon
from gascvx.network.validation import listing


def directions(network: Network, nomination: Nomination) -> Floats:
    """By node: 1 at an entry, −1 at an exit, else 0. A node with no load goes by its kind."""
    by_kind = [{"source": 1.0, "sink": -1.0}.get(node.kind, 0.0) for node in network.nodes.values()]
    by_load = np.sign(stressed_loads(network, nomination, 1.0).nominal)
    return np.where(by_load != 0, by_load, by_kind)


def given_loads(ids: tuple[str, ...], direction: Floats, study: Study, stress: float) -> Floats:
    """The study's `loads` by node and period, signed and stressed; 0 at the other nodes."""
    given = np.zeros((len(ids), study.periods))
    for at in np.flatnonzero(among(ids, study.loads)):
        flows = over_horizon(study.loads[ids[at]], study.periods)
        if not direction[at] and flows.any():
            raise InputError(
                f"loads: node {ids[at]!r} is neither an entry nor an exit, so its flows have no "
                "direction: give it a load in the nomination, or in tables a supply or a demand "
                "(0 will do)"
            )
        given[at] = direction[at] * stress * flows
    given[np.abs(given) < NEGLIGIBLE] = 0.0
    return given


def among(ids: tuple[str, ...], chosen: Container[str]) -> Flags:
    return np.array([id in chosen for id in ids], dtype=bool)


def loads_over_time(
    loads: Loads,
    given: Floats,
    ids: tuple[str, ...],
    parts: Integers,
    study: Study,
    notes: list[str],
) -> Loads:
    """The range of each node's load in each period."""
    load, replaced = loads.nominal, among(ids, study.loads)
    factors, listed = _profile(np.where(replaced, 0.0, load), ids, study, notes)
    if study.entries == "follow":
        following = (load > 0) & ~listed & ~replaced
        flows = np.where(replaced[:, None], given, load[:, None] * factors)
        shares = _following(loads, flows, following, replaced, parts)
        factors[following] = shares[parts[following]]
    low, high = (
        np.where(replaced[:, None], given, end[:, None] * factors)
        for end in (loads.low, loads.high)
    )
    return Loads(low, high)


def _profile(
    load: Floats, ids: tuple[str, ...], study: Study, notes: list[str]
) -> tuple[Floats, Flags]:
    """What each load is multiplied by in each period, and the nodes with a column of their own."""
    factors, listed = np.ones((len(ids), study.periods)), np.zeros(len(ids), dtype=bool)
    if isinstance(study.profile, dict):
        listed = among(ids, study.profile)
        for at in np.flatnonzero(listed):
            factors[at] = _factors(study.profile[ids[at]], study)
        if constant := [ids[index] for index in np.flatnonzero((load < 0) & ~listed)]:
            notes.append(f"Exits with no column in the profile are constant: {listing(constant)}.")
    else:
        factors[load < 0] = _factors(study.profile, study)
    return factors, listed


def _factors(column: tuple[float, ...], study: Study) -> Floats:
    factors = over_horizon(column, study.periods)
    if not study.normalise_profile:
        return factors
    if not factors.mean() > 0:
        raise InputError("profile: factors that are all 0 cannot be scaled to a mean of 1")
    return factors / factors.mean()


def _following(
    loads: Loads, flows: Floats, following: Flags, replaced: Flags, parts: Integers
) -> Floats:
    """By part: the factor with which the entries that follow meet the exits' total."""

    def total(values: Floats) -> Floats:
        sums = np.zeros((parts.max() + 1, values.shape[1]))
        np.add.at(sums, parts, values)
        return sums

    def quotient(above: Floats, below: Floats) -> Floats:
        return np.divide(above, below, out=np.ones_like(above), where=below != 0)

    load = loads.nominal[:, None]
    exits, nominal_exits = total(np.minimum(flows, 0.0)), total(np.minimum(load, 0.0))
    # Entries keep the share of the exits' total that the nomination gives them: with ranges, that
    # need not be 1. Where `loads` replace a nomination that does not balance, they meet the total.
    wanted = quotient(exits, nominal_exits) * total(np.maximum(load, 0.0))
    excess = np.maximum(total(loads.low[:, None]), -total(loads.high[:, None]))
    unbalanced = excess > -NEGLIGIBLE * nominal_exits
    void = (total(replaced[:, None].astype(float)) > 0) & (unbalanced | (nominal_exits == 0))
    rest = np.where(void, -exits, wanted) - total(np.maximum(flows, 0.0) * ~following[:, None])
    return np.maximum(quotient(rest, total(load * following[:, None])), 0.0)
