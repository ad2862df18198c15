"""The machines' limits, differentials or decisions that keep a network from serving its loads."""

from collections.abc import Collection

from gascvx.network.case import Case
from gascvx.network.hardware import Hardware
from gascvx.problem.explanation.hardware_limits import (
    KINDS,
    HardwareLimit,
    broken_limits,
    hardware_limits,
    set_aside,
)
from gascvx.problem.explanation.trials import Trials
from gascvx.problem.variants import model_of
from gascvx.results.conflict import Conflict

_MOST_NAMED = 4


def hardware_conflict(case: Case, trials: Trials) -> Conflict | None:
    """Find a schedule with those limits set aside, then put back as many as possible.

    None if there is no such schedule, or none was found in time.
    """
    hardware = case.instance.hardware
    if hardware is None or not (limits := hardware_limits(case.instance, hardware)):
        return None
    broken = _witness(case, hardware, limits, trials, 0.5)
    if not broken:
        return None
    groups = [{one for one in broken if one.kind == kind} for kind in KINDS]
    groups += [{one for one in broken if one.element == id} for id in hardware.stations]
    for group in groups:
        rest = broken.keys() - group
        if rest and len(rest) < len(broken) and trials.remaining > 0.5:
            broken = _witness(case, hardware, rest, trials, 0.4) or broken
    clauses = [broken[limit] for limit in sorted(broken)]
    more = len(clauses) - _MOST_NAMED
    named = "; ".join(clauses[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")
    return Conflict(
        "The network could serve these loads, but not within the limits of its hardware. "
        f"With those set aside there is a schedule, in which {named}."
    )


def _witness(
    case: Case, hardware: Hardware, aside: Collection[HardwareLimit], trials: Trials, share: float
) -> dict[HardwareLimit, str]:
    """What a schedule without these limits breaks. Empty if none was found."""
    model = model_of(case, set_aside(case.instance, hardware, aside))
    found = trials.solve(model, share).incumbent
    return broken_limits(case.instance, found.schedule, aside) if found else {}
