"""result = x^parameter for the exponents that `Power` leaves out: x may be negative here."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gascvx.modeling.affine import Flags, Floats, Interval
from gascvx.modeling.terms import Power
from gascvx.sets.power_hull import touching_share


class _EitherSign(Power):
    def evaluate(self, inputs: Sequence[Any], algebra: Any) -> Any:
        return algebra.power(inputs[0], self.parameter)


class OddPower(_EitherSign):
    """For 3, 5, 7 and so on: concave below 0, and convex above."""

    def invert(self, result: Floats) -> Floats:
        return np.sign(result) * np.abs(result) ** (1 / self.parameter)

    def supporting(self, low: Floats, high: Floats, side: float) -> Interval:
        reach = -touching_share(self.parameter)
        if side > 0:
            return np.maximum(low, reach * low), high
        return low, np.minimum(high, reach * high)


class EvenPower(_EitherSign):
    """For 2, 4, 6 and so on: convex, but not monotone."""

    def invert(self, result: Floats) -> Floats:
        return np.where(result == 0, 0.0, np.nan)

    def narrow(self, intervals: Sequence[Interval]) -> list[Interval]:
        result, base = intervals
        near, far = (size**self.parameter for size in sizes(base))
        least, most = (np.maximum(end, 0.0) ** (1 / self.parameter) for end in result)
        return [(near, far), _of_size(base, least, most)]


class NegativePower(_EitherSign):
    """For exponents below 0. Its planes need a range on one side of 0."""

    def invert(self, result: Floats) -> Floats:
        return np.full_like(result, np.nan)

    def narrow(self, intervals: Sequence[Interval]) -> list[Interval]:
        result, base = intervals
        most, least = (size**self.parameter for size in sizes(base))
        positive = ~self._is_odd | _is_above_zero(*base)
        negative = self._is_odd & _is_above_zero(-base[1], -base[0])
        low = np.where(positive, least, -most)
        far, near = (size ** (1 / self.parameter) for size in sizes(result))
        start, end = _of_size(base, near, far)
        start = np.where(self._is_odd & (result[0] >= 0), near, start)
        end = np.where(self._is_odd & (result[1] <= 0), -near, end)
        return [(low, np.where(negative, -least, most)), (start, end)]

    def supporting(self, low: Floats, high: Floats, side: float) -> Interval:
        concave = self._is_odd & (high < 0)
        apart = (low > 0) | (high < 0)
        # Across 0, NaN leaves out the secants as well as the tangents.
        return np.where(apart, np.where(concave == (side < 0), low, np.inf), np.nan), high

    @property
    def _is_odd(self) -> Flags:
        return self.parameter % 2 == 1


def sizes(interval: Interval) -> Interval:
    """The range of |x|."""
    low, high = interval
    return np.maximum(np.maximum(low, -high), 0.0) + 0.0, np.maximum(np.abs(low), np.abs(high))


def _is_above_zero(low: Floats, high: Floats) -> Flags:
    """Propagation's allowance for rounding can push a bound of 0 a hair below."""
    return low >= -1e-11 * np.clip(high, 0.0, 1e4)


def _of_size(base: Interval, least: Floats, most: Floats) -> Interval:
    """Limits on x from least ≤ |x| ≤ most. A side of 0 goes only if it misses beyond doubt."""
    doubtless = (1 - 1e-6) * least - 1e-9
    start = np.where((base[0] > -doubtless) | (base[0] >= 0), least, -most)
    return start, np.where((base[1] < doubtless) | (base[1] <= 0), -least, most)
