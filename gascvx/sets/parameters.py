"""Turn what a user gives a set's constructor into read-only arrays, or say what is wrong."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gascvx.errors import InputError

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Pair = Sequence[ArrayLike] | NDArray[np.float64]


def numbers(name: str, value: ArrayLike, *, least: float = -np.inf, finite: bool = True) -> Floats:
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers, not {value!r}") from None
    require(~np.isnan(array), f"{name} must be a number", array)
    if finite:
        require(np.isfinite(array), f"{name} must be finite", array)
    require(array >= least, f"{name} must be at least {least:g}", array)
    return array


def interval(
    name: str, pair: Pair, *, least: float = -np.inf, finite: bool = True
) -> tuple[Floats, Floats]:
    try:
        first, second = pair
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair (lower, upper), not {pair!r}") from None
    low, high = (numbers(name, end, least=least, finite=finite) for end in (first, second))
    common_shape(f"the two ends of {name}", [low.shape, high.shape])
    require(low <= high, f"{name} has its lower end above its upper end", low, high)
    return low, high


def flags(name: str, value: ArrayLike) -> Flags:
    array = numbers(name, value)
    require((array == 0) | (array == 1), f"{name} must be True or False", array)
    return array.astype(bool)


def common_shape(what: str, shapes: list[tuple[int, ...]]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(map(str, dict.fromkeys(shapes)))
        raise InputError(f"{what} have shapes that do not broadcast: {listed}") from None


def require(holds: ArrayLike, message: str, *values: Floats) -> None:
    """Raise with the first entry that fails, and its values."""
    if np.all(holds):
        return
    index = tuple(np.argwhere(np.logical_not(holds))[0].tolist())
    shown = ", ".join(f"{np.broadcast_to(value, np.shape(holds))[index]:g}" for value in values)
    place = f" at entry {list(index)}" if index else ""
    raise InputError(f"{message}{place}" + (f": {shown}" if shown else ""))
