"""SCIP's points and bounds while it runs."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE

# Not DUALBOUNDIMPROVED: that also fires while SCIP takes its tree down, to restart or to end, and
# the "bound" of an empty tree is the incumbent's cost. These two fire while a node is open.
_BOUND_EVENTS = [SCIP_EVENTTYPE.NODEFOCUSED, SCIP_EVENTTYPE.LPSOLVED]


def watch(
    model: pyscipopt.Model,
    on_point: Callable[[], None],
    on_bound: Callable[[float], None],
    on_node: Callable[[], None] | None = None,
) -> None:
    """A bound that closes the gap is left for the solve's final state to give."""
    best = -np.inf

    def report(_: pyscipopt.Model, event: Any) -> None:
        nonlocal best
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            on_point()
            return
        bound = model.getDualbound()
        if best < bound < model.getPrimalbound() and not model.isInfinity(abs(bound)):
            best = bound
            on_bound(bound)
        if on_node and event.getType() == SCIP_EVENTTYPE.NODEFOCUSED:
            on_node()

    model.attachEventHandlerCallback(report, [SCIP_EVENTTYPE.BESTSOLFOUND, *_BOUND_EVENTS])
