"""Where a schedule breaks a pressure limit that the problem does not enforce."""

from collections.abc import Iterator

import numpy as np

from gascvx.network.case import Case
from gascvx.network.elements import ActiveArc, Pipe
from gascvx.network.instance import Flags, Floats
from gascvx.results.operation import Operation
from gascvx.results.schedule import Schedule
from gascvx.results.verifier import TOLERANCE
from gascvx.results.words import count

_MOST_NAMED = 10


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
    for row, arc in enumerate(() if case.instance.hardware else active):
        holds = closed[row] if arc.kind == "valve" else on[row]
        notes += _broken(arc, difference[row], holds, slack)
    return notes + list(_below_stated_minimum(case, schedule, slack))


def _below_stated_minimum(case: Case, schedule: Schedule, slack: float) -> Iterator[str]:
    places = []
    for pipe in case.network.arcs.values():
        if isinstance(pipe, Pipe) and pipe.stated_pressure_min is not None:
            node = min(pipe.tail, pipe.head, key=lambda end: min(schedule.pressure[end]))
            lack = pipe.stated_pressure_min - np.array(schedule.pressure[node])
            if lack.max() > slack:
                worst = f"by {lack.max():.3g} bar in period {lack.argmax() + 1}"
                places.append((lack.max(), f"{pipe.id} (node {node}, {worst})"))
    if places:
        named = ", ".join(text for _, text in sorted(places, reverse=True)[:_MOST_NAMED])
        rest = f" and {len(places) - _MOST_NAMED} more" if len(places) > _MOST_NAMED else ""
        yield f"A pipe's p_min is not enforced, and the schedule is below it in pipe {named}{rest}."


def _broken(arc: ActiveArc, difference: Floats, holds: Flags, slack: float) -> Iterator[str]:
    limits = (("least", arc.differential_min, -1), ("greatest", arc.differential_max, 1))
    for word, limit, sign in limits:
        if limit is None:
            continue
        excess = np.where(holds, sign * (difference - limit), 0.0)
        if periods := int(np.count_nonzero(excess > slack)):
            worst = int(excess.argmax())
            others = f", and by no more in {count(periods - 1, 'other period')}" * (periods > 1)
            yield (
                f"The schedule breaks the {word} pressure differential of {arc.id}, {limit:g} bar: "
                f"by {excess[worst]:.3g} bar in period {worst + 1}{others}."
            )
