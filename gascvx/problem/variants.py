"""Instances derived from a case's own, each with some rules lifted."""

import copy
from dataclasses import fields, replace
from typing import Any

import numpy as np

from gascvx.network.case import Case
from gascvx.network.instance import Flags, Floats, Instance, Integers, Stores
from gascvx.network.line_pack import line_pack_arrays
from gascvx.network.periods import in_periods
from gascvx.problem.gas_model import GasModel


def model_of(case: Case, instance: Instance) -> GasModel:
    """The model of a variant of the case's instance, with no objective."""
    variant = copy.copy(case)
    variant.instance = instance
    return GasModel(variant)


def changed(instance: Instance, part: str, **arrays: Any) -> Instance:
    """The instance with other arrays in one of its parts, such as `nodes`."""
    parts: dict[str, Any] = {part: replace(getattr(instance, part), **arrays)}
    return replace(instance, **parts)


def supply_with_stores(instance: Instance) -> tuple[Floats, Floats]:
    """The least and the most that each node can feed in, by period, with its stores' help."""
    nodes, stores = instance.nodes, instance.stores

    def at_nodes(rate: Floats) -> Floats:
        return np.bincount(stores.node, rate, len(nodes.ids)).astype(float)[:, None]

    return (
        nodes.supply_min - at_nodes(stores.injection_rate),
        nodes.supply_max + at_nodes(stores.withdrawal_rate),
    )


def any_period(instance: Instance, like: int = 0) -> Instance:
    """One period with the outages and held states of period `like`, and any period's loads.

    Stores never run full or empty. There is no such relaxation while line pack links the periods.
    """
    low, high = supply_with_stores(instance)
    nodes, single = instance.nodes, switching_freely(in_periods(instance, [like]))
    single = changed(
        with_pressure_bounds(single, nodes.pressure_min[:, None], nodes.pressure_max[:, None]),
        "nodes",
        supply_min=low.min(axis=1, keepdims=True),
        supply_max=high.max(axis=1, keepdims=True),
        can_go_short=np.zeros_like(nodes.can_go_short),
    )
    on, off = instance.must_be_on[:, like], ~instance.may_be_on[:, like]
    single = changed(single, "active", initially_on=on, held_periods=(on | off).astype(np.int64))
    no_stores = Stores(*(getattr(instance.stores, field.name)[:0] for field in fields(Stores)))
    return replace(single, stores=no_stores, line_pack=None)


def is_packed(instance: Instance) -> bool:
    """Whether the gas in the pipes can change, which it cannot in one period that repeats."""
    pack = instance.line_pack
    if pack is None or not pack.per_bar.any():
        return False
    return instance.periods > 1 or pack.initial_pressure is not None


def with_pressure_bounds(instance: Instance, low: Floats, high: Floats) -> Instance:
    """Other bounds, by node and period."""
    envelope = {"pressure_min": low.min(axis=1), "pressure_max": high.max(axis=1)}
    return changed(instance, "nodes", period_pressure_min=low, period_pressure_max=high, **envelope)


def switching_freely(instance: Instance) -> Instance:
    """No minimum up and down times, and so nothing left of them at the start."""
    once = np.ones_like(instance.active.min_up)
    return changed(instance, "active", min_up=once, min_down=once, held_periods=once - 1)


def released(instance: Instance, chosen: Integers) -> Instance:
    """These arcs have been in their initial state for long enough to leave it at once."""
    active = instance.active
    held = np.where(np.isin(active.arc, chosen), 0, active.held_periods)
    return changed(instance, "active", held_periods=held)


def in_service(case: Case, instance: Instance, chosen: Integers) -> Instance:
    """These arcs are never out. Raises `InputError` if a pipe then lacks an initial pressure."""
    out = instance.arcs.out.copy()
    out[chosen] = False
    arcs = replace(instance.arcs, out=out)
    return replace(instance, arcs=arcs, line_pack=line_pack_arrays(case.network, case.study, arcs))


def two_way(instance: Instance, chosen: Integers) -> Instance:
    """These arcs may carry as much gas backwards as forwards, the active ones in any mode."""
    arcs, active = instance.arcs, instance.active
    least, freed = arcs.flow_min.copy(), np.isin(active.arc, chosen)
    least[chosen] = np.minimum(least, -arcs.flow_max)[chosen]
    modes = {"can_reverse": active.can_reverse | freed, "can_bypass": active.can_bypass | freed}
    return changed(changed(instance, "arcs", flow_min=least), "active", **modes)


def with_room(instance: Instance) -> Instance:
    """Stores so large, and so full at the start, that their rates alone hold them back."""
    stores = instance.stores
    rate = np.maximum(stores.injection_rate, stores.withdrawal_factor * stores.withdrawal_rate)
    room = instance.period_hours.sum() * rate
    raised = {key: getattr(stores, key) + room for key in ("initial", "final_min", "final_max")}
    return changed(instance, "stores", size=stores.size + 2 * room, **raised)


def ending_anywhere(instance: Instance) -> Instance:
    """The stores may end at any level."""
    stores = instance.stores
    return changed(instance, "stores", final_min=stores.level_min, final_max=stores.size)


def with_make_up(instance: Instance, entries: Flags) -> Instance:
    """Each of these entries may supply its load once more, on top of what it could."""
    nodes = instance.nodes
    more = entries[:, None] * np.maximum(nodes.load, 0.0)
    return changed(instance, "nodes", supply_max=nodes.supply_max + more)


def with_wide_supplies(instance: Instance, chosen: Flags) -> Instance:
    """These nodes may stand idle, and those that can feed in gas may meet all the demand."""
    nodes, at = instance.nodes, chosen[:, None]
    demand = -np.minimum(supply_with_stores(instance)[0], 0.0).sum(axis=0)
    more = 2 * demand * (nodes.supply_max > 0).any(axis=1, keepdims=True)
    return changed(
        instance,
        "nodes",
        supply_min=np.where(at, np.minimum(nodes.supply_min, 0.0), nodes.supply_min),
        supply_max=np.where(at, np.maximum(nodes.supply_max, more), nodes.supply_max),
    )
