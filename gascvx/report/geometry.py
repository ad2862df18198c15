"""Where the map draws each node and arc."""

from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from gascvx.network.instance import Floats, Integers

if TYPE_CHECKING:
    from gascvx.network.case import Case

Points = NDArray[np.complex128]  # x + iy

_PAIRS = 60_000  # about how many distances a layout tries to match
_ROUNDS = 120


@dataclass(frozen=True)
class Geometry:
    """Each arc runs from `start` by `middle` to `end`."""

    nodes: Points
    start: Points
    middle: Points
    end: Points

    @classmethod
    def of(cls, case: "Case") -> "Geometry":
        arcs, nodes = case.instance.arcs, file_coordinates(case)
        if nodes is None:
            nodes = layout(len(case.instance.nodes.ids), arcs.tail, arcs.head)
        nodes = _parted(nodes)
        start, end = nodes[arcs.tail], nodes[arcs.head]
        middle = (start + end) / 2 + 1j * (end - start) * _bends(arcs.tail, arcs.head)
        return cls(nodes, start, middle, end)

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


def file_coordinates(case: "Case") -> Points | None:
    """None where some are missing, or where they are placeholders such as all 0."""
    nodes = [case.network.nodes[name] for name in case.instance.nodes.ids]
    points = np.array([(node.x, node.y) for node in nodes], float) @ np.array([1, 1j])
    usable = np.isfinite(points).all() and 2 * len(np.unique(points)) > len(points)
    return points if usable else None


def layout(size: int, tail: Integers, head: Integers) -> Points:
    """Points whose distances resemble those in the graph, by stress majorisation.

    Each node is held to its neighbours, theirs, and a few pivots, so that memory stays linear.
    """
    graph = sparse.csr_array((np.ones(len(tail)), (tail, head)), shape=(size, size))
    graph = (graph + graph.T).sign()
    pivots = np.linspace(0, size - 1, min(size, max(20, _PAIRS // size))).astype(int)
    hops = shortest_path(graph, unweighted=True, indices=pivots).T
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1  # between unconnected parts

    near = (2 * (graph + graph @ graph).sign() - graph).tocoo()  # 1 or 2 hops
    one = np.concatenate([near.row, np.repeat(np.arange(size), len(pivots))])
    other = np.concatenate([near.col, np.tile(pivots, size)])
    wanted = np.concatenate([near.data, hops.ravel()])
    # Each node also counts as its own neighbour, which damps the steps.
    weight = 1 / np.maximum(wanted, 1) ** 2
    weight[near.nnz :] *= size / len(pivots)  # a pivot stands for the nodes around it
    mean = sparse.csr_array((weight / np.bincount(one, weight)[one], (one, np.arange(len(one)))))

    points = _principal_axes(hops)
    for _ in range(_ROUNDS):
        apart = points[one] - points[other]
        points = mean @ (points[other] + wanted * apart / np.maximum(np.abs(apart), 1e-9))
    return points


def _principal_axes(hops: Floats) -> Points:
    """The layout's start, widest from left to right. A seeded jitter parts twins."""
    squares = hops**2 - (hops**2).mean(axis=0)
    axes, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1)[:, None], full_matrices=False)
    points = (axes * np.sqrt(sizes))[:, :2] @ np.array([1, 1j])[: len(sizes)]
    jitter = np.random.default_rng(0).normal(size=(len(points), 2)) @ np.array([0.1, 0.1j])
    return points * hops.max() / (np.ptp(points.real) or 1) + jitter


def _parted(points: Points) -> Points:
    """Scaled to the unit square, with nodes that share a spot set on a small ring around it."""
    extent = max(np.ptp(points.real), np.ptp(points.imag)) or 1.0
    points = (points - complex(points.real.min(), points.imag.min())) / extent
    radius = 0.1 / np.sqrt(len(points))
    for group in _groups(points.tolist()):
        points[group] += radius * np.exp(2j * np.pi * np.arange(len(group)) / len(group))
    return points


def _bends(tail: Integers, head: Integers) -> Floats:
    """How far each arc bows sideways, as a share of its length, so that parallel ones all show."""
    bends = np.zeros(len(tail))
    for group in _groups(list(zip(np.minimum(tail, head), np.maximum(tail, head), strict=True))):
        bends[group] = np.linspace(-1, 1, len(group)) * min(0.16 * (len(group) - 1), 0.5)
    return np.where(tail < head, bends, -bends)


def _groups(keys: list) -> list[list[int]]:
    """The positions of each key that occurs more than once."""
    positions = defaultdict(list)
    for position, key in enumerate(keys):
        positions[key].append(position)
    return [group for group in positions.values() if len(group) > 1]
