"""The columns of a written model's variables, and its constraints and terms on them."""

from collections.abc import Sequence
from dataclasses import replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.constraints import Equality
from scipy.sparse import csgraph

from gascvx.errors import InputError
from gascvx.modeling.affine import Affine, Floats, Integers
from gascvx.modeling.matrices import stacked
from gascvx.modeling.model import Model
from gascvx.modeling.rows import Rows
from gascvx.modeling.terms import Term
from gascvx.modeling.writer import Written, WrittenTerm

Linear = tuple[sp.csr_array, Floats]


class Layout:
    """The variables stand side by side, in the order of their declaration."""

    def __init__(self, model: Model, expressions: Sequence[cp.Expression]) -> None:
        sizes = np.cumsum([0, *(entry.variable.size for entry in model.declared)])
        self.width = width = int(sizes[-1])
        self.columns = {
            entry.variable.id: np.arange(start, end).reshape(entry.variable.shape, order="F")
            for entry, start, end in zip(model.declared, sizes, sizes[1:], strict=False)
        }
        self.linear = self._matrices(list({id(one): one for one in expressions}.values()))
        self.lower, self.upper = np.full(width, -np.inf), np.full(width, np.inf)
        self.binary = np.zeros(width, dtype=bool)
        self.period = np.full(width, 0 if model.periods == 1 else -1)
        series = [np.zeros((0, model.periods), int)]
        for entry in model.declared:
            columns = self.columns[entry.variable.id]
            self.lower[columns], self.upper[columns] = entry.lower, entry.upper
            self.binary[columns] = entry.binary
            if entry.timed:
                self.period[columns] = np.arange(columns.shape[-1])
            if columns.shape[-1:] == (model.periods,) and (entry.timed or model.periods == 1):
                series.append(columns.reshape(-1, model.periods))
        self.series = np.vstack(series)

    def flat(self, variables: Sequence[cp.Variable]) -> Integers:
        parts = [self.columns[variable.id].ravel(order="F") for variable in variables]
        return np.concatenate([np.zeros(0, int), *parts])

    def rows(self, written: Written) -> Rows:
        matrix, offset = self.linear[id(written.constraint.expr)]
        is_equation = isinstance(written.constraint, Equality)
        rows = Rows.plain(matrix, -offset if is_equation else -np.inf, -offset)
        if written.unless is None:
            return rows
        guard, guard_offset = self.linear[id(written.unless)]
        return replace(rows, guard=guard, guard_offset=guard_offset)

    def term(self, alike: Sequence[WrittenTerm]) -> tuple[Term, Integers]:
        """One term for all of a kind, and the source of each entry."""
        variables = zip(*(one.operands for one in alike), strict=True)
        operands = tuple(Affine.of_columns(self.flat(each)) for each in variables)
        whole = alike[0].kind(operands, np.concatenate([one.parameter for one in alike]))
        sources = np.concatenate([np.full(len(one.chosen), one.source) for one in alike])
        chosen = np.concatenate([one.chosen for one in alike])
        return whole[chosen], sources[chosen]

    def date(self, helpers: Integers, ties: Sequence[sp.csr_array]) -> None:
        """Give helpers the period of the columns that they stand for, if those have just one."""
        pattern = sp.vstack(ties, format="csc").astype(bool).astype(float)
        own = pattern[:, helpers]
        count, group = csgraph.connected_components(own.T @ own, directed=False)
        touched = sp.coo_array(own.T @ pattern)
        outside = ~np.isin(touched.col, helpers)
        first, last = np.full(count, np.iinfo(np.int64).max), np.full(count, -1)
        np.minimum.at(first, group[touched.row[outside]], self.period[touched.col[outside]])
        np.maximum.at(last, group[touched.row[outside]], self.period[touched.col[outside]])
        self.period[helpers] = np.where(first == last, last, -1)[group]
        self.series = self.series[~np.isin(self.series[:, 0], helpers)]

    def _matrices(self, expressions: list[cp.Expression]) -> dict[int, Linear]:
        matrix, offset, starts = stacked(expressions)
        target = np.full(matrix.shape[1], -1)  # cvxpy orders the columns its own way
        for variable, columns in self.columns.items():
            if variable in starts:
                target[starts[variable] + np.arange(columns.size)] = columns.ravel(order="F")
        entries = matrix.data, target[matrix.indices], matrix.indptr
        if (entries[1] < 0).any():
            raise InputError("a set's equations use a variable that is not of this model")
        matrix = sp.csr_array(entries, (matrix.shape[0], self.width))
        matrix.sort_indices()
        ends = np.cumsum([0, *(one.size for one in expressions)])
        return {
            id(one): (matrix[start:end], offset[start:end])
            for one, start, end in zip(expressions, ends, ends[1:], strict=False)
        }
