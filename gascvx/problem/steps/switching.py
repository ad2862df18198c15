"""Start-ups and minimum times, in the rows of Rajan and Takriti."""

import cvxpy as cp
import numpy as np

from gascvx.network.instance import Floats
from gascvx.problem.timeline import delay, window
from gascvx.problem.topology import select
from gascvx.problem.variables import NetworkVariables


def add_switching(net: NetworkVariables) -> None:
    instance = net.instance
    if not len(instance.active.arc):
        return
    net.model.add(net.start >= net.on - _earlier(net.on, 1, instance.active.initially_on))
    _add_minimum_up_times(net)
    _add_minimum_down_times(net)
    if instance.must_be_on.any():
        net.model.add(net.on >= 1.0 * instance.must_be_on)


def _add_minimum_up_times(net: NetworkVariables) -> None:
    """A start in the last `min_up` periods implies on, unless an outage has come between."""
    active = net.instance.active
    kinds = np.column_stack([active.min_up, net.instance.arcs.out[active.arc]])
    for kind in np.unique(kinds, axis=0):
        chosen = np.flatnonzero((kinds == kind).all(axis=1))
        recent = window(net.periods, kind[0], resets=kind[1:] > 0)
        net.model.add(select(net.start, chosen) @ recent <= select(net.on, chosen))


def _add_minimum_down_times(net: NetworkVariables) -> None:
    """An arc that was on `min_down` periods ago cannot have stopped and started again since."""
    active = net.instance.active
    for length in np.unique(active.min_down):
        chosen = np.flatnonzero(active.min_down == length)
        starts = select(net.start, chosen) @ window(net.periods, length)
        was_on = _earlier(select(net.on, chosen), length, active.initially_on[chosen])
        net.model.add(starts + was_on <= 1)


def _earlier(on: cp.Expression, steps: int, initially: np.ndarray) -> cp.Expression:
    """The state `steps` periods before, which is the initial one before the horizon."""
    periods = on.shape[1]
    before: Floats = np.outer(initially, np.arange(periods) < steps).astype(float)
    shifted = on @ delay(periods, steps)
    return shifted + before if before.any() else shifted
