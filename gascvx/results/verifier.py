"""Check a schedule against every rule of the problem, with no algebra shared with the model."""

from collections.abc import Iterator

import numpy as np
from scipy.special import exprel

from gascvx.network.instance import Flags, Floats, Instance, Integers
from gascvx.results.operation import Operation, expected_ids, form_violations
from gascvx.results.schedule import Schedule
from gascvx.results.violation import Violation, beyond

# Of the largest load for flows, fuel and levels; of the node's upper bound for pressures.
TOLERANCE = 1e-6

Violations = Iterator[Violation]


def verify(instance: Instance, schedule: Schedule) -> list[Violation]:
    """Every rule that the schedule breaks. It is valid when the list is empty."""
    if malformed := list(form_violations(instance, schedule)):
        return malformed
    run = Operation.of(instance, schedule)
    rules = (_nodes, _balance, _flows, _pipes, _modes, _ratios, _fuel, _stores, _switching)
    with np.errstate(all="ignore"):
        return [violation for rule in rules for violation in rule(run)]


def _nodes(run: Operation) -> Violations:
    nodes, slack = run.instance.nodes, _flow_slack(run)
    low, high = nodes.pressure_min[:, None], nodes.pressure_max[:, None]
    ids, bar = nodes.ids, TOLERANCE * high
    yield from beyond("pressure_min", ids, low - run.pressure, bar, "it is {} bar too low")
    yield from beyond("pressure_max", ids, run.pressure - high, bar, "it is {} bar too high")
    stray = np.maximum(nodes.supply_min - run.supply, run.supply - nodes.supply_max)
    yield from beyond("supply", ids, stray, slack, "it misses the load by {} (1000 m³/h)")


def _balance(run: Operation) -> Violations:
    instance = run.instance
    arcs, units = instance.arcs, instance.compressors
    leaving = np.zeros_like(run.supply)
    np.add.at(leaving, arcs.tail, run.flow)
    np.add.at(leaving, arcs.head, -run.flow)
    np.add.at(leaving, instance.stores.node, run.injection - run.withdrawal)

    tail, head = (end[instance.compressor_arcs, None] for end in (arcs.tail, arcs.head))
    suction_node = np.where(run.mode[units.active] == "reverse", head, tail)
    drawn_at = np.where(units.fuel_node[:, None] < 0, suction_node, units.fuel_node[:, None])
    np.add.at(
        leaving, (drawn_at, np.arange(instance.periods)), run.fuel * units.fuel_drawn[:, None]
    )

    fault = "what leaves differs from the supply by {} (1000 m³/h)"
    error = np.abs(leaving - run.supply)
    yield from beyond("balance", instance.nodes.ids, error, _flow_slack(run), fault)


def _flows(run: Operation) -> Violations:
    arcs, slack = run.instance.arcs, _flow_slack(run)
    limited = np.ones(run.flow.shape, dtype=bool)
    limited[run.instance.active.arc] = run.mode != "off"
    short = _during(limited, arcs.flow_min[:, None] - run.flow)
    over = _during(limited, run.flow - arcs.flow_max[:, None])
    yield from beyond("flow_min", arcs.ids, short, slack, "the flow is {} (1000 m³/h) too low")
    yield from beyond("flow_max", arcs.ids, over, slack, "the flow is {} (1000 m³/h) too high")


def _pipes(run: Operation) -> Violations:
    arcs, passive = run.instance.arcs, run.instance.passive
    inlet, outlet = run.pressure[arcs.tail[passive.arc]], run.pressure[arcs.head[passive.arc]]
    flow, slope = run.flow[passive.arc], passive.slope[:, None]
    drop = np.exp(-slope) * inlet**2 - outlet**2
    # exprel(−S) is (1 − e^(−S)) / S, and 1 at S = 0.
    friction = passive.resistance[:, None] * exprel(-slope) * flow * np.abs(flow)
    ids = [arcs.ids[arc] for arc in passive.arc]
    slack = TOLERANCE * _pressure_scale(run, passive.arc) ** 2
    fault = "the pressure drop and the flow disagree by {} bar²"
    yield from beyond("pipe_equation", ids, np.abs(drop - friction), slack, fault)


