"""What each compressor station and control valve is set to over time."""

from dataclasses import dataclass

import numpy as np

from gascvx.network.instance import Floats, Instance
from gascvx.results.operation import Operation
from gascvx.results.schedule import Schedule
from gascvx.results.switching import arc_states


@dataclass(frozen=True, eq=False)
class SetPoints:
    """Each array has one value a period."""

    element: str
    kind: str  # compressor or control_valve
    state: list[str]
    suction: Floats  # in bar, at the node where gas enters
    discharge: Floats
    ratio: Floats  # discharge / suction; NaN unless the arc is on
    flow: Floats  # in 1000 m³/h, signed as in the schedule
    fuel: Floats


def set_points(instance: Instance, schedule: Schedule) -> list[SetPoints]:
    """The compressors, and then the control valves."""
    run, arcs, states = (
        Operation.of(instance, schedule),
        instance.arcs,
        arc_states(instance, schedule),
    )
    suction, discharge = run.suction_and_discharge()
    ratio = np.full(suction.shape, np.nan)
    np.divide(discharge, suction, out=ratio, where=run.on & (suction > 0))
    fuel = np.zeros(suction.shape)
    fuel[instance.compressors.active] = run.quiet(run.fuel)
    flow = run.quiet(run.flow[instance.active.arc])
    return [
        SetPoints(
            arcs.ids[arc],
            kind,
            states[arcs.ids[arc]],
            *(values[row] for values in (suction, discharge, ratio, flow, fuel)),
        )
        for kind in ("compressor", "control_valve")
        for row, arc in enumerate(instance.active.arc)
        if arcs.kinds[arc] == kind
    ]
