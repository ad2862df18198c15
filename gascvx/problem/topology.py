"""The network's graph as sparse matrices."""

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.sparse import csgraph

from gascvx.network.instance import Flags, Integers


def incidence(node: Integers, nodes: int) -> sp.csr_array:
    """A matrix with a 1 in row node[k] of each column k."""
    count = len(node)
    return sp.csr_array((np.ones(count), (node, np.arange(count))), shape=(nodes, count))


def select(array: cp.Expression, chosen: Integers) -> cp.Expression:
    """Some rows of an array. cvxpy lowers a sparse product much faster than an index."""
    return incidence(chosen, array.shape[0]).T @ array


def diagonal(values: ArrayLike) -> sp.csr_array:
    """The matrix that multiplies each row by its own value."""
    return sp.diags_array(np.asarray(values, dtype=float), format="csr")


def adjacency(tail: Integers, head: Integers, nodes: int) -> sp.csr_array:
    return sp.csr_array((np.ones(len(tail)), (tail, head)), shape=(nodes, nodes))


def meshes(tail: Integers, head: Integers, nodes: int) -> sp.csr_array:
    """A row for each group of several nodes that the loss of no single arc splits."""
    group = _mesh_of(tail, head, nodes)
    return incidence(group, group.max(initial=-1) + 1)[np.flatnonzero(np.bincount(group) > 1)]


def between(tail: Integers, head: Integers, needed: Flags) -> Flags:
    """By node, what is left without every branch that hangs on one arc and holds no needed node."""
    group = _mesh_of(tail, head, len(needed))
    is_needed = np.bincount(group, needed) > 0
    ends = group[np.array([tail, head])][:, group[tail] != group[head]]
    while True:
        degree = np.bincount(ends.ravel(), minlength=len(is_needed))
        kept = is_needed | (degree > 1)
        if kept[ends].all():
            return kept[group]
        ends = ends[:, kept[ends].all(axis=0)]


def _mesh_of(tail: Integers, head: Integers, nodes: int) -> Integers:
    """By node, its group. The arcs between groups are the bridges."""
    # Robbins: point the arcs of a depth-first tree down and all others up, and the strongly
    # connected parts are exactly those groups.
    graph = adjacency(tail, head, nodes)
    visit, parent = np.zeros(nodes, dtype=int), np.full(nodes, -1)
    _, part = csgraph.connected_components(graph, directed=False)
    both_ways = sp.csr_array(graph + graph.T)
    for root in np.unique(part, return_index=True)[1]:
        order, parents = csgraph.depth_first_order(both_ways, root)
        visit[order], parent[order] = np.arange(len(order)), parents[order]
    early = np.where(visit[tail] < visit[head], tail, head)
    late = tail + head - early
    candidates = np.flatnonzero(parent[late] == early)
    down = np.zeros(len(tail), dtype=bool)
    down[candidates[np.unique(late[candidates], return_index=True)[1]]] = True
    ends = np.where(down, early, late), np.where(down, late, early)
    return csgraph.connected_components(adjacency(*ends, nodes), connection="strong")[1]
