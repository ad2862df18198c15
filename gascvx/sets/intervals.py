"""Arrays of closed intervals, with room for rounding."""

import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets.parameters import Flags, Floats
from gascvx.sets.protocol import Interval

ROUNDING = 1e-9


def intersect(first: tuple[ArrayLike, ArrayLike], second: tuple[ArrayLike, ArrayLike]) -> Interval:
    """Ends that cross by rounding alone are swapped. An empty result keeps them crossed."""
    low, high = np.fmax(first[0], second[0]), np.fmin(first[1], second[1])
    size = np.maximum(1.0, np.minimum(np.abs(low), np.abs(high)))
    swap = (low > high) & (low <= high + ROUNDING * size)
    return np.where(swap, high, low), np.where(swap, low, high)


def inhabited(interval: Interval) -> Flags:
    return interval[0] <= interval[1]


def holds(interval: Interval, value: Floats, slack: Floats) -> Flags:
    return (interval[0] - slack <= value) & (value <= interval[1] + slack)


def magnitude(*intervals: Interval) -> Floats:
    """The largest end in size, and at least 1: the unit in which tolerances are measured."""
    ends = [np.abs(end) for interval in intervals for end in interval]
    return np.max(np.broadcast_arrays(1.0, *ends), axis=0)


def quotient(top: Interval, bottom: Interval) -> Interval:
    """The r ≥ 0 with t = r · b for some t and b in two intervals that are not negative."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        low = np.where(top[0] > 0, top[0] / np.abs(bottom[1]), 0.0)
        high = np.where(bottom[0] > 0, top[1] / bottom[0], np.inf)
    return low, high


def choose(condition: Flags, first: Interval, second: Interval) -> Interval:
    return np.where(condition, first[0], second[0]), np.where(condition, first[1], second[1])


def draw(
    random: np.random.Generator, shape: tuple[int, ...], interval: Interval, *kinks: Floats | float
) -> Floats:
    """Half uniform, half on the ends and kinks, where a set has its extreme points."""
    low, high = interval
    special = np.choose(random.integers(2 + len(kinks), size=shape), [low, high, *kinks])
    uniform = low + random.random(shape) * (high - low)
    return np.clip(np.where(random.random(shape) < 0.5, uniform, special), low, high)
