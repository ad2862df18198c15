"""By how much a valid schedule may miss a rule."""

from collections.abc import Iterator

import numpy as np

from gascvx.network.instance import Flags, Floats, Integers
from gascvx.results.operation import Operation
from gascvx.results.violation import Violation

# Of the largest load for flows, fuel and levels; of the node's upper bound for pressures.
TOLERANCE = 1e-6

Violations = Iterator[Violation]


def flow_slack(run: Operation) -> float:
    return TOLERANCE * run.instance.largest_load


def pressure_scale(run: Operation, arcs: Integers) -> Floats:
    """The higher of the upper bounds at each arc's two ends, by period."""
    ends, bound = run.instance.arcs, run.instance.nodes.period_pressure_max
    return np.maximum(bound[ends.tail[arcs]], bound[ends.head[arcs]])


def during(when: Flags, excess: Floats | float) -> Floats:
    """The excess where a rule applies, and 0 elsewhere."""
    return np.where(when, excess, 0.0)
