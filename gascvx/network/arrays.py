"""Arrays of a fixed type, even when they are empty."""

from collections.abc import Iterable

import numpy as np

from gascvx.network.instance import Floats, Integers


def floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, dtype=np.float64)


def integers(values: Iterable[int]) -> Integers:
    return np.fromiter(values, dtype=np.int64)


def mean(values: Floats) -> float:
    """The mean, which for equal values is exactly that value."""
    return float(values[0] + (values - values[0]).mean())
