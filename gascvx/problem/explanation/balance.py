"""Loads that no network could serve: the gas does not add up."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from gascvx.network.case import Case
from gascvx.network.instance import Flags, Floats, Instance, Integers
from gascvx.network.line_pack import pack_range
from gascvx.problem.explanation.circumstances import in_period, joined
from gascvx.problem.variants import is_packed, supply_with_stores
from gascvx.results.verifier import TOLERANCE


def imbalance(case: Case) -> str | None:
    """A sentence on a shortage or surplus that the totals alone prove, if there is one."""
    return next(_imbalances(case.instance), None)


def _imbalances(instance: Instance) -> Iterator[str]:
    """Outages come last, so that they are blamed only where all would add up without them."""
    yield from _unreachable_levels(instance)
    whole = np.zeros(len(instance.arcs.ids), dtype=bool)
    yield from _in_a_period(instance, whole, np.arange(instance.periods))
    yield from _over_the_horizon(instance, _parts(instance, whole))
    closed = instance.arcs.out.copy()
    closed[instance.active.arc] = ~instance.may_be_on & ~instance.may_bypass
    for period in np.sort(np.unique(closed, axis=1, return_index=True)[1]) if closed.any() else ():
        alike = (closed == closed[:, [period]]).all(axis=0)
        yield from _in_a_period(instance, closed[:, period], np.flatnonzero(alike))


def _unreachable_levels(instance: Instance) -> Iterator[str]:
    stores, hours = instance.stores, instance.period_hours.sum()
    highest = stores.initial + hours * stores.injection_efficiency * stores.injection_rate
    lowest = stores.initial - hours * stores.withdrawal_factor * stores.withdrawal_rate
    doubt = TOLERANCE * instance.largest_load * instance.periods
    for at in np.flatnonzero(highest < stores.final_min - doubt):
        yield (
            f"Store {stores.ids[at]} cannot reach its final level of {stores.final_min[at]:.6g}: "
            f"at its injection_rate it gets no higher than {highest[at]:.6g} (1000 m³)."
        )
    for at in np.flatnonzero(lowest > stores.final_max + doubt):
        yield (
            f"Store {stores.ids[at]} cannot reach its final level of {stores.final_max[at]:.6g}: "
            f"at its withdrawal_rate it gets no lower than {lowest[at]:.6g} (1000 m³)."
        )


def _in_a_period(instance: Instance, closed: Flags, periods: Integers) -> Iterator[str]:
    """In each part that the `closed` arcs leave, with stores and pipes doing all that they can."""
    parts, arcs = _parts(instance, closed), instance.arcs
    low, high = np.add(supply_with_stores(instance), pack_range(instance))[:, :, periods]
    helpers = ["the stores"] * bool(instance.stores.ids) + ["the line pack"] * is_packed(instance)
    surplus = _by_part(parts, low) * ~_burning(instance, parts)[:, None]
    for amounts, subject, verb, others, can in (
        (-_by_part(parts, high), "exits", "take", "the entries", "supply"),
        (surplus, "entries", "supply", "the exits", "take"),
    ):
        part, at = np.unravel_index(amounts.argmax(), amounts.shape)
        if amounts[part, at] > TOLERANCE * instance.largest_load:
            border = closed & ((parts[arcs.tail] == part) != (parts[arcs.head] == part))
            yield (
                f"{in_period(instance, int(periods[at]), border)} the {subject}"
                f"{_where(instance, parts, int(part))} {verb} {amounts[part, at]:.4g} (1000 m³/h) "
                f"more than {joined([others, *helpers])} can {can}."
            )


def _over_the_horizon(instance: Instance, parts: Integers) -> Iterator[str]:
    nodes, stores, hours = instance.nodes, instance.stores, instance.period_hours
    pack, doubt = instance.line_pack, TOLERANCE * instance.largest_load * hours.sum()
    may_fill = pack is not None and pack.initial_pressure is not None
    if may_fill:
        parts = np.zeros_like(parts)  # only the whole network's content must be kept up

    def left_over(supply: Floats, final: Floats) -> Floats:
        stored = np.bincount(stores.node, final - stores.initial, len(nodes.ids))
        return _by_part(parts, supply @ hours - stored)

    lacking = -left_over(nodes.supply_max, stores.final_min)
    if lacking[part := int(lacking.argmax())] > doubt:
        yield (
            f"Over the horizon the exits{_where(instance, parts, part)} take {lacking[part]:.4g} "
            f"(1000 m³) more than the entries can supply{_ending(instance, stores.final_min)}."
        )
    spare = left_over(nodes.supply_min, stores.final_max) * ~_burning(instance, parts)
    spare[parts[stores.node[stores.injection_efficiency < stores.withdrawal_factor]]] = 0.0
    if spare[part := int(spare.argmax())] > doubt and not may_fill:
        yield (
            f"Over the horizon the entries{_where(instance, parts, part)} supply {spare[part]:.4g} "
            f"(1000 m³) more than the exits can take{_ending(instance, stores.final_max)}."
        )


def _ending(instance: Instance, final: Floats) -> str:
    keepers = ["the pipes"] * is_packed(instance)
    if not np.array_equal(final, instance.stores.initial):
        pipes = ", and the pipes must end as full as they began" if keepers else ""
        return f", once the stores' final levels are counted{pipes}"
    keepers = ["the stores"] * bool(instance.stores.ids) + keepers
    return f", and {joined(keepers)} must end as full as they began" if keepers else ""


def _parts(instance: Instance, closed: Flags) -> Integers:
    arcs, count = instance.arcs, len(instance.nodes.ids)
    ends = arcs.tail[~closed], arcs.head[~closed]
    links = sp.coo_matrix((np.ones(len(ends[0])), ends), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def _by_part(parts: Integers, values: Floats) -> Floats:
    sums = np.zeros((parts.max() + 1, *values.shape[1:]))
    np.add.at(sums, parts, values)
    return sums


def _burning(instance: Instance, parts: Integers) -> Flags:
    """By part: might a compressor burn its surplus?"""
    units, arcs = instance.compressors, instance.arcs
    at, own = instance.compressor_arcs[units.fuel_drawn], units.fuel_node[units.fuel_drawn]
    nodes = [np.where(own < 0, end[at], own) for end in (arcs.tail, arcs.head)]
    return np.isin(np.arange(parts.max() + 1), parts[np.concatenate(nodes)])


def _where(instance: Instance, parts: Integers, part: int) -> str:
    """A part goes by its node with the largest load."""
    size = np.where(parts == part, np.abs(instance.nodes.load).max(axis=1), -1.0)
    return f" in the part with node {instance.nodes.ids[size.argmax()]}" if parts.any() else ""
