"""Where the map draws each node and arc."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gascvx.network.case import Case
from gascvx.network.instance import Floats, Integers
from gascvx.report.layout import Points, layout, parted

_WIDTH = 960  # pixels


@dataclass(frozen=True)
class Geometry:
    """Each arc runs from `start` by `middle` to `end`."""

    nodes: Points
    start: Points
    middle: Points
    end: Points
    bend: Floats  # how far the middle lies to the left, as a share of the arc's length

    @classmethod
    def of(cls, case: Case) -> "Geometry":
        arcs, nodes = case.instance.arcs, file_coordinates(case)
        if nodes is None:
            nodes = layout(len(case.instance.nodes.ids), arcs.tail, arcs.head)
        active = case.instance.active.arc
        nodes = parted(_in_unit_square(nodes), arcs.tail[active], arcs.head[active])
        start, end = nodes[arcs.tail], nodes[arcs.head]
        bend = _bends(arcs.tail, arcs.head)
        return cls(nodes, start, (start + end) / 2 + 1j * (end - start) * bend, end, bend)

    @cached_property
    def frame(self) -> tuple[complex, complex]:
        """The lower left and upper right corner of the map, with a margin for the names."""
        points, margin = np.concatenate([self.nodes, self.middle]), 0.06 + 0.05j
        low = complex(points.real.min(), points.imag.min())
        return low - margin, complex(points.real.max(), points.imag.max()) + margin

    @property
    def pixels(self) -> float:
        """About how many pixels one unit takes on a desktop screen."""
        low, high = self.frame
        tallest = np.clip(340 + 9 * len(self.nodes), 480, 740)
        return float(min(_WIDTH / (high - low).real, tallest / (high - low).imag))

    @property
    def canvas(self) -> complex:
        """The map's width and height in pixels."""
        low, high = self.frame
        return complex(_WIDTH, max(260, self.pixels * (high - low).imag))

    @property
    def bearing(self) -> Floats:
        """Each arc's direction, in degrees clockwise from north."""
        return 90 - np.angle(self.end - self.start, deg=True)

    def lines(self, arcs: NDArray) -> dict[str, NDArray[np.float32]]:
        """The x and y of one trace that draws the chosen arcs."""
        gap = np.full(len(self.start), complex(np.nan, np.nan))
        return xy(np.column_stack([self.start, self.middle, self.end, gap])[arcs].ravel())


def xy(points: Points) -> dict[str, NDArray[np.float32]]:
    return {"x": points.real.astype(np.float32), "y": points.imag.astype(np.float32)}


def file_coordinates(case: Case) -> Points | None:
    """None where some are missing, or where they are placeholders such as all 0."""
    nodes = [case.network.nodes[name] for name in case.instance.nodes.ids]
    points = np.array([(node.x, node.y) for node in nodes], float) @ np.array([1, 1j])
    usable = np.isfinite(points).all() and 2 * len(np.unique(points)) > len(points)
    return points if usable else None


def _in_unit_square(points: Points) -> Points:
    extent = max(np.ptp(points.real), np.ptp(points.imag)) or 1.0
    return (points - complex(points.real.min(), points.imag.min())) / extent


def _bends(tail: Integers, head: Integers) -> Floats:
    """How far each arc bows sideways, as a share of its length, so that parallel ones all show."""
    parallels = defaultdict(list)
    for arc, ends in enumerate(zip(tail, head, strict=True)):
        parallels[frozenset(ends)].append(arc)
    bends = np.zeros(len(tail))
    for arcs in parallels.values():
        bends[arcs] = np.linspace(-1, 1, len(arcs)) * min(0.16 * (len(arcs) - 1), 0.5)
    return np.where(tail < head, bends, -bends)
