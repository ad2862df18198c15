"""Instances derived from a case's own, each with some rules lifted."""

import copy
from dataclasses import fields, replace
from typing import Any

import numpy as np

from gascvx.network.case import Case
from gascvx.network.instance import Floats, Instance, Integers, Stores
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
        return np.bincount(stores.node, rate, len(nodes.ids))[:, None]

    return (
        nodes.supply_min - at_nodes(stores.injection_rate),
        nodes.supply_max + at_nodes(stores.withdrawal_rate),
    )


def any_period(instance: Instance) -> Instance:
    """A single period that holds every state of every period: stores never run full or empty."""
    low, high = supply_with_stores(instance)
    merged = changed(
        instance,
        "nodes",
        load=instance.nodes.load[:, :1],
        supply_min=low.min(axis=1, keepdims=True),
        supply_max=high.max(axis=1, keepdims=True),
    )
    no_stores = Stores(*(getattr(instance.stores, field.name)[:0] for field in fields(Stores)))
    return replace(merged, periods=1, stores=no_stores)


def switching_freely(instance: Instance, arcs: Integers) -> Instance:
    """These active arcs have no minimum up and down times."""
    min_up, min_down = instance.active.min_up.copy(), instance.active.min_down.copy()
    min_up[arcs] = min_down[arcs] = 1
    return changed(instance, "active", min_up=min_up, min_down=min_down)


def with_room(instance: Instance, chosen: Integers) -> Instance:
    """These stores are so large, and start so full, that their rates alone hold them back."""
    stores, room = instance.stores, np.zeros(len(instance.stores.ids))
    rate = np.maximum(stores.injection_rate, stores.withdrawal_factor * stores.withdrawal_rate)
    room[chosen] = instance.periods * instance.hours * rate[chosen]
    return changed(instance, "stores", initial=stores.initial + room, size=stores.size + 2 * room)
