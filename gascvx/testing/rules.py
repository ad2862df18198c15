"""The linear rules of each direction or mode, written apart from any relaxation."""

from typing import Any

import numpy as np

from gascvx.sets import Compression, Regulation, Weymouth

Rule = tuple[np.ndarray, float]  # factors · point ≤ limit


def regimes(one_set: Any) -> list[list[Rule]]:
    """With its binaries fixed, a relaxation must keep all the rules of one of these lists."""
    if isinstance(one_set, Weymouth):
        flow, inlet, outlet = np.eye(3)
        drop = np.exp(-one_set.slope) * inlet - outlet
        return [[(sign * flow, 0.0), (sign * drop, 0.0)] for sign in (1, -1)]
    if isinstance(one_set, Compression):
        *state, fuel, on = np.eye(5)
        resting, running = _equal(fuel, 0) + _equal(on, 0), [(-fuel, 0.0), *_equal(on, 1)]
        return _modes(one_set, state, [resting, running, running, resting])
    if isinstance(one_set, Regulation):
        axes = list(np.eye(6))
        named = [[r for k in (1, 2, 3) for r in _equal(axes[2 + k], k == n)] for n in range(4)]
        return _modes(one_set, axes[:3], named)
    return [[]]


def _modes(arc: Any, state: list[np.ndarray], more: list[list[Rule]]) -> list[list[Rule]]:
    """Off, forward, reverse and bypass, each with more rules, if the arc allows it."""
    flow, inlet, outlet = state
    in_range = [(-flow, -arc.flow[0]), (flow, arc.flow[1])]

    def running(sign: int, suction: np.ndarray, discharge: np.ndarray) -> list[Rule]:
        return [
            (-sign * flow, 0.0),
            (arc.ratio[0] * suction - discharge, 0.0),
            (discharge - arc.ratio[1] * suction, 0.0),
            (-suction, -arc.suction_min),
            (discharge, arc.discharge_max),
            *in_range,
        ]

    rules = [
        _equal(flow, 0),
        running(1, inlet, outlet),
        running(-1, outlet, inlet),
        _equal(inlet - outlet, 0) + in_range,
    ]
    allowed = arc.off, arc.forward, arc.reverse, arc.bypass
    return [own + other for own, other, may in zip(rules, more, allowed, strict=True) if may]


def _equal(factors: np.ndarray, value: float) -> list[Rule]:
    return [(factors, float(value)), (-factors, -float(value))]
