"""Where a schedule breaks a pressure differential, which the problem does not enforce."""

from collections.abc import Iterator

import numpy as np

from gascvx.network.case import Case
from gascvx.network.elements import ActiveArc
from gascvx.network.instance import Flags, Floats
from gascvx.results.operation import Operation
from gascvx.results.schedule import Schedule
from gascvx.results.verifier import TOLERANCE


def schedule_notes(case: Case, schedule: Schedule) -> list[str]:
    """A sentence for each differential that the schedule breaks.

    As in GasLib, a valve's limit holds while it is closed, and a control valve's while it is on.
    """
    run = Operation.of(case.instance, schedule)
    suction, discharge = run.suction_and_discharge()
    difference, on, closed = np.abs(suction - discharge), run.on, run.mode == "off"
    slack = TOLERANCE * case.instance.nodes.pressure_max.max()
    active = (arc for arc in case.network.arcs.values() if isinstance(arc, ActiveArc))
    notes: list[str] = []
    for row, arc in enumerate(active):
        holds = closed[row] if arc.kind == "valve" else on[row]
        notes += _broken(arc, difference[row], holds, slack)
    return notes


def _broken(arc: ActiveArc, difference: Floats, holds: Flags, slack: float) -> Iterator[str]:
    limits = (("least", arc.differential_min, -1), ("greatest", arc.differential_max, 1))
    for word, limit, sign in limits:
        if limit is None:
            continue
        excess = np.where(holds, sign * (difference - limit), 0.0)
        if periods := np.count_nonzero(excess > slack):
            worst = int(excess.argmax())
            others = f", and by no more in {periods - 1} other period(s)" if periods > 1 else ""
            yield (
                f"The schedule breaks the {word} pressure differential of {arc.id}, {limit:g} bar: "
                f"by {excess[worst]:.3g} bar in period {worst + 1}{others}."
            )
