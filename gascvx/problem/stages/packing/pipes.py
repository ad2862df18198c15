"""Cuts on the passive arcs, in pressures.

With γ = e^(−S/2), d = γ p_i − p_j and s = γ p_i + p_j, the pipe law reads d · s = w f|f|, where w
has the slope's factor. Line pack is linear in pressures, so nothing is lost between p and p².
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from gascvx.modeling.affine import Affine, Flags, Floats, Integers, Interval
from gascvx.modeling.terms import SignedSquare
from gascvx.network.instance import Instance
from gascvx.problem.stages.packing.sheet import Sheet, Summand

# Where tangents touch: shares of the way from the reference to either end of a range.
_SPREAD = (0.005, 0.01, 0.02, 0.04, 0.07, 0.11, 0.17, 0.25, 0.35, 0.5, 0.7, 1.0)


@dataclass(frozen=True, eq=False)
class Pipes:
    """Flat arrays, with an entry for each passive arc and period in which it is in service."""

    in_service: Flags  # by passive arc and period
    resistance: Floats
    lift: Floats  # γ
    flow: Integers  # columns
    inlet: Integers
    outlet: Integers

    @classmethod
    def of(cls, instance: Instance, flow: Integers, pressure: Integers) -> "Pipes":
        passive, arcs = instance.passive, instance.arcs
        in_service = ~arcs.out[passive.arc]
        arc = np.nonzero(in_service)[0]
        return cls(
            in_service,
            (passive.resistance * exprel(-passive.slope))[arc],
            np.exp(-passive.slope / 2)[arc],
            flow[passive.arc][in_service],
            pressure[arcs.tail[passive.arc]][in_service],
            pressure[arcs.head[passive.arc]][in_service],
        )

    def level(self, point: Floats) -> Floats:
        """s."""
        return self.lift * point[self.inlet] + point[self.outlet]

    def level_range(self, sheet: Sheet) -> Interval:
        return self.level(sheet.lower), self.level(sheet.upper)


def places(centre: Floats, ends: Interval) -> list[Floats]:
    """Where tangents touch: close together near the centre, and far apart towards the ends."""
    return [centre + share * (end - centre) for share in _SPREAD for end in ends]


def add_drop_cuts(sheet: Sheet, pipes: Pipes, reference: Floats) -> None:
    """Planes around d = w f|f| / s.

    With u = f / s the law is d / s = w u|u|. A line that bounds this curve over the range of u,
    multiplied by s > 0, is a plane in (d, f, s). Along the flow these are the tangents of a cone.
    """
    resisting = pipes.resistance > 0
    sheet.add([(pipes.lift, pipes.inlet), (-1.0, pipes.outlet)], 0.0, 0.0, where=~resisting)
    low, high = _speed_range(sheet, pipes)
    unused = Affine.of_columns(pipes.flow)
    curve, box = SignedSquare((unused, unused), pipes.resistance), [(low, high)] * 2
    centre = np.clip(reference[pipes.flow] / pipes.level(reference), low, high)
    groups = [(curve.tangents(box, [centre, centre]), False), (curve.envelope(box), True)]
    groups += [(curve.tangents(box, [at, at]), True) for at in places(centre, (low, high))]
    for all_planes, lazy in groups:
        for planes in all_planes:
            at, side = planes.entries, planes.side
            summands: list[Summand] = [
                (side * (1 - planes.intercept) * pipes.lift[at], pipes.inlet[at]),
                (-side * (1 + planes.intercept), pipes.outlet[at]),
                (-side * planes.slopes[0], pipes.flow[at]),
            ]
            sheet.add(summands, 0.0, where=resisting[at], lazy=lazy)


def _speed_range(sheet: Sheet, pipes: Pipes) -> Interval:
    """Of u, from f / s and from d / s."""
    quotients = [
        flow / level for flow in sheet.box(pipes.flow) for level in pipes.level_range(sheet)
    ]
    ends = []
    for inlet, outlet in zip(sheet.box(pipes.inlet), sheet.box(pipes.outlet)[::-1], strict=True):
        share = (pipes.lift * inlet - outlet) / (pipes.lift * inlet + outlet)
        ends.append(np.sign(share) * np.sqrt(np.abs(share) / pipes.resistance))
    low, high = np.fmax(np.min(quotients, 0), ends[0]), np.fmin(np.max(quotients, 0), ends[1])
    return np.minimum(low, high), np.maximum(low, high)
