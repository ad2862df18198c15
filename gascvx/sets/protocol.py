"""What a nonconvex set offers the modelling layer, and what it may ask in return."""

from typing import Any, Protocol, Self

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike, NDArray

Interval = tuple[NDArray[np.float64], NDArray[np.float64]]


class Equations(Protocol):
    """The words in which a set writes itself exactly. All of them act entry by entry.

    Bound propagation, linear cuts, the NLP and the MINLP are derived from these alone.
    """

    def variable(
        self, shape: tuple[int, ...], lower: ArrayLike = ..., upper: ArrayLike = ...
    ) -> cp.Variable:
        """A new continuous variable."""

    def binary(self, shape: tuple[int, ...]) -> cp.Variable:
        """A new variable that is 0 or 1."""

    def add(self, constraint: cp.Constraint, unless: cp.Expression | None = None) -> None:
        """A linear constraint. `unless` is an expression in binaries that is always 0 or 1;
        the constraint holds where it is 0."""

    def signed_square(self, argument: cp.Expression, factor: ArrayLike = ...) -> cp.Variable:
        """A variable equal to factor · x|x|, for factor ≥ 0."""

    def power(self, argument: cp.Expression, exponent: ArrayLike) -> cp.Variable:
        """A variable equal to x^exponent, for x > 0 and exponent > 0."""

    def real_power(self, argument: cp.Expression, exponent: ArrayLike) -> cp.Variable:
        """A variable equal to x^exponent for any exponent. x may be negative where it is whole."""

    def product(self, left: cp.Expression, right: cp.Expression) -> cp.Variable:
        """A variable equal to left · right."""

    def is_read(self, argument: cp.Expression) -> bool:
        """Whether anything beside this set depends on the argument."""


class NonconvexSet(Protocol):
    """A vector of sets: its parameters broadcast to the shape that its arguments share."""

    def exact(self, equations: Equations, *arguments: Any, **named: Any) -> None:
        """Write the set's exact equations on the arguments."""

    def relax(self, *arguments: Any, **options: Any) -> list[cp.Constraint]:
        """Convex constraints that every point satisfies. The options are `form` and `integer`."""

    def within(self, *bounds: Any, **named: Any) -> Self:
        """The same set on a smaller box, given as one `Interval` for each argument."""
