"""The flows and pressures of pipes, valves and compressors."""

import numpy as np
from scipy.special import exprel

from gascvx.results.operation import Operation, expected_ids
from gascvx.results.rules.slack import TOLERANCE, Violations, during, flow_slack, pressure_scale
from gascvx.results.violation import beyond


def flow_limits(run: Operation) -> Violations:
    arcs, slack = run.instance.arcs, flow_slack(run)
    limited = ~arcs.out
    limited[run.instance.active.arc] = run.mode != "off"
    short = during(limited, arcs.flow_min[:, None] - run.flow)
    over = during(limited, run.flow - arcs.flow_max[:, None])
    yield from beyond("flow_min", arcs.ids, short, slack, "the flow is {} (1000 m³/h) too low")
    yield from beyond("flow_max", arcs.ids, over, slack, "the flow is {} (1000 m³/h) too high")


def outages(run: Operation) -> Violations:
    arcs, active = run.instance.arcs, run.instance.active.arc
    carried = during(arcs.out, np.abs(run.flow))
    carried[active] = 0.0
    fault = "it is out, but carries {} (1000 m³/h)"
    yield from beyond("out", arcs.ids, carried, flow_slack(run), fault)
    is_valve = np.array([arcs.kinds[arc] == "valve" for arc in active], dtype=bool)
    in_use = np.where(is_valve[:, None], run.mode != "off", run.on)
    ids = expected_ids(run.instance)["mode"]
    yield from beyond(
        "out", ids, during(arcs.out[active], 1.0 * in_use), 0.0, "it is out, but in use"
    )


def pipe_law(run: Operation) -> Violations:
    arcs, passive = run.instance.arcs, run.instance.passive
    inlet, outlet = run.pressure[arcs.tail[passive.arc]], run.pressure[arcs.head[passive.arc]]
    flow, slope = run.flow[passive.arc], passive.slope[:, None]
    drop = np.exp(-slope) * inlet**2 - outlet**2
    # exprel(−S) is (1 − e^(−S)) / S, and 1 at S = 0.
    friction = passive.resistance[:, None] * exprel(-slope) * flow * np.abs(flow)
    ids = [arcs.ids[arc] for arc in passive.arc]
    slack = TOLERANCE * pressure_scale(run, passive.arc) ** 2
    fault = "the pressure drop and the flow disagree by {} bar²"
    error = during(~arcs.out[passive.arc], np.abs(drop - friction))
    yield from beyond("pipe_equation", ids, error, slack, fault)


def modes(run: Operation) -> Violations:
    active, slack = run.instance.active, flow_slack(run)
    ids, flow = expected_ids(run.instance)["mode"], run.flow[active.arc]
    for mode, allowed in (("reverse", active.can_reverse), ("bypass", active.can_bypass)):
        barred = during((run.mode == mode) & ~allowed[:, None], 1.0)
        yield from beyond("mode", ids, barred, 0.0, f"mode {mode} is not allowed there")
    for mode, wrong_way in (("off", np.abs(flow)), ("forward", -flow), ("reverse", flow)):
        fault = f"a flow of {{}} (1000 m³/h) goes against mode {mode}"
        yield from beyond("flow_direction", ids, during(run.mode == mode, wrong_way), slack, fault)


def ratios(run: Operation) -> Violations:
    active, on = run.instance.active, run.on
    ids, slack = expected_ids(run.instance)["mode"], TOLERANCE * pressure_scale(run, active.arc)
    suction, discharge = run.suction_and_discharge()
    rules = (
        ("ratio_min", on, active.ratio_min[:, None] * suction - discharge, "outlet", "low"),
        ("ratio_max", on, discharge - active.ratio_max[:, None] * suction, "outlet", "high"),
        ("suction_min", on, active.suction_min[:, None] - suction, "inlet", "low"),
        ("discharge_max", on, discharge - active.discharge_max[:, None], "outlet", "high"),
    )
    for rule, when, excess, end, side in rules:
        fault = f"the {end} pressure is {{}} bar too {side}"
        yield from beyond(rule, ids, during(when, excess), slack, fault)
    step = during(run.mode == "bypass", np.abs(discharge - suction))
    yield from beyond("bypass", ids, step, slack, "the pressures at its ends differ by {} bar")


def fuel(run: Operation) -> Violations:
    ids = expected_ids(run.instance)["fuel"]
    error = np.maximum(np.abs(run.fuel - run.fuel_needed()), -run.fuel)
    fault = "the fuel is {} (1000 m³/h) off what its ratio and flow need"
    yield from beyond("fuel", ids, error, flow_slack(run), fault)
