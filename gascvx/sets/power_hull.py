"""The convex hull of a power's graph over an interval.

Each side of the hull is a secant from one end to a point t, and the curve from there on. For a
convex side t is that end itself, and for a concave side it is the other end. An odd power whose
range spans 0 has t in between, where the secant touches the curve.
"""

from typing import Any

import cvxpy as cp
import numpy as np

from gascvx.sets.algebra import Constraints, Expression, Rows, take, times
from gascvx.sets.parameters import Flags, Floats
from gascvx.sets.protocol import Interval


def touching_share(exponent: Floats) -> Floats:
    """The r for which the line from −1 touches sign(x) |x|^p at r: (p − 1) r^p + p r^(p−1) = 1."""
    share = np.ones_like(exponent)
    for _ in range(14):  # Newton's method, which falls from 1 to the root of a convex function
        excess = (exponent - 1) * share**exponent + exponent * share ** (exponent - 1) - 1
        share = share - excess / (exponent * (exponent - 1) * share ** (exponent - 2) * (1 + share))
    return share


def power(graph: Any, base: Expression, result: Expression, *, integer: bool) -> Constraints:
    exponent = graph.exponent
    return _hull(exponent, exponent % 2 == 1, graph.base, base, result)


def signed_square(graph: Any, x: Expression, result: Expression, *, integer: bool) -> Constraints:
    return _hull(np.full(x.size, 2.0), np.full(x.size, True), graph.base, x, result)


def _hull(
    exponent: Floats, odd: Flags, ends: Interval, x: Expression, y: Expression
) -> Constraints:
    """Of y = |x|^exponent, with the sign of x where `odd`."""
    # Mirror a range below 0 and scale it, so that the cones see numbers of about 1.
    mirror = np.where(ends[1] <= 0, -1.0, 1.0)
    unit = np.where(exponent < 0, np.abs(ends).min(axis=0), np.abs(ends).max(axis=0))
    unit = np.where(unit > 0, unit, 1.0)
    low, high = np.sort(np.array(ends) * mirror / unit, axis=0)
    x, y = times(mirror / unit, x), times(np.where(odd, mirror, 1.0) / unit**exponent, y)

    rows, curve = Rows(), _Curve(exponent, odd)
    rows.between(x, (low, high))
    straight = (exponent == 0) | (exponent == 1) | (low == high)
    concave = (exponent > 0) & (exponent < 1) & ~straight
    turning = odd & (low < 0) & ~straight
    convex = ~(straight | concave | turning)
    secant = curve.at(low) + times(curve.slope(low, high), x - low)
    rows.equal(y, secant, straight)
    rows.at_most(y, secant, convex)
    rows.at_most(secant, y, concave)
    _cone(rows, x, _ones(x), y, exponent, concave)
    curve.at_most(rows, x, y, convex)
    _under_odd(rows, curve, (low, high), x, y, turning)
    _under_odd(rows, curve, (-high, -low), -x, -y, turning)
    return rows.constraints


class _Curve:
    def __init__(self, exponent: Floats, odd: Flags) -> None:
        self.exponent, self._odd = exponent, odd

    def at(self, x: Floats) -> Floats:
        return np.where(self._odd, np.sign(x), 1.0) * np.abs(x) ** self.exponent

    def slope(self, start: Floats, end: Floats) -> Floats:
        rise = self.at(end) - self.at(start)
        return np.divide(rise, end - start, out=np.zeros_like(rise), where=end != start)

    def at_most(self, rows: Rows, x: Expression, y: Expression, where: Flags) -> None:
        """|x|^p ≤ y, for p above 1 or below 0."""
        exponent = np.where(where, self.exponent, 2.0)
        _cone(rows, y, _ones(x), x, 1 / exponent, where & (exponent > 0))
        _cone(rows, y, x, _ones(x), 1 / (1 - exponent), where & (exponent < 0))


def _under_odd(
    rows: Rows, curve: _Curve, ends: Interval, x: Expression, y: Expression, where: Flags
) -> None:
    """y is at least the secant up to t, and the curve beyond: the least over x = u + v − t."""
    if not where.any():
        return
    low, high = ends
    touch = np.minimum(-low * touching_share(np.where(where, curve.exponent, 2.0)), high)
    curved = where & (touch < high)
    beyond = times(high - touch, rows.share(curved))
    rows.at_most(x - beyond, touch, curved)
    line = curve.at(low) + times(curve.slope(low, touch), x - beyond - low)
    rows.at_most(line, y, where & ~curved)
    curve.at_most(rows, touch + beyond, y - line + curve.at(touch), curved)


def _cone(
    rows: Rows, first: Expression, second: Expression, z: Expression, weight: Floats, where: Flags
) -> None:
    """|z| ≤ first^weight · second^(1 − weight). More solvers take it as a second-order cone."""
    rows.square_at_most(z, first, second, where & (weight == 0.5))
    if (where := where & (weight != 0.5)).any():
        vectors = (take(vector, where) for vector in (first, second, z))
        rows.constraints.append(cp.PowCone3D(*vectors, weight[where]))


def _ones(like: Expression) -> Expression:
    return cp.Constant(np.ones(like.size))
