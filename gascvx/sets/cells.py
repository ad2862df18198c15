"""Interval arithmetic on many small boxes at once.

A span is an array whose first axis holds the lower and the upper ends.
"""

from collections.abc import Callable, Sequence

import numpy as np

from gascvx.sets.parameters import Flags, Floats

# Far above rounding errors, so that a box is only ever dropped beyond doubt.
_MARGIN = 1e-7
_CELLS = 1500
_HALVINGS = 60


def rebased(coefficients: Sequence[Floats] | Floats, origin: Floats, unit: Floats) -> list[Floats]:
    """The coefficients in t of c₁ + c₂ x + c₃ x², where x = origin + unit · t."""
    c1, c2, c3 = coefficients
    return [c1 + origin * (c2 + c3 * origin), unit * (c2 + 2 * c3 * origin), c3 * unit**2]


def rebased_twice(
    coefficients: Sequence[Floats], x: tuple[Floats, Floats], y: tuple[Floats, Floats]
) -> list[Floats]:
    """The same for the nine coefficients of Σ c_(3u+v+1) x^u y^v, by (origin, unit) of each."""
    by_y = [rebased(coefficients[3 * u : 3 * u + 3], *y) for u in range(3)]
    by_x = [rebased([row[v] for row in by_y], *x) for v in range(3)]
    return [by_x[v][u] for u in range(3) for v in range(3)]


def quadratic_span(coefficients: Sequence[Floats] | Floats, x: Floats) -> Floats:
    """Holds every value that the polynomial takes on the span."""
    return _around_centre(rebased(coefficients, *_centre_and_radius(x)))


def biquadratic_span(coefficients: Sequence[Floats], x: Floats, y: Floats) -> Floats:
    """Holds every value that the polynomial takes on the box."""
    return _around_centre(rebased_twice(coefficients, _centre_and_radius(x), _centre_and_radius(y)))


def _centre_and_radius(span: Floats) -> tuple[Floats, Floats]:
    return (span[0] + span[1]) / 2, (span[1] - span[0]) / 2


def _around_centre(coefficients: list[Floats]) -> Floats:
    """No monomial is larger than 1 in size on [−1, 1]."""
    reach = sum(np.abs(coefficient) for coefficient in coefficients[1:])
    return np.array([coefficients[0] - reach, coefficients[0] + reach])


def cut(span: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """The part of a span between two limits. Its ends are crossed where there is none."""
    return np.array(np.broadcast_arrays(np.fmax(span[0], low), np.fmin(span[1], high)))


def padded(span: Floats) -> Floats:
    return np.array([span[0] - _MARGIN * np.abs(span[0]), span[1] + _MARGIN * np.abs(span[1])])


def has_points(*spans: Floats) -> Flags:
    return np.all(np.broadcast_arrays(*(np.less_equal(*padded(span)) for span in spans)), axis=0)


def refine(x: Floats, y: Floats, may_hold: Callable[[Floats, Floats], Flags]) -> Floats:
    """Cover a region of the box x × y: halve cells in turn, and drop those that hold none of it.

    Returns the cells' spans in x and in y, as an array of shape (2, 2, cells).
    """
    cells = np.array([x, y], dtype=float)[:, :, None]
    for _ in range(_HALVINGS):
        cells = cells[:, :, may_hold(*cells)]
        if not 0 < cells.shape[2] < _CELLS:
            break
        width, extent = cells[:, 1, 0] - cells[:, 0, 0], np.ptp(cells, axis=(1, 2))
        if not width.any():
            break
        axis = np.argmax(width / np.where(extent > 0, extent, 1.0))
        lower, upper = cells.copy(), cells.copy()
        lower[axis, 1] = upper[axis, 0] = cells[axis].mean(axis=0)
        cells = np.concatenate([lower, upper], axis=2)
    return cells
