"""Check a relaxation against the true points of its set. Needs no test framework.

Each check returns nothing, or raises an AssertionError that shows a point or a direction. A
suspicion that can be neither proven nor ruled out gives a warning.
They take the built-in sets, and any other with `relax` and `sample(count, seed=...)`.
"""

from gascvx.testing.boxes import hard_boxes
from gascvx.testing.checks import (
    check_binaries,
    check_hull,
    check_nested,
    check_true_points,
    support_gaps,
    validate,
)

__all__ = [
    "check_binaries",
    "check_hull",
    "check_nested",
    "check_true_points",
    "hard_boxes",
    "support_gaps",
    "validate",
]
