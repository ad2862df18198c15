"""Instances derived from a case's own, each with some rules lifted."""

import copy
from dataclasses import fields, replace
from typing import Any

import numpy as np

from gascvx.network.case import Case
from gascvx.network.instance import Floats, Instance, Integers, Stores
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


def any_period(instance: Instance) -> Instance:
    """A single period that holds every state of every period: stores never run full or empty."""
    low, high = supply_with_stores(instance)
    nodes = instance.nodes
    merged = changed(
        in_periods(instance, [0]),
        "nodes",
        period_pressure_min=nodes.pressure_min[:, None],
        period_pressure_max=nodes.pressure_max[:, None],
        supply_min=low.min(axis=1, keepdims=True),
        supply_max=high.max(axis=1, keepdims=True),
    )
    no_stores = Stores(*(getattr(instance.stores, field.name)[:0] for field in fields(Stores)))
    return replace(merged, stores=no_stores)


def switching_freely(instance: Instance) -> Instance:
    """No minimum up and down times."""
    once = np.ones_like(instance.active.min_up)
    return changed(instance, "active", min_up=once, min_down=once)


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
    room = instance.periods * instance.hours * rate
    raised = {key: getattr(stores, key) + room for key in ("initial", "final_min", "final_max")}
    return changed(instance, "stores", size=stores.size + 2 * room, **raised)


def with_make_up(instance: Instance, share: float) -> Instance:
    """Each entry may supply this share of its load on top of what it could."""
    nodes = instance.nodes
    more = share * np.maximum(nodes.load, 0.0)
    return changed(instance, "nodes", supply_max=nodes.supply_max + more)
