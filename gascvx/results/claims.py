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
    sense: int = 1,
) -> Iterator[Violation]:
    """`cost` is recomputed from the schedule, or None where the objective is not known."""
    if status not in ("optimal", "feasible"):
        yield _false("status", f"the result says {status} but holds a schedule")
    claims = [("upper_bound", upper_bound), ("lower_bound", lower_bound)]
    (value_key, value), (bound_key, bound) = claims[::sense]
    if value is None:
        yield _false(value_key, "the result holds a schedule but states no cost")
        return
    cost = value if cost is None else cost
    if not _agree(value, cost):
        yield _false(value_key, f"it says {value:.9g}, but the schedule costs {cost:.9g}")
    if bound is not None and sense * (bound - cost) > ROUNDING_SHARE * abs(cost) + ROUNDING:
        side = "above the schedule's cost" if sense > 0 else "below the schedule's value"
        yield _false(bound_key, f"{bound:.9g} is {side} {cost:.9g}")
    true_gap = relative_gap(lower_bound, upper_bound, sense)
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
