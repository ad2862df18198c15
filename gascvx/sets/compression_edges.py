"""The curves that hold the extreme points of a running compressor (the paper's V and W).

Fuel is linear in the flow, and constant along a ray of equal ratio. So an extreme point has its
flow at an end of its range, and one potential at a bound. That leaves the ratio to vary along it.
"""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from gascvx.sets.active_arc import Mode
from gascvx.sets.algebra import Indices
from gascvx.sets.intervals import inhabited, intersect, quotient
from gascvx.sets.parameters import Flags, Floats


@dataclass(frozen=True)
class Edges:
    """One entry for each curve that is not empty."""

    owner: Indices  # the compressor
    sign: Floats  # +1 forward, −1 reverse
    concave: Flags  # V, with the suction held; else W, with the discharge held
    held: Floats  # that potential
    flow: Floats  # its size
    least: Floats  # ratio
    most: Floats

    @classmethod
    def of(cls, *modes: Mode) -> Self:
        """All curves at a flow other than 0. At 0 no fuel burns, and a polygon does."""
        parts = [
            _edge(mode, flow_end, held_end, concave)
            for mode in modes
            for flow_end in (0, 1)
            for held_end in (0, 1)
            for concave in (True, False)
        ]
        return cls(*(np.concatenate([part[k] for part in parts]) for k in range(len(fields(cls)))))


def _edge(mode: Mode, flow_end: int, held_end: int, concave: bool) -> list[Any]:
    box = mode.suction if concave else mode.discharge
    held, flow = box[held_end], mode.flow[flow_end]
    point = held, held
    reach = quotient(mode.discharge, point) if concave else quotient(point, mode.suction)
    ratio = intersect(mode.ratio, reach)
    exists = mode.possible & inhabited(ratio) & (flow > 0)
    # An interval that is a single point has one end, not two.
    if flow_end == 0:
        exists &= flow < mode.flow[1]
    if held_end == 0:
        exists &= held < box[1]
    columns = np.arange(len(held)), mode.sign, concave, held, flow, *ratio
    return [column[exists] for column in np.broadcast_arrays(*columns)]
