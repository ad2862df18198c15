"""What to switch and when, in an operator's words."""

from dataclasses import dataclass

import numpy as np

from gascvx.network.instance import Instance
from gascvx.results.operation import Operation
from gascvx.results.rules.slack import flow_slack
from gascvx.results.schedule import Schedule

_STATES = {
    "compressor": {"off": "off", "forward": "on", "reverse": "in reverse", "bypass": "bypassed"},
    "control_valve": {
        "off": "closed",
        "forward": "regulating",
        "reverse": "in reverse",
        "bypass": "bypassed",
    },
    "valve": {"off": "closed", "forward": "open", "reverse": "open", "bypass": "open"},
}
_ACTIONS = {
    "on": "start",
    "off": "stop",
    "open": "open",
    "closed": "close",
    "bypassed": "bypass",
    "in reverse": "reverse",
    "regulating": "regulate",
}


@dataclass(frozen=True)
class Switch:
    """A change of state at the start of a period."""

    period: int  # counted from 1
    element: str
    kind: str  # compressor, control_valve or valve
    before: str
    after: str
    action: str


def state_word(kind: str, mode: str) -> str:
    """A valve is open in either direction, and a control valve regulates."""
    return _STATES[kind][mode]


def arc_states(instance: Instance, schedule: Schedule) -> dict[str, list[str]]:
    """Each active arc's state in each period."""
    ids, kinds = instance.arcs.ids, instance.arcs.kinds
    return {
        ids[arc]: [state_word(kinds[arc], mode) for mode in schedule.mode[ids[arc]]]
        for arc in instance.active.arc
    }


def store_states(instance: Instance, schedule: Schedule) -> dict[str, list[str]]:
    """Whether each store fills, empties or is idle in each period."""
    run = Operation.of(instance, schedule)
    net, still = run.injection - run.withdrawal, flow_slack(run)
    states = np.select([net > still, net < -still], ["fills", "empties"], "idle")
    return dict(zip(instance.stores.ids, states.tolist(), strict=True))


def switches(instance: Instance, schedule: Schedule) -> list[Switch]:
    """In the order of time. Those of period 1 lead from the study's initial state."""
    found, states = [], arc_states(instance, schedule)
    for arc, was_on in zip(instance.active.arc, instance.active.initially_on, strict=True):
        element, kind = instance.arcs.ids[arc], instance.arcs.kinds[arc]
        first = schedule.mode[element][0]
        # The initial state says whether an arc was on, and not in which direction.
        initial = "off" if not was_on else "reverse" if first == "reverse" else "forward"
        earlier = [state_word(kind, initial), *states[element]]
        found += [
            Switch(period, element, kind, before, after, _ACTIONS[after])
            for period, (before, after) in enumerate(zip(earlier, states[element], strict=False), 1)
            if before != after
        ]
    return sorted(found, key=lambda switch: switch.period)
