"""Place the nodes of a graph in the plane."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial import KDTree

from gascvx.network.instance import Floats, Integers

Points = NDArray[np.complex128]  # x + iy

_PAIRS = 60_000  # about how many distances a layout tries to match
_ROUNDS = 120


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


def parted(points: Points, tail: Integers, head: Integers) -> Points:
    """Push apart the points, within a unit square, whose symbols would hide each other.

    Files often put all nodes of a station on one spot. The given arcs bear a symbol in their
    middle, so their ends get twice the room.
    """
    room = min(0.04, 1.6 / len(points))
    nudge = 1e-4 * room * np.exp(2.4j * np.arange(len(points)))  # gives equal points a direction
    points = points.copy()
    for _ in range(_ROUNDS):
        near = KDTree(np.column_stack([points.real, points.imag])).query_pairs(
            room, output_type="ndarray"
        )
        one, other = np.concatenate([near[:, 0], tail]), np.concatenate([near[:, 1], head])
        apart = (points + nudge)[one] - (points + nudge)[other]
        lack = np.maximum(np.repeat([room, 2 * room], [len(near), len(tail)]) - np.abs(apart), 0)
        if lack.max(initial=0) < 0.05 * room:
            break
        push = 0.3 * lack * np.exp(1j * np.angle(apart))
        np.add.at(points, one, push)
        np.add.at(points, other, -push)
    return points
