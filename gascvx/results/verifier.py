"""Check a schedule against every rule of the problem, with no algebra shared with the model."""

import numpy as np

from gascvx.network.instance import Instance
from gascvx.results.machine_form import machine_form_violations
from gascvx.results.operation import Operation, form_violations
from gascvx.results.rules import arcs, hardware, line_pack, machines, nodes, stores, switching
from gascvx.results.rules.slack import TOLERANCE
from gascvx.results.schedule import Schedule
from gascvx.results.violation import Violation

__all__ = ["TOLERANCE", "verify"]

_RULES = (
    nodes.node_limits,
    nodes.shortages,
    nodes.balance,
    arcs.flow_limits,
    arcs.outages,
    arcs.pipe_law,
    arcs.modes,
    arcs.ratios,
    arcs.fuel,
    hardware.differentials,
    hardware.configurations,
    hardware.decisions,
    machines.machines,
    stores.stores,
    line_pack.contents,
    switching.minimum_times,
)


def verify(instance: Instance, schedule: Schedule) -> list[Violation]:
    """Every rule that the schedule breaks. It is valid when the list is empty."""
    malformed = [*form_violations(instance, schedule), *machine_form_violations(instance, schedule)]
    if malformed:
        return malformed
    run = Operation.of(instance, schedule)
    with np.errstate(all="ignore"):
        return [violation for rule in _RULES for violation in rule(run)]
