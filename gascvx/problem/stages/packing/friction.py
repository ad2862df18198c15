"""Cuts on z = (f − f°)(D − D°), where D = p_i − p_j and ° marks the reference.

At a fixed level s the drop rises with the flow, so z would be at least 0 and nearly convex. Each
cut reads z ≥ α f + β s + η (D − D°) + c. Its constant c is a proven least value of the rest over
the box of (f, s), so the cut is valid whatever α, β and η are. They are chosen to make it touch.
"""

import numpy as np

from gascvx.modeling.affine import Floats, Integers
from gascvx.problem.stages.packing.pipes import Pipes, places
from gascvx.problem.stages.packing.sheet import Sheet, Summand

_TILTS = (0.0, 1.0, 2.0, 4.0, 10.0)  # η / (f − f°); η charges a drop that strays from its flow


def add_friction(sheet: Sheet, pipes: Pipes, reference: Floats) -> Integers:
    """Columns that are at least z."""
    friction = _Friction(sheet, pipes, reference)
    friction.add_cut(friction.centre, 0.0, lazy=False)
    for flow in places(friction.centre, friction.flows):
        for tilt in _TILTS:
            friction.add_cut(flow, tilt, lazy=True)
    return friction.column


class _Friction:
    """D = a f|f| / s + b s, since p_i and p_j are linear in d and s."""

    def __init__(self, sheet: Sheet, pipes: Pipes, reference: Floats) -> None:
        self._sheet, self._pipes = sheet, pipes
        self.centre, self._level = reference[pipes.flow], pipes.level(reference)
        self._drop = reference[pipes.inlet] - reference[pipes.outlet]
        self._a, self._b = pipes.resistance * (1 / pipes.lift + 1) / 2, (1 / pipes.lift - 1) / 2
        self.flows, self._levels = sheet.box(pipes.flow), pipes.level_range(sheet)
        self._has_drop = (self._a != 0) | (self._b != 0)
        inlet, outlet = sheet.box(pipes.inlet), sheet.box(pipes.outlet)
        drops = inlet[0] - outlet[1] - self._drop, inlet[1] - outlet[0] - self._drop
        ends = [(f - self.centre) * drop * self._has_drop for f in self.flows for drop in drops]
        self.column = sheet.columns(np.min(ends, axis=0), np.max(ends, axis=0))

    def add_cut(self, flow: Floats, tilt: float, lazy: bool) -> None:
        """It touches near this flow, and follows the chord in s."""
        pipes, (low, high) = self._pipes, self._levels
        by_drop = tilt * (flow - self.centre)
        pivot, scale = self.centre + by_drop, self._a * np.abs(flow) / self._level
        by_flow = scale * flow + self._b * self._level - self._drop + 2 * scale * (flow - pivot)
        # z is linear in (s, 1 / s), a curve within the triangle of its chord and its end tangents.
        apex = 2 * low * high / (low + high)
        at_low, at_high, at_apex = (
            self._least(pivot, by_flow, *corner)
            for corner in ((low, 1 / low), (high, 1 / high), (apex, 2 / (low + high)))
        )
        by_level = np.where(high - low > 1e-6, (at_high - at_low) / (high - low), 0.0)
        corners = [at_low - by_level * low, at_high - by_level * high, at_apex - by_level * apex]
        summands: list[Summand] = [
            (1.0, self.column),
            (-by_flow, pipes.flow),
            (-by_level * pipes.lift - by_drop, pipes.inlet),
            (-by_level + by_drop, pipes.outlet),
        ]
        least = np.min(corners, axis=0) - by_drop * self._drop
        self._sheet.add(summands, least, where=self._has_drop, lazy=lazy)

    def _least(self, pivot: Floats, by_flow: Floats, level: Floats, inverse: Floats) -> Floats:
        """Of (f − pivot)(D − D°) − α f over the flows.

        On either side of 0 it is a cubic, which is least at an end or where it is flat.
        """
        scale, offset = self._a * inverse, self._b * level - self._drop
        candidates = [*self.flows, np.zeros(len(level))]
        for sign in (1.0, -1.0):
            spread = np.sqrt(pivot**2 - 3 * (offset - by_flow) / (sign * scale))
            candidates += [np.nan_to_num((pivot + way * spread) / 3) for way in (1, -1)]
        flow = np.clip(candidates, *self.flows)
        return ((flow - pivot) * (scale * flow * np.abs(flow) + offset) - by_flow * flow).min(
            axis=0
        )
