"""The arrays of compressors, control valves and valves."""

from typing import Any

import numpy as np

from gascvx.errors import InputError
from gascvx.network.arrays import floats, integers
from gascvx.network.elements import ActiveArc, Compressor
from gascvx.network.instance import (
    ActiveArcs,
    Compressors,
)
from gascvx.network.network import Network
from gascvx.network.study import Study, ValveRules
from gascvx.network.validation import suggestion


def require_named_arcs(network: Network, study: Study) -> None:
    """Refuse rules for an arc that the network does not have."""
    for kind in ("compressor", "control_valve", "valve"):
        known = [arc.id for arc in network.arcs.values() if arc.kind == kind]
        for id in study.table(kind).by_id:
            if id not in known:
                other = network.arcs.get(id)
                hint = f" (it is a {other.kind})" if other else suggestion(id, known)
                raise InputError(f"[{kind}s]: the network has no {kind} {id!r}{hint}")


def active_arcs(network: Network, study: Study) -> ActiveArcs:
    """Each arc's modes and limits, from its own settings and the study's rules."""
    found = {at: arc for at, arc in enumerate(network.arcs.values()) if isinstance(arc, ActiveArc)}
    pairs = [(arc, study.rules(arc.kind, arc.id)) for arc in found.values()]
    return ActiveArcs(
        arc=integers(found),
        ratio_min=floats(_setting("ratio", *pair)[0] for pair in pairs),
        ratio_max=floats(_setting("ratio", *pair)[1] for pair in pairs),
        can_reverse=np.array([_can_reverse(*pair) for pair in pairs], dtype=bool),
        can_bypass=np.array([_can_bypass(*pair) for pair in pairs], dtype=bool),
        suction_min=floats(_limit(arc.suction_min, rules, 0.0) for arc, rules in pairs),
        discharge_max=floats(_limit(arc.discharge_max, rules, np.inf) for arc, rules in pairs),
        min_up=integers(rules.min_up for _, rules in pairs),
        min_down=integers(rules.min_down for _, rules in pairs),
        initially_on=np.zeros(len(pairs), dtype=bool),
        held_periods=np.zeros(len(pairs), dtype=np.int64),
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


def compressors(network: Network, study: Study, position: dict[str, int]) -> Compressors:
    """Fuel and prices."""
    active = (arc for arc in network.arcs.values() if isinstance(arc, ActiveArc))
    units = {at: arc for at, arc in enumerate(active) if isinstance(arc, Compressor)}
    rules = [study.compressors.by_id.get(unit.id, study.compressors) for unit in units.values()]
    return Compressors(
        active=integers(units),
        fuel_factor=floats(rule.fuel_factor for rule in rules),
        kappa=floats(rule.kappa for rule in rules),
        fuel_drawn=np.array([rule.fuel_drawn for rule in rules], dtype=bool),
        fuel_node=integers(position.get(unit.fuel_node or "", -1) for unit in units.values()),
        fuel_price=floats(rule.fuel_price for rule in rules),
        startup_cost=floats(rule.startup_cost for rule in rules),
        boost_price=floats(rule.boost_price for rule in rules),
        ramp_price=floats(rule.ramp_price for rule in rules),
        period_fuel_price=np.outer([rule.fuel_price for rule in rules], np.ones(study.periods)),
    )
