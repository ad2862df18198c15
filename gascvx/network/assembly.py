"""From a network, a nomination and a study to the arrays of an `Instance`."""

import numpy as np

from gascvx.errors import InputError
from gascvx.network import limits
from gascvx.network.active_arrays import active_arcs, compressors, require_named_arcs
from gascvx.network.arc_arrays import all_arcs, passive_arcs
from gascvx.network.arrays import floats
from gascvx.network.elements import Pipe
from gascvx.network.instance import (
    Instance,
    Nodes,
)
from gascvx.network.loads import balanced, connected_parts, factors_over_time, stressed_loads
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.store_arrays import store_arrays
from gascvx.network.study import Study
from gascvx.network.validation import naming


def assemble(
    network: Network, nomination: Nomination, study: Study, *, stress: float, balance: bool
) -> tuple[Instance, list[str]]:
    """The instance, and notes on what was scaled on the way."""
    notes: list[str] = []
    ids = tuple(network.nodes)
    position = {id: index for index, id in enumerate(ids)}
    with naming(network.file):
        _require_size(network, study.periods)
        parts, passive = connected_parts(network), passive_arcs(network, study)
        pressures = _capped_pressures(network)
    with naming(nomination.file or "the nomination"):
        network.require_nodes([*nomination.loads, *nomination.pressures])
        for id, bounds in nomination.pressures.items():
            pressures[id] = _cut(pressures[id], bounds, f"node {id!r}: its pressure bounds")
        loads = stressed_loads(network, nomination, stress)
        loads = balanced(loads, ids, parts, force=balance, notes=notes)
    with naming(study.label):
        require_named_arcs(network, study)
        factors = factors_over_time(loads.nominal, ids, parts, study, notes)
        stores = store_arrays(network, study, loads.nominal, position)
    load = loads.nominal[:, None] * factors
    lowest = floats(low for low, _ in pressures.values())
    highest = floats(high for _, high in pressures.values())
    nodes = Nodes(
        ids=ids,
        pressure_min=lowest,
        pressure_max=highest,
        period_pressure_min=np.repeat(lowest[:, None], study.periods, axis=1),
        period_pressure_max=np.repeat(highest[:, None], study.periods, axis=1),
        price=np.zeros_like(load),
        can_go_short=np.zeros(len(ids), dtype=bool),
        shortage_price=np.zeros_like(load),
        load=load,
        supply_min=loads.low[:, None] * factors,
        supply_max=loads.high[:, None] * factors + study.make_up * np.maximum(load, 0.0),
    )
    instance = Instance(
        periods=study.periods,
        hours=study.hours,
        nodes=nodes,
        arcs=all_arcs(network, position, nodes, passive, stores),
        passive=passive,
        active=active_arcs(network, study),
        compressors=compressors(network, study, position),
        stores=stores,
        period_hours=np.full(study.periods, study.hours),
    )
    return instance, notes


def _require_size(network: Network, periods: int) -> None:
    if not network.nodes:
        raise InputError("the network has no nodes")
    for name, count in (("arcs", len(network.arcs)), ("nodes", len(network.nodes))):
        if count * periods > limits.ELEMENT_PERIODS:
            raise InputError(
                f"{count:,} {name} × {periods:,} periods is past "
                f"the limit of {limits.ELEMENT_PERIODS:,}"
            )


def _capped_pressures(network: Network) -> dict[str, tuple[float, float]]:
    bounds = {id: (node.pressure_min, node.pressure_max) for id, node in network.nodes.items()}
    for arc in network.arcs.values():
        if isinstance(arc, Pipe):
            for id in (arc.tail, arc.head):
                what = f"pipe {arc.id!r}: at node {id!r} its pressure bounds"
                bounds[id] = _cut(bounds[id], (arc.pressure_min, arc.pressure_max), what)
    return bounds


def _cut(
    bounds: tuple[float, float], by: tuple[float | None, float | None], what: str
) -> tuple[float, float]:
    low = bounds[0] if by[0] is None else max(bounds[0], by[0])
    high = bounds[1] if by[1] is None else min(bounds[1], by[1])
    if low > high * (1 + 1e-12) or high == 0:  # bar and barg may name one pressure, rounding aside
        raise InputError(
            f"{what} and the node's are crossed: they ask for at least {low:.10g} bar "
            f"and at most {high:.10g} bar"
        )
    return min(low, high), high
