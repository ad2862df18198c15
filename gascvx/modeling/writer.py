"""A model as linear constraints and nonlinear terms: the sets and the DCP atoms written out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Equality, Inequality
from numpy.typing import ArrayLike

from gascvx.errors import InputError
from gascvx.modeling.affine import Flags, Floats
from gascvx.modeling.cone_term import Cone
from gascvx.modeling.convex import Expansion
from gascvx.modeling.model import Declared, Model
from gascvx.modeling.origins import Source, named
from gascvx.modeling.powers import EvenPower, NegativePower, OddPower
from gascvx.modeling.terms import Power, Product, SignedSquare, Term


class Written(NamedTuple):
    """A linear constraint. `defines` marks one that only ties a helper to what it stands for."""

    constraint: cp.Constraint
    unless: cp.Expression | None
    source: int
    defines: bool = False


class WrittenTerm(NamedTuple):
    """The chosen entries of result = g(inputs). Each operand is a variable."""

    kind: type[Term]
    operands: list[cp.Variable]
    parameter: Floats
    chosen: Flags
    source: int


class Writer:
    """The `Equations` that the sets write to. The model itself is left as it was."""

    def __init__(self, model: Model) -> None:
        self.scratch = model.copy()
        self._source = -1  # the place, in `origins.sources`, of what is being written
        self.owners = [-1] * len(model.declared)  # the source of each variable of `scratch`
        self.constraints: list[Written] = []
        self.terms: list[WrittenTerm] = []
        self.helpers: list[cp.Variable] = []  # those that stand for atoms
        self.domains: dict[int, list[cp.Expression]] = {}  # of each source that has helpers
        self.arguments: dict[int, cp.Expression] = {}  # stand-ins, by the argument's identity
        self._expansion = Expansion()
        readers = [model.objective, *model.constraints]
        readers += [one for membership in model.memberships for one in membership.arguments]
        self._mentions = Counter(one.id for reader in readers for one in reader.variables())

        with self._writing(model.objective):
            self.objective = self._expansion.expression(model.objective)
        for constraint in (*model.constraints, *model.implied):
            with self._writing(constraint):
                if (row := self._expansion.constraint(constraint)) is not None:
                    self.constraints.append(Written(row, None, self._source))
        for membership in model.memberships:
            with self._writing(membership):
                for one in membership.arguments:
                    self.arguments[id(one)] = self._expansion.expression(one)
                if membership.arguments[0].size:
                    membership.set.exact(self, *membership.arguments)

    def variable(
        self, shape: tuple[int, ...], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> cp.Variable:
        return self.scratch.variable(shape, lower, upper)

    def binary(self, shape: tuple[int, ...]) -> cp.Variable:
        return self.scratch.variable(shape, binary=True)

    def add(self, constraint: cp.Constraint, unless: cp.Expression | None = None) -> None:
        is_row = isinstance(constraint, Equality | Inequality)
        row = self._expansion.constraint(constraint) if is_row else None
        # cvxpy's test is slow, so only a row with a curved atom takes it.
        if row is None or (row is not constraint and not constraint.expr.is_affine()):
            raise InputError(f"a set's exact equations must be linear, unlike {constraint}")
        if unless is not None:
            unless = self._expansion.expression(unless)
            if unless.shape != constraint.shape:
                unless = unless + np.zeros(constraint.shape)
        self.constraints.append(Written(row, unless, self._source))

    def signed_square(self, argument: cp.Expression, factor: ArrayLike = 1.0) -> cp.Variable:
        if np.any(np.asarray(factor) < 0):
            raise InputError("the factor of a signed square must not be negative")
        reach = np.where(np.asarray(factor) == 0, 0.0, np.inf)
        result = self.variable(argument.shape, -reach, reach)
        self._term(SignedSquare, [result, *self._columns([argument])], factor, reach > 0)
        return result

    def power(self, argument: cp.Expression, exponent: ArrayLike) -> cp.Variable:
        if np.any(np.asarray(exponent) <= 0):
            raise InputError("the exponent of a power must be positive")
        self.add(argument >= 0)
        result = self.variable(argument.shape, 0.0)
        self._term(Power, [result, *self._columns([argument])], exponent)
        return result

    def real_power(self, argument: cp.Expression, exponent: ArrayLike) -> cp.Variable:
        p = np.broadcast_to(np.asarray(exponent, dtype=float), argument.shape)
        whole, odd = p % 1 == 0, p % 2 == 1
        result = self.variable(p.shape, np.where(odd, -np.inf, p == 0), np.where(p == 0, 1, np.inf))
        operands = [result, *self._columns([argument], np.where(whole, -np.inf, 0.0))]
        if (p == 1).any():
            self.add(cp.multiply(1.0 * (p == 1), result - argument) == 0)
        self._term(Power, operands, p, (p > 0) & ~whole)
        self._term(OddPower, operands, p, (p > 1) & odd)
        self._term(EvenPower, operands, p, (p > 1) & whole & ~odd)
        self._term(NegativePower, operands, p, p < 0)
        return result

    def product(self, left: cp.Expression, right: cp.Expression) -> cp.Variable:
        if left.shape != right.shape:
            raise InputError("the two factors of a product must share one shape")
        result = self.variable(left.shape)
        self._term(Product, [result, *self._columns([left, right])], 1.0)
        return result

    def is_read(self, argument: cp.Expression) -> bool:
        spare = isinstance(argument, cp.Variable) and argument.id in self.scratch.recomputed
        return not spare or self._mentions[argument.id] > 1

    @contextmanager
    def _writing(self, source: Source) -> Iterator[None]:
        """What is written inside belongs to the source, and so does what its atoms need."""
        self._source += 1
        self._expansion = expansion = Expansion()
        try:
            yield
        except InputError as error:
            raise InputError(f"{named(source)} cannot be used: {error}") from None
        for helper in expansion.helpers:
            unlimited = np.full(helper.shape, np.inf)
            self.scratch.declared.append(Declared(helper, -unlimited, unlimited, False))
        self.helpers += expansion.helpers
        rows = list(expansion.rows)
        for *operands, exponent in expansion.cones:
            columns = [self.variable(exponent.shape, low) for low in (-np.inf, 0.0, 0.0)]
            rows += [column == one for column, one in zip(columns, operands, strict=True)]
            self.helpers += columns
            self._term(Cone, columns, exponent)
        self.constraints += [Written(row, None, self._source, True) for row in rows]
        if expansion.helpers or rows:
            self.domains[self._source] = expansion.domain
        self.owners += [self._source] * (len(self.scratch.declared) - len(self.owners))

    def _columns(
        self, inputs: Sequence[cp.Expression], lower: ArrayLike = -np.inf
    ) -> list[cp.Variable]:
        """A variable for each input. Presolve merges it away where the input follows one column."""
        columns = [self.variable(one.shape, lower) for one in inputs]
        for column, expression in zip(columns, inputs, strict=True):
            self.add(column == expression)
        return columns

    def _term(
        self,
        kind: type[Term],
        operands: list[cp.Variable],
        parameter: ArrayLike,
        chosen: ArrayLike = True,
    ) -> None:
        shape = operands[0].shape
        flat = np.broadcast_to(np.asarray(parameter, dtype=float), shape).ravel(order="F")
        mask = np.broadcast_to(chosen, shape).ravel(order="F")
        if mask.any():
            self.terms.append(WrittenTerm(kind, operands, flat, mask, self._source))
