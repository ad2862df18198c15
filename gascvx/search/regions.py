"""Regions of a program: the columns that lie near one another in its rows and terms."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph

from gascvx.modeling.affine import Integers
from gascvx.modeling.program import Program


def column_graph(program: Program) -> sp.csr_array:
    """Columns are neighbours where a row or a term has both."""
    rows = program.rows[~program.rows.implied]
    parts = [abs(rows.matrix) + abs(rows.guard)]
    for term in program.terms:
        parts.append(sum(abs(one.matrix(program.width)) for one in term.operands))
    pattern = sp.vstack(parts, format="csr").astype(bool).astype(float)
    return sp.csr_array(pattern.T @ pattern)


def by_distance(
    graph: sp.csr_array, columns: Integers, centres: Integers, random: np.random.Generator
) -> Integers:
    """The columns, nearest first to the centres, by random lengths."""
    graph = graph.copy()
    graph.data = random.uniform(0.2, 1.0, graph.nnz)
    distance = csgraph.dijkstra(graph, indices=centres, min_only=True)
    return columns[np.argsort(distance[columns], kind="stable")]
