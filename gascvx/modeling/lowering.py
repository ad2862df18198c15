"""Model → Program: the sets write their equations, and cvxpy turns all algebra into matrices."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.constraints import Equality
from numpy.typing import ArrayLike

from gascvx.errors import InputError
from gascvx.modeling.affine import Affine, Floats, Integers, Interval
from gascvx.modeling.model import Model
from gascvx.modeling.origins import Origins, Source
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows, activity
from gascvx.modeling.terms import Power, Product, SignedSquare, Term

_Linear = tuple[sp.csr_array, Floats]


@dataclass(frozen=True, eq=False)
class Lowered:
    """A model's program, and where the model's variables and set arguments stand in it."""

    program: Program
    columns: dict[int, Integers]  # by variable id, in the variable's shape
    arguments: dict[int, _Linear]  # by the expression's identity
    series: Integers  # (quantities, periods): the columns of each quantity that runs over time
    origins: Origins

    def values(self, point: Floats) -> dict[int, Floats]:
        return {variable: point[columns] for variable, columns in self.columns.items()}

    def completed(self, values: dict[int, Floats]) -> Floats:
        """A guess at a whole point from the model's variables; the sets' own sit mid-range."""
        point = self.program.middle
        for variable, columns in self.columns.items():
            point[columns] = values[variable]
        return point

    def interval(self, expression: cp.Expression, lower: Floats, upper: Floats) -> Interval:
        """The range of a variable or of a set's argument, for bounds on the program's columns."""
        if isinstance(expression, cp.Variable):
            columns = self.columns[expression.id]
            return lower[columns], upper[columns]
        matrix, offset = self.arguments[id(expression)]
        least, most = activity(matrix, lower, upper)
        shape = expression.shape
        return (least + offset).reshape(shape, order="F"), (most + offset).reshape(shape, order="F")


def lower(model: Model) -> Program:
    """The model's exact mixed-integer nonlinear program."""
    return lower_model(model).program


def lower_model(model: Model) -> Lowered:
    writer = _Writer(model)
    for membership in model.memberships:
        writer.sources.append(membership)
        membership.set.exact(writer, *membership.arguments)
    arguments = [one for membership in model.memberships for one in membership.arguments]
    expressions = [
        model.objective,
        *arguments,
        *(constraint.expr for constraint, _, _, _ in writer.constraints),
        *(guard for _, guard, _, _ in writer.constraints if guard is not None),
        *(operand for _, operands, _, _ in writer.terms for operand in operands),
    ]
    layout = _Layout(writer.scratch, expressions)
    rows = [layout.rows(*entry[:3]) for entry in writer.constraints]
    terms = [
        kind(tuple(layout.affine(operand) for operand in operands), parameter)
        for kind, operands, parameter, _ in writer.terms
    ]
    merged, of_term = _merged(terms, [entry[3] for entry in writer.terms])
    of_row = np.repeat(
        [0, *(entry[3] for entry in writer.constraints)], [len(layout.definitions), *map(len, rows)]
    )
    cost, constant = layout.linear[id(model.objective)]
    program = Program(
        layout.lower,
        layout.upper,
        layout.binary,
        layout.period,
        model.sense * cost.toarray().ravel(),
        model.sense * float(constant[0]),
        Rows.stack([layout.definitions, *rows]),
        merged,
    )
    columns = {entry.variable.id: layout.columns[entry.variable.id] for entry in model.declared}
    linear = {id(one): layout.linear[id(one)] for one in arguments}
    timed = [
        layout.columns[entry.variable.id]
        for entry in writer.scratch.declared
        if entry.variable.shape[-1:] == (model.periods,) and (entry.timed or model.periods == 1)
    ]
    series = [one.reshape(-1, model.periods) for one in timed]
    stacked = np.vstack([np.zeros((0, model.periods), int), *series])
    return Lowered(program, columns, linear, stacked, Origins(writer.sources, of_row, of_term))