def _modes(run: Operation) -> Violations:
    active, slack = run.instance.active, _flow_slack(run)
    ids, flow = expected_ids(run.instance)["mode"], run.flow[active.arc]
    for mode, allowed in (("reverse", active.can_reverse), ("bypass", active.can_bypass)):
        barred = _during((run.mode == mode) & ~allowed[:, None], 1.0)
        yield from beyond("mode", ids, barred, 0.0, f"mode {mode} is not allowed there")
    for mode, wrong_way in (("off", np.abs(flow)), ("forward", -flow), ("reverse", flow)):
        fault = f"a flow of {{}} (1000 m³/h) goes against mode {mode}"
        yield from beyond("flow_direction", ids, _during(run.mode == mode, wrong_way), slack, fault)


def _ratios(run: Operation) -> Violations:
    active, on = run.instance.active, run.on
    ids, slack = expected_ids(run.instance)["mode"], TOLERANCE * _pressure_scale(run, active.arc)
    suction, discharge = run.suction_and_discharge()
    rules = (
        ("ratio_min", on, active.ratio_min[:, None] * suction - discharge, "outlet", "low"),
        ("ratio_max", on, discharge - active.ratio_max[:, None] * suction, "outlet", "high"),
        ("suction_min", on, active.suction_min[:, None] - suction, "inlet", "low"),
        ("discharge_max", on, discharge - active.discharge_max[:, None], "outlet", "high"),
    )
    for rule, when, excess, end, side in rules:
        fault = f"the {end} pressure is {{}} bar too {side}"
        yield from beyond(rule, ids, _during(when, excess), slack, fault)
    step = _during(run.mode == "bypass", np.abs(discharge - suction))
    yield from beyond("bypass", ids, step, slack, "the pressures at its ends differ by {} bar")


def _fuel(run: Operation) -> Violations:
    ids = expected_ids(run.instance)["fuel"]
    error = np.maximum(np.abs(run.fuel - run.fuel_needed()), -run.fuel)
    fault = "the fuel is {} (1000 m³/h) off what its ratio and flow need"
    yield from beyond("fuel", ids, error, _flow_slack(run), fault)


def _stores(run: Operation) -> Violations:
    stores, slack = run.instance.stores, _flow_slack(run)
    for rule, value, low, high, unit in (
        ("injection", run.injection, 0.0, stores.injection_rate, "1000 m³/h"),
        ("withdrawal", run.withdrawal, 0.0, stores.withdrawal_rate, "1000 m³/h"),
        ("level", run.level, stores.level_min[:, None], stores.size, "1000 m³"),
    ):
        excess = np.maximum(low - value, value - high[:, None])
        yield from beyond(rule, stores.ids, excess, slack, f"it is {{}} ({unit}) out of its limits")

    gained = stores.injection_efficiency[:, None] * run.injection
    lost = stores.withdrawal_factor[:, None] * run.withdrawal
    change = np.diff(run.level, prepend=stores.initial[:, None])
    error = np.abs(change - run.instance.hours * (gained - lost))
    fault = "the level is {} (1000 m³) off what went in and out"
    yield from beyond("store_balance", stores.ids, error, slack, fault)

    last = np.arange(run.instance.periods) == run.instance.periods - 1
    drift = _during(last, np.abs(run.level - stores.initial[:, None]))
    fault = "the store ends {} (1000 m³) away from its first level"
    yield from beyond("final_level", stores.ids, drift, slack, fault)


def _switching(run: Operation) -> Violations:
    active, ids = run.instance.active, expected_ids(run.instance)["mode"]
    on, was_on, period = run.on, run.was_on, np.arange(run.instance.periods)
    # The rest before period 1 counts as long enough.
    switched_at = np.maximum.accumulate(np.where(on != was_on, period, -np.inf), axis=1)
    previous = np.pad(switched_at[:, :-1], ((0, 0), (1, 0)), constant_values=-np.inf)
    held = period - previous
    stops, starts = was_on & ~on, on & ~was_on
    early_stop = _during(stops, active.min_up[:, None] - held)
    early_start = _during(starts, active.min_down[:, None] - held)
    yield from beyond("min_up", ids, early_stop, 0.0, "it is switched off {} period(s) too soon")
    yield from beyond("min_down", ids, early_start, 0.0, "it is switched on {} period(s) too soon")


def _during(when: Flags, excess: Floats | float) -> Floats:
    return np.where(when, excess, 0.0)


def _flow_slack(run: Operation) -> float:
    return TOLERANCE * run.instance.largest_load


def _pressure_scale(run: Operation, arcs: Integers) -> Floats:
    """The higher of the upper bounds at each arc's two ends, as a column."""
    ends, bound = run.instance.arcs, run.instance.nodes.pressure_max
    return np.maximum(bound[ends.tail[arcs]], bound[ends.head[arcs]])[:, None]
