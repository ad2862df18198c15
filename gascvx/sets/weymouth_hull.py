"""The convex hull of the Weymouth set (Theorem 1).

In one direction the flow's size g runs over [a, b], and the drop is d = W g². With

    g = a + (b − a) t,    d = W (a² + 2 a (b − a) t + (b − a)² s),

the curve is s = t² on [0, 1] whatever the data, and its hull is t² ≤ s ≤ t. The potentials' box
adds at most two facets. The hull of both directions is the sum of two such pieces in perspective.
"""

from typing import Any

import numpy as np

from gascvx.sets.algebra import Constraints, Expression, Rows, take, times, total, zeros
from gascvx.sets.base import by_entry
from gascvx.sets.intervals import choose
from gascvx.sets.level_pipe import LevelPipe
from gascvx.sets.parameters import Flags, Floats


def hull(pipe: Any, *arguments: Expression, integer: bool) -> Constraints:
    """R1."""
    return by_entry(pipe.resistance == 0, _short, _resistant)(pipe, *arguments, integer=integer)


def _short(
    pipe: Any, flow: Expression, inlet: Expression, outlet: Expression, *, integer: bool
) -> Constraints:
    rows = Rows()
    rows.between(flow, pipe.flow)
    rows.equal(LevelPipe.of(pipe).boxed_drop(rows, inlet, outlet), zeros(flow.size))
    return rows.constraints


def _resistant(
    pipe: Any, flow: Expression, inlet: Expression, outlet: Expression, *, integer: bool
) -> Constraints:
    """Only a pipe whose direction is open gets an indicator and a copy of its outlet."""
    level, rows = LevelPipe.of(pipe), Rows()
    count, turning = flow.size, np.flatnonzero(level.two_way)
    # One piece for every pipe, then the backward pieces of those that run both ways.
    owner = np.concatenate([np.arange(count), turning])
    second = np.arange(len(owner)) >= count
    back = second | (level.runs_back & ~level.two_way)[owner]
    pieces = LevelPipe.of(pipe._map(lambda array: array[owner]))

    sign = np.where(second, 1.0, -1.0)  # what a second piece takes, the first one lacks
    backward = take(rows.share(level.two_way, integer=integer), owner)
    copy = take(times(level.outlet[1], rows.share(level.two_way)), owner)
    weight = 1.0 * ~second + times(sign, backward)
    piece_outlet = times(~second, take(outlet, owner)) + times(sign, copy)

    size, drop = _one_way(rows, pieces, back, weight, piece_outlet)
    direction = np.where(back, -1.0, 1.0)
    rows.equal(flow, total(size, owner, count, direction))
    rows.equal(times(level.lift, inlet) - outlet, total(drop, owner, count, direction))
    return rows.constraints


def _one_way(
    rows: Rows, pipe: LevelPipe, back: Flags, weight: Expression, outlet: Expression
) -> tuple[Expression, Expression]:
    """The flow's size and the drop along it, in `weight` times the hull of one direction."""
    low, high = choose(back, (-pipe.flow[1], -pipe.flow[0]), pipe.flow)
    low = np.where(pipe.two_way, 0.0, low)
    width, resistance = high - low, pipe.resistance
    moving, curved = width > 0, resistance * width**2 > pipe.negligible

    position, square = rows.share(moving), rows.share(curved)
    rows.square_at_most(position, square, weight, curved)
    rows.at_most(square, position, curved)
    rows.at_most(position, weight, pipe.two_way)
    size = times(low, weight) + times(width, position)
    drop = (
        times(resistance * low**2, weight)
        + times(2 * resistance * low * width, position)
        + times(resistance * width**2, square)
    )

    upstream, downstream = outlet + times(~back, drop), outlet - times(back, drop)
    above, below = choose(back, pipe.outlet, pipe.inlet), choose(back, pipe.inlet, pipe.outlet)
    rows.between_scaled(upstream, above, weight)
    rows.between_scaled(downstream, below, weight)

    # The plane through a corner (x₀, y₀) of the box, where the flow is c, and the true points at a
    # and b. At the lower corner it is W (g − c) ≥ (x − x₀) / (b + c) − (y − y₀) / (a + c), and at
    # the upper one a and b trade places. It is a facet if a < c < b. We scale it by a + c.
    for end in (0, 1):
        corner = above[end] - below[end]
        facet = curved & (resistance * low**2 < corner) & (corner < resistance * high**2)
        at_corner = np.sqrt(_ratio(corner, resistance, facet))
        tilt = _ratio(low + at_corner, high + at_corner, facet)
        x, y = upstream - times(above[end], weight), downstream - times(below[end], weight)
        excess = times(resistance * (low + at_corner), size - times(at_corner, weight))
        rows.at_most(x - times(tilt, y) if end else times(tilt, x) - y, excess, facet)
    return size, drop


def _ratio(top: Floats, bottom: Floats, where: Flags) -> Floats:
    return np.divide(top, bottom, out=np.ones_like(top), where=where)
