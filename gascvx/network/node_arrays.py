"""The arrays of the nodes: what each may supply, and at which prices."""

import numpy as np

from gascvx.errors import InputError
from gascvx.network.demand import among
from gascvx.network.instance import Flags, Floats, Nodes
from gascvx.network.loads import Loads
from gascvx.network.study import Study
from gascvx.network.study_values import over_horizon


def node_arrays(
    ids: tuple[str, ...],
    loads: Loads,
    pressures: tuple[Floats, Floats],
    direction: Floats,
    study: Study,
) -> Nodes:
    """`loads` and `pressures` are by period. `direction` tells entries from exits."""
    load, least = loads.nominal, loads.low.copy()
    most = loads.high + study.make_up * np.maximum(load, 0.0)

    ranged, low = _by_node(ids, study, "supply_min")
    high = _by_node(ids, study, "supply_max")[1]
    for at, period in np.argwhere(low > high):
        raise InputError(
            f"nodes.{ids[at]}: supply_min and supply_max are crossed in period {period + 1}: "
            f"the lower, {low[at, period]:g}, is above the upper, {high[at, period]:g}"
        )
    least[ranged], most[ranged] = low[ranged], high[ranged]

    fixed = (loads.low == loads.high).all(axis=1) & ~ranged
    can_go_short, shortage_price = _by_node(ids, study, "shortage_price")
    for at in np.flatnonzero(can_go_short & (direction > 0)):
        raise InputError(
            f"nodes.{ids[at]}.shortage_price: only an exit can go short, and this is an entry"
        )
    if can_go_short.any() or study.shortage_price is not None:
        least[fixed & (direction > 0)] = 0.0
    if study.shortage_price is not None:
        others = fixed & (load < 0).any(axis=1) & ~can_go_short
        shortage_price[others] = over_horizon(study.shortage_price, study.periods)
        can_go_short |= others
    least[can_go_short], most[can_go_short] = load[can_go_short], 0.0

    return Nodes(
        ids=ids,
        pressure_min=pressures[0].min(axis=1),
        pressure_max=pressures[1].max(axis=1),
        load=np.clip(load, least, most),
        supply_min=least,
        supply_max=most,
        period_pressure_min=pressures[0],
        period_pressure_max=pressures[1],
        price=_by_node(ids, study, "price")[1],
        can_go_short=can_go_short,
        shortage_price=shortage_price,
    )


def _by_node(ids: tuple[str, ...], study: Study, key: str) -> tuple[Flags, Floats]:
    """The nodes that have this key of `[nodes.ID]`, and its values, with 0 at the others."""
    given = {
        id: value for id, rules in study.nodes.items() if (value := getattr(rules, key)) is not None
    }
    chosen, values = among(ids, given), np.zeros((len(ids), study.periods))
    for at in np.flatnonzero(chosen):
        values[at] = over_horizon(given[ids[at]], study.periods)
    return chosen, values
