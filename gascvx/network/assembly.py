"""From a network, a nomination and a study to the arrays of an `Instance`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from gascvx.errors import InputError
from gascvx.network import limits, physics
from gascvx.network.elements import ActiveArc, Compressor, Pipe
from gascvx.network.instance import (
    ActiveArcs,
    Arcs,
    Compressors,
    Floats,
    Instance,
    Integers,
    Nodes,
    PassiveArcs,
    Stores,
)
from gascvx.network.loads import balanced, connected_parts, factors_over_time, stressed_loads
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.study import Store, Study, ValveRules
from gascvx.network.validation import LARGEST, naming, suggestion

_STEEPEST = 10.0  # a slope S of 10 is a climb of some 60 km


def assemble(
    network: Network, nomination: Nomination, study: Study, *, stress: float, balance: bool
) -> tuple[Instance, list[str]]:
    """The instance, and notes on what was scaled on the way."""
    notes: list[str] = []
    ids = tuple(network.nodes)
    position = {id: index for index, id in enumerate(ids)}
    with naming(network.file):
        _require_size(network, study.periods)
        parts, passive = connected_parts(network), _passive(network, study)
        pressures = _capped_pressures(network)
    with naming(nomination.file or "the nomination"):
        _require_nodes([*nomination.loads, *nomination.pressures], network)
        for id, bounds in nomination.pressures.items():
            pressures[id] = _cut(pressures[id], bounds, f"node {id!r}: its pressure bounds")
        loads = stressed_loads(network, nomination, stress)
        loads = balanced(loads, ids, parts, force=balance, notes=notes)
    with naming(study.label):
        _require_arcs(network, study)
        factors = factors_over_time(loads.nominal, ids, parts, study, notes)
        stores = _stores(network, study, loads.nominal, position)
    load = loads.nominal[:, None] * factors
    nodes = Nodes(
        ids=ids,
        pressure_min=_floats(low for low, _ in pressures.values()),
        pressure_max=_floats(high for _, high in pressures.values()),
        load=load,
        supply_min=loads.low[:, None] * factors,
        supply_max=loads.high[:, None] * factors + study.make_up * np.maximum(load, 0.0),
    )
    instance = Instance(
        periods=study.periods,
        hours=study.hours,
        nodes=nodes,
        arcs=_arcs(network, position, nodes, passive, stores),
        passive=passive,
        active=_active(network, study),
        compressors=_compressors(network, study, position),
        stores=stores,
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


def _require_nodes(ids: Iterable[str], network: Network, where: str = "") -> None:
    for id in ids:
        if id not in network.nodes:
            raise InputError(f"{where}unknown node {id!r}{suggestion(id, network.nodes)}")


def _require_arcs(network: Network, study: Study) -> None:
    for kind in ("compressor", "control_valve", "valve"):
        known = [arc.id for arc in network.arcs.values() if arc.kind == kind]
        for id in study.table(kind).by_id:
            if id not in known:
                other = network.arcs.get(id)
                hint = f" (it is a {other.kind})" if other else suggestion(id, known)
                raise InputError(f"[{kind}s]: the network has no {kind} {id!r}{hint}")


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


def _passive(network: Network, study: Study) -> PassiveArcs:
    arcs = {
        at: arc for at, arc in enumerate(network.arcs.values()) if not isinstance(arc, ActiveArc)
    }
    resistances = _floats(physics.resistance(network, arc) for arc in arcs.values())
    slopes = _floats(physics.slope(network, arc) if study.heights else 0.0 for arc in arcs.values())
    for arc, resistance, slope in zip(arcs.values(), resistances, slopes, strict=True):
        if not (resistance <= LARGEST and abs(slope) <= _STEEPEST):
            raise InputError(
                f"arc {arc.id!r}: its resistance comes to {resistance:.3g} and its slope to "
                f"{slope:.3g}: check the units of its size, its nodes' heights and the gas"
            )
    return PassiveArcs(_integers(arcs), resistances, slopes)


def _arcs(
    network: Network, position: dict[str, int], nodes: Nodes, passive: PassiveArcs, stores: Stores
) -> Arcs:
    arcs = network.arcs.values()
    tail = _integers(position[arc.tail] for arc in arcs)
    head = _integers(position[arc.head] for arc in arcs)
    low = _floats(-np.inf if arc.flow_min is None else arc.flow_min for arc in arcs)
    high = _floats(np.inf if arc.flow_max is None else arc.flow_max for arc in arcs)
    given = Arcs(tuple(network.arcs), tuple(arc.kind for arc in arcs), tail, head, low, high)
    if np.isinf(low).any() or np.isinf(high).any():
        most = _most_flow(given, nodes, passive, stores)
        low[:] = np.where(np.isinf(low), np.minimum(-most, high), low)
        high[:] = np.where(np.isinf(high), np.maximum(most, low), high)
    return given


def _most_flow(arcs: Arcs, nodes: Nodes, passive: PassiveArcs, stores: Stores) -> Floats:
    """For arcs with no limit of their own, one that no schedule needs to pass.

    A flow splits into paths from the entries, and cycles. A cycle is needed only where a
    compressor, a slope or a lower flow bound drives it. A resistance bounds its flow directly.
    """
    resisting = passive.resistance > 0
    at, slope = passive.arc[resisting], passive.slope[resisting]
    pressure = np.maximum(nodes.pressure_max[arcs.tail[at]], nodes.pressure_max[arcs.head[at]])
    direct = pressure * np.exp(np.abs(slope)) / np.sqrt(passive.resistance[resisting])
    compressors = np.array(arcs.kinds) == "compressor"
    paths = np.maximum(nodes.supply_max, 0).sum(axis=0).max() + stores.withdrawal_rate.sum()
    cycles = (
        np.maximum(-arcs.flow_min, arcs.flow_max)[compressors].sum()
        + np.maximum(np.maximum(arcs.flow_min, -arcs.flow_max), 0).sum()
        + direct[slope != 0].sum()
    )
    most = np.full(len(arcs.ids), paths + cycles)
    most[at] = np.minimum(most[at], direct)
    return most


def _active(network: Network, study: Study) -> ActiveArcs:
    found = {at: arc for at, arc in enumerate(network.arcs.values()) if isinstance(arc, ActiveArc)}
    pairs = [(arc, study.rules(arc.kind, arc.id)) for arc in found.values()]
    return ActiveArcs(
        arc=_integers(found),
        ratio_min=_floats(_setting("ratio", *pair)[0] for pair in pairs),
        ratio_max=_floats(_setting("ratio", *pair)[1] for pair in pairs),
        can_reverse=np.array([_can_reverse(*pair) for pair in pairs], dtype=bool),
        can_bypass=np.array([_can_bypass(*pair) for pair in pairs], dtype=bool),
        suction_min=_floats(_limit(arc.suction_min, rules, 0.0) for arc, rules in pairs),
        discharge_max=_floats(_limit(arc.discharge_max, rules, np.inf) for arc, rules in pairs),
        min_up=_integers(rules.min_up for _, rules in pairs),
        min_down=_integers(rules.min_down for _, rules in pairs),
    )


def _setting(key: str, arc: ActiveArc, rules: ValveRules) -> Any:
    own = getattr(arc, key)
    return own if own is not None and key in rules.keep_own else getattr(rules, key)


def _can_reverse(arc: ActiveArc, rules: ValveRules) -> bool:
    return _setting("reverse", arc, rules) and (arc.flow_min is None or arc.flow_min < 0)


def _can_bypass(arc: ActiveArc, rules: ValveRules) -> bool:
    setting = _setting("bypass", arc, rules)
    return arc.internal_bypass if setting == "internal" else setting


def _limit(pressure: float | None, rules: ValveRules, none: float) -> float:
    return pressure if rules.pressure_limits and pressure is not None else none


def _compressors(network: Network, study: Study, position: dict[str, int]) -> Compressors:
    active = (arc for arc in network.arcs.values() if isinstance(arc, ActiveArc))
    units = {at: arc for at, arc in enumerate(active) if isinstance(arc, Compressor)}
    rules = [study.compressors.by_id.get(unit.id, study.compressors) for unit in units.values()]
    return Compressors(
        active=_integers(units),
        fuel_factor=_floats(rule.fuel_factor for rule in rules),
        kappa=_floats(rule.kappa for rule in rules),
        fuel_drawn=np.array([rule.fuel_drawn for rule in rules], dtype=bool),
        fuel_node=_integers(position.get(unit.fuel_node or "", -1) for unit in units.values()),
        fuel_price=_floats(rule.fuel_price for rule in rules),
        startup_cost=_floats(rule.startup_cost for rule in rules),
        boost_price=_floats(rule.boost_price for rule in rules),
        ramp_price=_floats(rule.ramp_price for rule in rules),
    )


def _stores(network: Network, study: Study, load: Floats, position: dict[str, int]) -> Stores:
    stores: dict[str, Store] = {}
    for store in (*_source_stores(network, study, load), *study.stores):
        if store.id in stores:
            raise InputError(f"store {store.id!r}: this id is repeated")
        _require_nodes([store.node], network, f"store {store.id!r}: ")
        stores[store.id] = store
    every = stores.values()
    return Stores(
        ids=tuple(stores),
        node=_integers(position[store.node] for store in every),
        level_min=_floats(store.level_min for store in every),
        size=_floats(store.size for store in every),
        initial=_floats(store.initial for store in every),
        injection_rate=_floats(store.injection_rate for store in every),
        withdrawal_rate=_floats(store.withdrawal_rate for store in every),
        injection_efficiency=_floats(store.injection_efficiency for store in every),
        withdrawal_factor=_floats(store.withdrawal_factor for store in every),
        withdrawal_cost=_floats(
            study.withdrawal_cost if store.withdrawal_cost is None else store.withdrawal_cost
            for store in every
        ),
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


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, dtype=np.float64)


def _integers(values: Iterable[int]) -> Integers:
    return np.fromiter(values, dtype=np.int64)
