"""Pressure bounds, supplies and the balance at each node."""

import numpy as np

from gascvx.results.operation import Operation, expected_ids
from gascvx.results.rules.line_pack import gains
from gascvx.results.rules.slack import TOLERANCE, Violations, flow_slack
from gascvx.results.violation import beyond


def node_limits(run: Operation) -> Violations:
    nodes, slack = run.instance.nodes, flow_slack(run)
    low, high = nodes.period_pressure_min, nodes.period_pressure_max
    ids, bar = nodes.ids, TOLERANCE * high
    yield from beyond("pressure_min", ids, low - run.pressure, bar, "it is {} bar too low")
    yield from beyond("pressure_max", ids, run.pressure - high, bar, "it is {} bar too high")
    stray = np.maximum(nodes.supply_min - run.supply, run.supply - nodes.supply_max)
    yield from beyond("supply", ids, stray, slack, "it misses the load by {} (1000 m³/h)")


def shortages(run: Operation) -> Violations:
    nodes, slack = run.instance.nodes, flow_slack(run)
    ids, load = expected_ids(run.instance)["shortage"], nodes.load[nodes.can_go_short]
    stray = np.maximum(-run.shortage, run.shortage + load)
    yield from beyond("shortage", ids, stray, slack, "it is {} (1000 m³/h) outside 0 to the demand")
    error = np.abs(load + run.shortage - run.supply[nodes.can_go_short])
    fault = "it differs from what was not delivered by {} (1000 m³/h)"
    yield from beyond("shortage", ids, error, slack, fault)


def balance(run: Operation) -> Violations:
    instance = run.instance
    arcs, units = instance.arcs, instance.compressors
    leaving = np.zeros_like(run.supply)
    np.add.at(leaving, arcs.tail, run.flow)
    np.add.at(leaving, arcs.head, -run.flow)
    np.add.at(leaving, instance.stores.node, run.injection - run.withdrawal)
    if instance.line_pack is not None:
        half = gains(run, instance.line_pack) / 2
        for end in (arcs.tail, arcs.head):
            np.add.at(leaving, end[instance.line_pack.arc], half)

    tail, head = (end[instance.compressor_arcs, None] for end in (arcs.tail, arcs.head))
    suction_node = np.where(run.mode[units.active] == "reverse", head, tail)
    drawn_at = np.where(units.fuel_node[:, None] < 0, suction_node, units.fuel_node[:, None])
    np.add.at(
        leaving, (drawn_at, np.arange(instance.periods)), run.fuel * units.fuel_drawn[:, None]
    )

    fault = "what leaves differs from the supply by {} (1000 m³/h)"
    error = np.abs(leaving - run.supply)
    yield from beyond("balance", instance.nodes.ids, error, flow_slack(run), fault)
