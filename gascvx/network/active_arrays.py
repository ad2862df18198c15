"""The arrays of compressors, control valves and valves."""

from typing import Any

import numpy as np

from gascvx.network.arrays import floats, integers, mean
from gascvx.network.elements import ActiveArc, Compressor
from gascvx.network.instance import (
    ActiveArcs,
    Compressors,
    Floats,
)
from gascvx.network.network import Network
from gascvx.network.study import Study, ValveRules
from gascvx.network.study_values import over_horizon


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
        initially_on=np.array([rules.initial == "on" for _, rules in pairs], dtype=bool),
        held_periods=integers(_held_periods(rules) for _, rules in pairs),
    )


def _held_periods(rules: ValveRules) -> int:
    least = rules.min_up if rules.initial == "on" else rules.min_down
    return 0 if rules.initial_periods is None else max(least - rules.initial_periods, 0)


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

    def by_period(key: str) -> Floats:
        series = [over_horizon(getattr(rule, key), study.periods) for rule in rules]
        return np.reshape(series, (len(rules), study.periods))

    prices = by_period("fuel_price")
    return Compressors(
        active=integers(units),
        fuel_factor=floats(rule.fuel_factor for rule in rules),
        kappa=floats(rule.kappa for rule in rules),
        fuel_drawn=np.array([rule.fuel_drawn for rule in rules], dtype=bool),
        fuel_node=integers(position.get(unit.fuel_node or "", -1) for unit in units.values()),
        fuel_price=floats(mean(price) for price in prices),
        startup_cost=floats(rule.startup_cost for rule in rules),
        boost_price=floats(rule.boost_price for rule in rules),
        ramp_price=floats(rule.ramp_price for rule in rules),
        period_fuel_price=prices,
        power_price=by_period("power_price"),
    )
