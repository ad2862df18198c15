"""The modes of an active arc as linear rows, each switched off by its largest violation."""

from collections.abc import Sequence

import numpy as np

from gascvx.sets.active_arc import ActiveArc, Mode
from gascvx.sets.algebra import Constraints, Expression, Rows, times, zeros
from gascvx.sets.parameters import Floats

_Factor = Floats | float


def big_m(
    arc: ActiveArc,
    flow: Expression,
    inlet: Expression,
    outlet: Expression,
    *indicators: Expression,
    integer: bool,
) -> Constraints:
    """Exact where the indicators are 0 or 1. They are the caller's, so `integer` adds nothing."""
    rows, modes = Rows(), arc._modes()
    one_mode(rows, arc, indicators)
    rows.between(inlet, arc.inlet)
    rows.between(outlet, arc.outlet)
    least = most = zeros(flow.size)
    for mode, indicator in zip(modes, indicators, strict=True):
        low, high = np.sort(mode.sign * np.array(mode.flow), axis=0) * mode.possible
        least, most = least + times(low, indicator), most + times(high, indicator)
        _pressure_rules(rows, arc, mode, indicator, inlet, outlet)
    rows.between(flow, (least, most))
    return rows.constraints


def one_mode(rows: Rows, arc: ActiveArc, indicators: Sequence[Expression]) -> Expression:
    """Weights on the possible modes. Returns what they leave for `off`."""
    nothing = zeros(indicators[0].size)
    for mode, indicator in zip(arc._modes(), indicators, strict=True):
        rows.at_most(nothing, indicator, mode.possible)
        rows.equal(indicator, nothing, ~mode.possible)
    off = 1 - sum(indicators)
    rows.at_most(nothing, off, arc.off)
    rows.equal(off, nothing, ~arc.off)
    return off


def _pressure_rules(
    rows: Rows,
    arc: ActiveArc,
    mode: Mode,
    indicator: Expression,
    inlet: Expression,
    outlet: Expression,
) -> None:
    suction, discharge = mode.ends(inlet, outlet)
    boxes = mode.ends(arc.inlet, arc.outlet)

    def while_chosen(on_suction: _Factor, on_discharge: _Factor, limit: _Factor) -> None:
        factors = zip((on_suction, on_discharge), boxes, strict=True)
        excess = sum(np.maximum(k * low, k * high) for k, (low, high) in factors) - limit
        value = times(on_suction, suction) + times(on_discharge, discharge)
        rows.at_most(value - times(excess, 1 - indicator), limit, mode.possible & (excess > 0))

    while_chosen(mode.ratio[0], -1.0, 0.0)
    while_chosen(-mode.ratio[1], 1.0, 0.0)
    while_chosen(-1.0, 0.0, -mode.suction[0])
    while_chosen(0.0, 1.0, mode.discharge[1])
