"""The one convex inequality to which every DCP atom is lowered."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gascvx.modeling.affine import Flags, Floats, Interval
from gascvx.modeling.powers import sizes
from gascvx.modeling.terms import Planes, Term

_STEEPEST = 1e14  # the largest y / x, and x / y, at which a plane touches


class Cone(Term):
    """|result| ≤ x^a y^(1−a), where a is the parameter. Bounds keep x and y from below 0.

    It is convex, so its tangents hold everywhere and nothing is gained by branching on it.
    """

    is_equation = False

    def evaluate(self, inputs: Sequence[Any], algebra: Any) -> Any:
        x, y = inputs
        if algebra is np:  # 0 · ∞ is 0 here
            x, y = (np.where((x > 0) & (y > 0), one, 0.0) for one in inputs)
        return algebra.power(x, self.parameter) * algebra.power(y, 1 - self.parameter)

    def residual(self, point: Floats) -> Floats:
        """The least that one operand must move for the point to be inside, in its column."""
        z, x, y = (operand.value(point) for operand in self.operands)
        with np.errstate(all="ignore"):
            needed = self._needed(np.abs(z), x, y)
            moves = np.abs(z) - self.evaluate([x, y], np), needed[0] - x, needed[1] - y
        units = [np.where(one.is_constant, 1.0, np.abs(one.scale)) for one in self.operands]
        return np.maximum(np.fmin.reduce(np.divide(moves, units)), 0.0)

    def gradient(self, inputs: Sequence[Floats]) -> list[Floats]:
        with np.errstate(all="ignore"):
            ratio = np.nan_to_num(inputs[1] / inputs[0], nan=1.0)
        return self._slopes(np.clip(ratio, 1 / _STEEPEST, _STEEPEST))

    def text(self, parameter: float, inputs: Sequence[str]) -> str:
        return f"({inputs[0]})^{parameter!r}*({inputs[1]})^{1 - parameter!r}"

    def narrow(self, intervals: Sequence[Interval]) -> list[Interval]:
        result, (_, x), (_, y) = intervals
        reach, unlimited = self.evaluate([x, y], np), np.full(len(self), np.inf)
        least = self._needed(sizes(result)[0], x, y)
        return [(-reach, reach), *((one, unlimited) for one in least)]

    def envelope(self, intervals: Sequence[Interval]) -> list[Planes]:
        """Tangents spread over the result's range, on each side of 0 that it reaches."""
        (low, high), (x_low, x), (y_low, y) = intervals
        planes = []
        for sign, start, end in ((1.0, low, high), (-1.0, -high, -low)):
            reached, start = end > 0, np.maximum(start, 0.0)
            planes.append(self._touch(reached & ~np.isfinite(end), sign, np.ones(len(self))))
            for share in (0.1, 0.5, 1.0):
                needed = self._needed(start + share * (end - start), x, y)
                planes.append(self._touch(reached & (x_low < x), sign, y / needed[0]))
                planes.append(self._touch(reached & (y_low < y), sign, needed[1] / x))
        return planes

    def tangents(self, intervals: Sequence[Interval], at: Sequence[Floats]) -> list[Planes]:
        """Where the surface is met by lowering |result|, or by raising x or y."""
        z, x, y = at[0], np.maximum(at[1], 0.0), np.maximum(at[2], 0.0)
        needed = self._needed(np.abs(z), x, y)
        free = [~operand.is_constant for operand in self.operands]
        choices = (
            (free[0], np.where(x + y > 0, y / x, 1.0)),
            (free[1], y / needed[0]),
            (free[2], needed[1] / x),
            (x * y == 0, (y + np.abs(z)) / (x + np.abs(z))),
        )
        return [
            self._touch(useful & (sign * z > 0), sign, ratio)
            for useful, ratio in choices
            for sign in (1.0, -1.0)
        ]

    def _needed(self, size: Floats, x: Floats, y: Floats) -> Interval:
        """The x that a result of this size needs at this y, and the y that it needs at this x."""
        a, x, y = self.parameter, np.maximum(x, 0.0), np.maximum(y, 0.0)
        return (size / y ** (1 - a)) ** (1 / a), (size / x**a) ** (1 / (1 - a))

    def _slopes(self, ratio: Floats) -> list[Floats]:
        a = self.parameter
        return [a * ratio ** (1 - a), (1 - a) * ratio**-a]

    def _touch(self, valid: Flags, sign: float, ratio: Floats) -> Planes:
        """sign · result ≤ the tangent along y = ratio · x, by the inequality of the means."""
        valid = valid & (ratio > 0) & np.isfinite(ratio)
        slopes = self._slopes(np.clip(ratio, 1 / _STEEPEST, _STEEPEST))
        return Planes.where(valid, -sign, [sign * one for one in slopes], np.zeros(len(self)))
