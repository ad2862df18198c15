"""Loads that no network could serve: the gas does not add up."""

import numpy as np

from gascvx.network.case import Case
from gascvx.network.instance import Floats
from gascvx.network.loads import connected_parts
from gascvx.problem.variants import supply_with_stores
from gascvx.results.verifier import TOLERANCE


def imbalance(case: Case) -> str | None:
    """A sentence on the worst shortage or surplus of any connected part, if there is one."""
    instance, parts = case.instance, connected_parts(case.network)
    nodes, stores = instance.nodes, instance.stores
    doubt = TOLERANCE * instance.largest_load

    def by_part(supply: Floats) -> Floats:
        sums = np.zeros((parts.max() + 1, instance.periods))
        np.add.at(sums, parts, supply)
        return sums

    def worst(amounts: Floats) -> tuple[float, str, int]:
        part, period = np.unravel_index(amounts.argmax(), amounts.shape)
        node = nodes.ids[int(np.argmax(parts == part))]
        where = f" in the part with node {node}" if parts.any() else ""
        return float(amounts[part, period]), where, int(period) + 1

    low, high = supply_with_stores(instance)
    burns = bool(instance.compressors.fuel_drawn.any())
    givers = "the entries and the stores" if stores.ids else "the entries"
    takers = "the exits and the stores" if stores.ids else "the exits"
    amount, where, period = worst(-by_part(high))
    if amount > doubt:
        return (
            f"In period {period} the exits{where} take {amount:.4g} (1000 m³/h) more than "
            f"{givers} can supply."
        )
    amount, where, period = worst(by_part(low))
    if amount > doubt and not burns:
        return (
            f"In period {period} the entries{where} supply {amount:.4g} (1000 m³/h) more than "
            f"{takers} can take."
        )

    ending = "and the stores must end as full as they began."
    amount, where, _ = worst(-by_part(nodes.supply_max).sum(axis=1, keepdims=True))
    if amount > doubt * instance.periods:
        return (
            f"Over the horizon the exits{where} take {amount * instance.hours:.4g} (1000 m³) "
            f"more than the entries can supply, {ending}"
        )
    amount, where, _ = worst(by_part(nodes.supply_min).sum(axis=1, keepdims=True))
    loses = (stores.injection_efficiency < stores.withdrawal_factor).any()
    if amount > doubt * instance.periods and not burns and not loses:
        return (
            f"Over the horizon the entries{where} supply {amount * instance.hours:.4g} (1000 m³) "
            f"more than the exits can take, {ending}"
        )
    return None
