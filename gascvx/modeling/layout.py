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
        distinct = list({id(one): one for one in expressions}.values())
        self._matrix, self._offset = self._stacked(distinct)
        ends = np.cumsum([0, *(one.size for one in distinct)])
        self._places = {id(one): np.arange(*ends[k : k + 2]) for k, one in enumerate(distinct)}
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

    def linear(self, expression: cp.Expression) -> Linear:
        places = self._places[id(expression)]
        return self._matrix[places], self._offset[places]

    def rows(self, written: Sequence[Written]) -> tuple[Rows, Integers]:
        """All rows, and for each the place of its constraint in `written`."""
        own = [self._places[id(one.constraint.expr)] for one in written]
        guards = [
            np.full(len(rows), -1) if one.unless is None else self._places[id(one.unless)]
            for one, rows in zip(written, own, strict=True)
        ]
        places, guard = (np.concatenate([np.zeros(0, int), *each]) for each in (own, guards))
        owner = np.repeat(np.arange(len(own)), list(map(len, own)))
        is_equation = np.array([isinstance(one.constraint, Equality) for one in written], bool)
        side = -self._offset[places]
        rows = Rows.plain(self._matrix[places], np.where(is_equation[owner], side, -np.inf), side)
        return replace(rows, guard=self._matrix[guard], guard_offset=self._offset[guard]), owner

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

    def _stacked(self, expressions: list[cp.Expression]) -> Linear:
        """With an empty last row, which is the guard of the rows that have none."""
        matrix, offset, starts = stacked(expressions)
        target = np.full(matrix.shape[1], -1)  # cvxpy orders the columns its own way
        for variable, columns in self.columns.items():
            if variable in starts:
                target[starts[variable] + np.arange(columns.size)] = columns.ravel(order="F")
        entries = matrix.data, target[matrix.indices], np.append(matrix.indptr, matrix.nnz)
        if (entries[1] < 0).any():
            raise InputError("a set's equations use a variable that is not of this model")
        matrix = sp.csr_array(entries, (len(offset) + 1, self.width))
        matrix.sort_indices()
        return matrix, np.append(offset, 0.0)
