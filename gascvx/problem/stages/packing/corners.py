"""The convex hull of each active arc's states, as mixtures of corner points.

A state is (f, p_i, p_j, f p_i, f p_j, fuel, mode). Within a mode the flow has an interval and the
pressures a polygon, and all but the fuel is linear in each of the two while the other is held. So
every state is a mixture of pairs of an end of the interval and a vertex of the polygon.

The fuel is linear in the flow too. It is concave in the discharge pressure, so a mixture of the
polygon's upper and lower edges stays below it. Along those edges it is constant, or convex in the
suction pressure; a grid on them, lowered by the largest error of its chords, stays below it too.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gascvx.modeling.affine import Floats, Integers, Interval
from gascvx.problem.block import GasBlock
from gascvx.problem.stages.packing.sheet import Sheet

_STEPS = 6  # of the grid on a compressor's suction pressure
_ROUNDING = 1e-7  # an interval that is crossed by less is a point
_OFF, _FORWARD, _REVERSE, _BYPASS = range(4)


@dataclass(frozen=True, eq=False)
class Corners:
    """An entry for each corner."""

    weight: Integers  # its column
    arc: Integers  # its position in the active arcs
    period: Integers
    flow: Floats
    inlet: Floats
    outlet: Floats


def add_corners(
    sheet: Sheet, block: GasBlock, columns: dict[int, Integers], pressure: Integers
) -> Corners:
    instance, units = block.instance, block.instance.compressors
    arcs, active = instance.arcs, instance.active.arc
    flow, modes = columns[block.flow.id][active], (block.forward, block.reverse, block.bypass)
    inlet, outlet = pressure[arcs.tail[active]], pressure[arcs.head[active]]
    indicators = [columns[mode.id] for mode in modes]

    found = _corners(sheet, block, flow, (inlet, outlet), indicators)
    place, mode, *values, burnt = np.unique(np.vstack(list(found)), axis=0).T
    place = place.astype(np.int64)
    weight, row = sheet.columns(0.0, np.ones(len(place))), np.arange(flow.size).reshape(flow.shape)
    zeros = np.zeros(flow.size)
    sheet.add_sums([(1.0, weight, place)], zeros + 1, zeros + 1)
    mixed = [*values, *(1.0 * (mode == one) for one in (_FORWARD, _REVERSE, _BYPASS))]
    for value, column in zip(mixed, (flow, inlet, outlet, *indicators), strict=True):
        sheet.add_sums([(value, weight, place), (-1.0, column, row)], zeros, zeros)
    fuel = [(1.0, columns[block.fuel.id], row[units.active]), (-burnt, weight, place)]
    sheet.add_sums(fuel, zeros, zeros + np.inf)
    arc, period = np.divmod(place, block.periods)
    return Corners(weight, arc, period, *values)


def _corners(
    sheet: Sheet,
    block: GasBlock,
    flow: Integers,
    ends: tuple[Integers, Integers],
    indicators: list[Integers],
) -> Iterator[Floats]:
    """Rows of (place, mode, f, p_i, p_j, least fuel)."""
    active, units = block.instance.active, block.instance.compressors
    (low, high), (inlet, outlet) = sheet.box(flow), map(sheet.box, ends)
    place = np.arange(flow.size).reshape(flow.shape)
    forced = sum(sheet.lower[one] for one in indicators)
    allowed = [(sheet.upper[one] > 0.5) & (forced - sheet.lower[one] < 0.5) for one in indicators]

    def rows(possible: np.ndarray, mode: int, *values: Floats | float) -> Floats:
        return np.stack(np.broadcast_arrays(place, mode, *values), axis=-1)[possible]

    may_rest = (forced < 0.5) & (low <= _ROUNDING) & (high >= -_ROUNDING)
    yield from (rows(may_rest, _OFF, 0.0, i, j, 0.0) for i in inlet for j in outlet)
    shared = np.maximum(inlet[0], outlet[0]), np.minimum(inlet[1], outlet[1])
    possible = allowed[2] & _is_inhabited(shared)
    yield from (rows(possible, _BYPASS, f, p, p, 0.0) for f in (low, high) for p in shared)

    factor, kappa = np.zeros((2, len(active.arc), 1))
    factor[units.active, 0], kappa[units.active, 0] = units.fuel_factor, units.kappa
    for mode, sign, boxes in ((_FORWARD, 1, (inlet, outlet)), (_REVERSE, -1, (outlet, inlet))):
        sizes = (
            np.maximum(np.minimum(sign * low, sign * high), 0),
            np.maximum(sign * low, sign * high),
        )
        for exists, suction, discharge, lift in _vertices(block, *boxes, kappa):
            possible = allowed[mode - 1] & exists & _is_inhabited(sizes)
            pressures = (suction, discharge)[::sign]
            yield from (
                rows(possible, mode, sign * f, *pressures, factor * f * lift) for f in sizes
            )


def _vertices(
    block: GasBlock, suction: Interval, discharge: Interval, kappa: Floats
) -> Iterator[tuple[np.ndarray, Floats, Floats, Floats]]:
    """While on: whether the polygon exists, a point on its edge, and a value for ratio^κ − 1."""
    active = block.instance.active
    least, most = active.ratio_min[:, None], active.ratio_max[:, None]
    floor, ceiling = discharge[0], np.minimum(discharge[1], active.discharge_max[:, None])
    low = np.maximum(np.maximum(suction[0], active.suction_min[:, None]), floor / most)
    high = np.fmin(suction[1], ceiling / least)
    exists = _is_inhabited((low, high)) & _is_inhabited((floor, ceiling))
    step = np.maximum(high / low, 1.0) ** (1 / _STEPS)
    # A chord misses by at most its length² / 8 times the second derivative.
    error = kappa * (kappa + 1) * most**kappa * (step - 1) ** 2 / 8
    grid = [np.where(kappa > 0, low * step**number, low) for number in range(1, _STEPS)]
    for at in (low, high, floor / least, ceiling / most, *grid):
        at = np.minimum(np.maximum(at, low), high)
        for outlet in (np.maximum(floor, least * at), np.minimum(ceiling, most * at)):
            yield exists, at, outlet, (outlet / at) ** kappa - 1 - error


def _is_inhabited(interval: Interval) -> np.ndarray:
    return interval[0] <= interval[1] + _ROUNDING * (1 + np.abs(interval[1]))