class _Writer:
    """The `Equations` that the sets write to. The model itself is left as it was."""

    def __init__(self, model: Model) -> None:
        self.scratch = model.copy()
        self.sources: list[Source] = [model.objective, *model.constraints, *model.implied]
        self.constraints: list[tuple[cp.Constraint, cp.Expression | None, bool, int]] = [
            (constraint, None, place > len(model.constraints), place)
            for place, constraint in enumerate(self.sources[1:], 1)
        ]
        self.terms: list[tuple[type[Term], list[cp.Expression], Floats, int]] = []
        readers = [model.objective, *model.constraints]
        readers += [one for membership in model.memberships for one in membership.arguments]
        self._mentions = Counter(one.id for reader in readers for one in reader.variables())

    def variable(
        self, shape: tuple[int, ...], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> cp.Variable:
        return self.scratch.variable(shape, lower, upper)

    def binary(self, shape: tuple[int, ...]) -> cp.Variable:
        return self.scratch.variable(shape, binary=True)

    def add(self, constraint: cp.Constraint, unless: cp.Expression | None = None) -> None:
        if not constraint.expr.is_affine():
            raise InputError(f"a set's exact equations must be linear, unlike {constraint}")
        if unless is not None and unless.shape != constraint.shape:
            unless = unless + np.zeros(constraint.shape)
        self.constraints.append((constraint, unless, False, len(self.sources) - 1))

    def signed_square(self, argument: cp.Expression, factor: ArrayLike = 1.0) -> cp.Variable:
        if np.any(np.asarray(factor) < 0):
            raise InputError("the factor of a signed square must not be negative")
        reach = np.where(np.asarray(factor) == 0, 0.0, np.inf)
        result = self.variable(argument.shape, -reach, reach)
        return self._term(SignedSquare, result, [argument], factor)

    def power(self, argument: cp.Expression, exponent: ArrayLike) -> cp.Variable:
        if np.any(np.asarray(exponent) <= 0):
            raise InputError("the exponent of a power must be positive")
        self.add(argument >= 0)
        return self._term(Power, self.variable(argument.shape, 0.0), [argument], exponent)

    def product(self, left: cp.Expression, right: cp.Expression) -> cp.Variable:
        if left.shape != right.shape:
            raise InputError("the two factors of a product must share one shape")
        return self._term(Product, self.variable(left.shape), [left, right], 1.0)

    def is_read(self, argument: cp.Expression) -> bool:
        return not isinstance(argument, cp.Variable) or self._mentions[argument.id] > 1

    def _term(
        self,
        kind: type[Term],
        result: cp.Variable,
        inputs: Sequence[cp.Expression],
        parameter: ArrayLike,
    ) -> cp.Variable:
        # A column for each input; presolve merges it away wherever the input follows one column.
        columns = [self.variable(one.shape) for one in inputs]
        for column, expression in zip(columns, inputs, strict=True):
            self.add(column == expression)
        flat = np.broadcast_to(np.asarray(parameter, dtype=float), result.shape).ravel(order="F")
        self.terms.append((kind, [result, *columns], flat, len(self.sources) - 1))
        return result


class _Layout:
    """The columns of all variables, and each expression as a matrix on them."""

    def __init__(self, model: Model, expressions: Sequence[cp.Expression]) -> None:
        distinct = list({id(one): one for one in expressions}.values())
        matrix, offset, starts, helpers = _canonicalise(distinct)
        sizes = np.cumsum([0, *(entry.variable.size for entry in model.declared)])
        self.columns = {
            entry.variable.id: np.arange(start, end).reshape(entry.variable.shape, order="F")
            for entry, start, end in zip(model.declared, sizes, sizes[1:], strict=False)
        }
        # cvxpy orders columns its own way, and adds some for atoms such as cumsum.
        target = np.full(matrix.shape[1], -1)
        for variable, columns in self.columns.items():
            if variable in starts:
                target[starts[variable] + np.arange(columns.size)] = columns.ravel(order="F")
        added = np.flatnonzero((target < 0) & (np.bincount(matrix.indices, None, len(target)) > 0))
        target[added] = sizes[-1] + np.arange(len(added))
        width = sizes[-1] + len(added)
        matrix = sp.csr_array(
            (matrix.data, target[matrix.indices], matrix.indptr), (matrix.shape[0], width)
        )
        matrix.sort_indices()

        ends = np.cumsum([0, *(one.size for one in distinct)])
        self.linear = {
            id(one): (matrix[start:end], offset[start:end])
            for one, start, end in zip(distinct, ends, ends[1:], strict=False)
        }
        self.definitions = Rows.plain(matrix[helpers], -offset[helpers], -offset[helpers])
        self.lower, self.upper = np.full(width, -np.inf), np.full(width, np.inf)
        self.binary = np.zeros(width, dtype=bool)
        self.period = np.full(width, 0 if model.periods == 1 else -1)
        for entry in model.declared:
            columns = self.columns[entry.variable.id]
            self.lower[columns], self.upper[columns] = entry.lower, entry.upper
            self.binary[columns] = entry.binary
            if entry.timed:
                self.period[columns] = np.arange(columns.shape[-1])

    def affine(self, variable: cp.Expression) -> Affine:
        return Affine.of_columns(self.columns[variable.id].ravel(order="F"))

    def rows(self, constraint: cp.Constraint, unless: cp.Expression | None, implied: bool) -> Rows:
        matrix, offset = self.linear[id(constraint.expr)]
        rows = Rows.plain(matrix, -offset if isinstance(constraint, Equality) else -np.inf, -offset)
        if unless is not None:
            guard, guard_offset = self.linear[id(unless)]
            rows = replace(rows, guard=guard, guard_offset=guard_offset)
        return replace(rows, implied=rows.implied | implied)


def _canonicalise(
    expressions: Sequence[cp.Expression],
) -> tuple[sp.csr_array, Floats, dict[int, int], slice]:
    """The stacked expressions as matrix @ x + offset, then cvxpy's own rows, which equal 0."""
    filled = [one for one in expressions if one.size]
    marker = cp.Variable(sum(one.size for one in filled))
    stacked = cp.hstack([cp.vec(one, order="F") for one in filled])
    problem = cp.Problem(cp.Minimize(0), [stacked == marker])
    try:
        data, _, _ = problem.get_problem_data(cp.CLARABEL, ignore_dpp=True)
    except (ValueError, cp.error.ParameterError) as error:
        raise InputError(f"the model's data cannot be used: {error}") from error
    starts = dict(data["param_prob"].var_id_to_col)
    full, offset = sp.csc_array(data["A"]), -np.asarray(data["b"], dtype=float)
    first = starts.pop(marker.id)
    marked = full[:, first : first + marker.size]
    order = np.concatenate([marked.indices, np.setdiff1d(np.arange(len(offset)), marked.indices)])
    full.data[full.indptr[first] : full.indptr[first + marker.size]] = 0.0
    full.eliminate_zeros()
    return sp.csr_array(full)[order], offset[order], starts, slice(marker.size, None)


def _merged(
    terms: Sequence[Term], sources: Sequence[int]
) -> tuple[tuple[Term, ...], tuple[Integers, ...]]:
    """One term of each kind. A signed square with no factor is already a fixed column."""
    merged, of_term = [], []
    for kind in dict.fromkeys(type(term) for term in terms):
        alike = [term for term in terms if type(term) is kind]
        operands = tuple(
            Affine.of_columns(np.concatenate([operand.column for operand in column]))
            for column in zip(*(term.operands for term in alike), strict=True)
        )
        whole = kind(operands, np.concatenate([term.parameter for term in alike]))
        merged.append(whole[whole.parameter > 0])
        counts = [len(term) * (type(term) is kind) for term in terms]
        of_term.append(np.repeat(sources, counts)[whole.parameter > 0])
    return tuple(merged), tuple(of_term)
