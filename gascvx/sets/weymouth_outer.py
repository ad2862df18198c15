"""Two relaxations of the Weymouth set from the literature, in the plane of flow and drop."""

from typing import Any

import numpy as np

from gascvx.sets.algebra import Constraints, Expression, Rows, times, zeros
from gascvx.sets.base import by_entry
from gascvx.sets.level_pipe import LevelPipe
from gascvx.sets.parameters import Flags, Floats
from gascvx.sets.weymouth_hull import hull


def mccormick(pipe: Any, *arguments: Expression, integer: bool) -> Constraints:
    """R2: W f² ≤ (2z − 1) · drop under McCormick's envelope. One way, it is the hull (Remark 1)."""
    relaxation = by_entry(LevelPipe.of(pipe).two_way, _mccormick_two_way, hull)
    return relaxation(pipe, *arguments, integer=integer)


def _mccormick_two_way(
    pipe: Any, flow: Expression, inlet: Expression, outlet: Expression, *, integer: bool
) -> Constraints:
    level, rows = LevelPipe.of(pipe), Rows()
    drop = level.boxed_drop(rows, inlet, outlet)
    low, high = level.flow
    least, most = level.drop(low), level.drop(high)
    ahead = rows.share(level.two_way, integer=integer)
    back = 1 - ahead
    rows.between(flow, (times(low, back), times(high, ahead)))
    rows.between(drop, (times(least, back), times(most, ahead)))

    largest, square = np.maximum(-low, high), rows.share(level.two_way)
    rows.square_at_most(times(1 / largest, flow), square, 1 + zeros(flow.size))
    loss = times(level.drop(largest), square)
    rows.between(loss, (times(2 * least, ahead) - drop, times(2 * most, ahead) - drop))
    rows.between(loss, (drop - times(2 * most, back), drop - times(2 * least, back)))
    return rows.constraints


def polyhedral(
    pipe: Any, flow: Expression, inlet: Expression, outlet: Expression, *, integer: bool
) -> Constraints:
    """R3: at most two lines on each side of the curve. It has no binary, whatever `integer` is."""
    level, rows = LevelPipe.of(pipe), Rows()
    drop = level.boxed_drop(rows, inlet, outlet)
    low, high = level.flow
    rows.between(flow, level.flow)
    rows.between(drop, (level.drop(low), level.drop(high)))
    # The curve is odd, so the lines above it are those below its mirror image.
    back = level.runs_back & ~level.two_way
    _lines_below(rows, level, (low, high), flow, drop, back)
    _lines_below(rows, level, (-high, -low), -flow, -drop, ~level.runs_back)
    return rows.constraints


def _lines_below(
    rows: Rows,
    level: LevelPipe,
    ends: tuple[Floats, Floats],
    flow: Expression,
    drop: Expression,
    concave: Flags,
) -> None:
    """Two tangents if the line from the lower end touches the curve in range, else the secant."""
    low, high = ends
    touch = (1 - np.sqrt(2)) * low
    tangents = level.two_way & (touch <= high)
    for point in (touch, high):
        rows.at_most(times(2 * level.resistance * point, flow) - level.drop(point), drop, tangents)

    rise = level.drop(high) - level.drop(low)
    secant = (concave | (level.two_way & ~tangents)) & (rise > level.negligible)
    gradient = np.divide(rise, high - low, out=np.zeros_like(rise), where=secant)
    rows.at_most(level.drop(low) + times(gradient, flow - low), drop, secant)
