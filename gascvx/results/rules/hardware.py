"""Differentials, the configurations of stations, and combined decisions."""

import numpy as np

from gascvx.network.decisions import Setting
from gascvx.network.instance import Flags
from gascvx.network.machines import Configuration, Station
from gascvx.results.machines import MachineRun, inner_pressures
from gascvx.results.operation import Operation, expected_ids
from gascvx.results.rules.slack import TOLERANCE, Violations, during, flow_slack, pressure_scale
from gascvx.results.violation import beyond


def differentials(run: Operation) -> Violations:
    instance, hardware = run.instance, run.instance.hardware
    if hardware is None:
        return
    arcs, ids = instance.active.arc, expected_ids(instance)["mode"]
    kind = np.array(instance.arcs.kinds, dtype=str)[arcs, None]
    slack, outer = TOLERANCE * pressure_scale(run, arcs), run.suction_and_discharge()
    suction, discharge = inner_pressures(instance, *outer, run.flow[arcs])
    least, most = hardware.differential_min[:, None], hardware.differential_max[:, None]
    regulating, shut = run.on & (kind == "control_valve"), (run.mode == "off") & (kind == "valve")
    for rule, when, excess, fault in (
        (
            "differential_min",
            regulating,
            least - suction + discharge,
            "it takes off {} bar too little",
        ),
        (
            "differential_max",
            regulating,
            suction - discharge - most,
            "it takes off {} bar too much",
        ),
        ("differential_max", shut, np.abs(outer[0] - outer[1]) - most, "it holds {} bar too much"),
        ("inlet_loss", run.on, -suction, "the loss at its inlet is {} bar more than the pressure"),
    ):
        yield from beyond(rule, ids, during(when, excess), slack, fault)


def configurations(run: Operation) -> Violations:
    units, ids = run.machines, expected_ids(run.instance)["mode"]
    if units is None:
        return
    for id, station in units.hardware.stations.items():
        chosen = np.array(units.configuration[id], dtype=object)
        named = np.array([name is not None for name in chosen])
        fault = "a station has a configuration when it is on, and only then"
        yield from _broken("configuration", id, named != run.on[ids.index(id)], fault)
        rows = _rows(units, station)
        expected = np.zeros((len(rows), len(chosen)), dtype=bool)
        for one in station.configurations:
            expected[np.isin(list(rows), one.machines)] |= chosen == one.id
        stray = (units.running[list(rows.values())] != expected).any(axis=0)
        fault = "the machines that run are not those of its configuration"
        yield from _broken("configuration", id, stray, fault)
        for one in station.configurations:
            yield from _stages(run, units, station, one, (chosen == one.id) & ~stray)


def _rows(units: MachineRun, station: Station) -> dict[str, int]:
    pairs = enumerate(units.hardware.machines)
    return {machine.id: row for row, (owner, machine) in pairs if owner is station}


def _stages(
    run: Operation, units: MachineRun, station: Station, configuration: Configuration, when: Flags
) -> Violations:
    """Each stage takes the whole flow, from where the last one ended."""
    instance, rows, name = run.instance, _rows(units, station), [station.id]
    arcs, at = instance.active.arc, expected_ids(instance)["mode"].index(station.id)
    inner = inner_pressures(instance, *run.suction_and_discharge(), run.flow[arcs])
    reached, slack = inner[0][at], TOLERANCE * pressure_scale(run, arcs)[at]
    for number, stage in enumerate(configuration.stages, 1):
        members = [rows[id] for id in stage]
        error = np.abs(units.flow[members].sum(axis=0) - np.abs(run.flow[arcs[at]]))
        fault = f"the flows of stage {number} miss the station's by {{}} (1000 m³/h)"
        yield from beyond("stage_flow", name, during(when, error)[None], flow_slack(run), fault)
        end = inner[1][at] if number == len(configuration.stages) else units.discharge[members[0]]
        for side, error in (
            ("suction", np.abs(units.suction[members] - reached).max(axis=0)),
            ("discharge", np.abs(units.discharge[members] - end).max(axis=0)),
        ):
            fault = f"the {side} pressure of stage {number} is off by {{}} bar"
            yield from beyond("stage_pressure", name, during(when, error)[None], slack, fault)
        reached = end


def decisions(run: Operation) -> Violations:
    instance, hardware = run.instance, run.instance.hardware
    if hardware is None:
        return
    row = {id: at for at, id in enumerate(expected_ids(instance)["mode"])}
    is_open, flow, slack = run.mode != "off", run.flow[instance.active.arc], flow_slack(run)

    def kept(setting: Setting) -> Flags:
        at = row[setting.arc]
        return (is_open[at] == setting.open) & (setting.direction * flow[at] >= -slack)

    for group in hardware.decisions:
        holds = np.zeros(instance.periods, dtype=bool)
        for decision in group.decisions:
            holds |= np.all([kept(setting) for setting in decision.settings], axis=0)
        yield from _broken("decision", group.id, ~holds, "none of the group's decisions holds")


def _broken(rule: str, element: str, when: Flags, fault: str) -> Violations:
    return beyond(rule, [element], during(when, 1.0)[None], 0.0, fault)
