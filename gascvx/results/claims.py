"""Check what a result says of its schedule: the cost, the gap and the status."""

import math
from collections.abc import Iterator

from gascvx.results.result import relative_gap
from gascvx.results.verifier import TOLERANCE
from gascvx.results.violation import Violation

# How far a lower bound may pass the cost through the slack that a valid schedule has.
ROUNDING_SHARE, ROUNDING = 1e-4, 1e-3


def false_claims(
    cost: float | None,
    *,
    status: str,
    lower_bound: float | None,
    upper_bound: float | None,
    gap: float | None,
    gap_wanted: float,
) -> Iterator[Violation]:
    """`cost` is recomputed from the schedule, or None where the objective is not known."""
    if status not in ("optimal", "feasible"):
        yield _false("status", f"the result says {status} but holds a schedule")
    if upper_bound is None:
        yield _false("upper_bound", "the result holds a schedule but states no cost")
        return
    cost = upper_bound if cost is None else cost
    if not _agree(upper_bound, cost):
        yield _false("upper_bound", f"it says {upper_bound:.9g}, but the schedule costs {cost:.9g}")
    if lower_bound is not None and lower_bound - cost > ROUNDING_SHARE * abs(cost) + ROUNDING:
        yield _false("lower_bound", f"{lower_bound:.9g} is above the schedule's cost {cost:.9g}")
    true_gap = relative_gap(lower_bound, upper_bound)
    if not _agree(gap, true_gap):
        yield _false("gap", f"it says {gap}, but the bounds give {true_gap}")
    if status == "optimal" and (true_gap is None or true_gap > gap_wanted + 1e-12):
        yield _false("status", f"it says optimal, but the gap is {true_gap}, not {gap_wanted}")


def _agree(stated: float | None, true: float | None) -> bool:
    if stated is None or true is None:
        return stated is true
    return math.isclose(stated, true, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def _false(key: str, fault: str) -> Violation:
    return Violation(key, None, None, fault)
