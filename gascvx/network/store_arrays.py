"""The arrays of the stores."""

from collections.abc import Iterable

from gascvx.errors import InputError
from gascvx.network.arrays import floats, integers
from gascvx.network.instance import (
    Floats,
    Stores,
)
from gascvx.network.network import Network
from gascvx.network.study import Store, Study


def store_arrays(network: Network, study: Study, load: Floats, position: dict[str, int]) -> Stores:
    """Those at the sources, sized by `load`, and then the study's own."""
    stores: dict[str, Store] = {}
    for store in (*_source_stores(network, study, load), *study.stores):
        if store.id in stores:
            raise InputError(f"store {store.id!r}: this id is repeated")
        stores[store.id] = store
    every = stores.values()
    return Stores(
        ids=tuple(stores),
        node=integers(position[store.node] for store in every),
        level_min=floats(store.level_min for store in every),
        size=floats(store.size for store in every),
        initial=floats(store.initial for store in every),
        injection_rate=floats(store.injection_rate for store in every),
        withdrawal_rate=floats(store.withdrawal_rate for store in every),
        injection_efficiency=floats(store.injection_efficiency for store in every),
        withdrawal_factor=floats(store.withdrawal_factor for store in every),
        withdrawal_cost=floats(
            study.withdrawal_cost if store.withdrawal_cost is None else store.withdrawal_cost
            for store in every
        ),
        final_min=floats(store.final_range[0] for store in every),
        final_max=floats(store.final_range[1] for store in every),
    )


def _source_stores(network: Network, study: Study, loads: Floats) -> Iterable[Store]:
    rule = study.source_stores
    for node, load in zip(network.nodes.values(), loads.tolist(), strict=True):
        if rule.enabled and load > 0 and node.kind in ("source", "any"):
            store = {
                "id": node.id,
                "node": node.id,
                "size": rule.size * load,
                "initial": rule.initial * (rule.size * load),
                "injection_rate": rule.injection_rate * load,
                "withdrawal_rate": rule.withdrawal_rate * load,
                "injection_efficiency": rule.injection_efficiency,
                "withdrawal_factor": rule.withdrawal_factor,
            }
            yield Store.checked(store, f"the store at {node.id!r}")
