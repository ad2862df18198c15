"""Variables, linear constraints and affine expressions in nonconvex sets."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Equality, Inequality
from numpy.typing import ArrayLike, NDArray

from gascvx.arguments import whole
from gascvx.errors import InputError
from gascvx.modeling.labels import LabelledVariable
from gascvx.sets.protocol import NonconvexSet


@dataclass(frozen=True, eq=False)
class Declared:
    """A variable with its bounds. The cvxpy variable itself carries no attribute."""

    variable: cp.Variable
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    binary: bool
    timed: bool = False  # its last axis runs over the periods


@dataclass(frozen=True, eq=False)
class Membership:
    """The statement that the arguments, all of one shape, lie in the set."""

    set: NonconvexSet
    arguments: tuple[cp.Expression, ...]


class Model:
    """An optimisation problem that names no relaxation and no solver.

    A variable whose last axis has `periods` entries is taken to run over time. That only guides
    the search: bounds stay valid whatever the constraints link.
    """

    def __init__(self, periods: int = 1) -> None:
        self.periods = whole("periods", periods, 1)  # the longest horizon
        self.horizons = frozenset({self.periods} - {1})
        self.blocks: list[Any] = []
        self.declared: list[Declared] = []
        self.constraints: list[cp.Constraint] = []
        self.implied: list[cp.Constraint] = []
        self.memberships: list[Membership] = []
        # Series, and sizes that the constraints hold above their changes: a hint for branching.
        self.ramps: list[tuple[cp.Variable, cp.Variable]] = []
        self.objective: cp.Expression = cp.Constant(0.0)
        self.sense = 1  # the compilers minimise sense · objective
        # Ids of variables that their owner works out from the rest of a point. While nothing else
        # reads one, a set may leave out the equations that define it.
        self.recomputed: set[int] = set()

    def add_horizon(self, periods: int) -> None:
        """From now on, a new variable whose last axis has this length runs over time."""
        self.horizons |= {whole("periods", periods, 1)}
        self.periods = max(self.horizons)

    def variable(
        self,
        shape: int | tuple[int, ...] = (),
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        *,
        binary: bool = False,
        name: str | None = None,
        ids: Iterable[str] | None = None,
    ) -> cp.Variable:
        """A new variable. Its bounds broadcast to its shape, and `ids` name its rows."""
        variable = cp.Variable(shape, name=name)
        if ids is not None:
            variable = LabelledVariable(variable.shape, name, ids)
        low = np.broadcast_to(np.asarray(lower, dtype=float), variable.shape)
        high = np.broadcast_to(np.asarray(upper, dtype=float), variable.shape)
        if binary:
            low, high = np.maximum(low, 0.0), np.minimum(high, 1.0)
        if not np.all(low <= high):
            raise InputError(f"variable {variable.name()}: its bounds are crossed or not numbers")
        timed = variable.ndim > 0 and variable.shape[-1] in self.horizons
        self.declared.append(Declared(variable, low, high, binary, timed))
        return variable

    def add(self, *constraints: cp.Constraint) -> None:
        """Add linear constraints, written with ==, <= or >=."""
        for constraint in constraints:
            if not isinstance(constraint, Equality | Inequality):
                raise InputError(f"not a constraint written with ==, <= or >=: {constraint}")
            self._check_affine(constraint.expr, "a constraint")
        self.constraints += constraints

    def add_in(self, nonconvex_set: NonconvexSet, *arguments: cp.Expression) -> None:
        """Require affine expressions of one shape to lie in a set, entry by entry."""
        expressions = tuple(cp.Expression.cast_to_const(argument) for argument in arguments)
        for expression in expressions:
            self._check_affine(expression, "a set's argument")
        if len({expression.shape for expression in expressions}) != 1:
            raise InputError("a set's arguments must share one shape")
        self.memberships.append(Membership(nonconvex_set, expressions))

    def minimize(self, objective: cp.Expression | float) -> None:
        """Replace the objective by an affine scalar."""
        expression = cp.Expression.cast_to_const(objective)
        if expression.size != 1:
            raise InputError(f"the objective must be a scalar, not of shape {expression.shape}")
        self._check_affine(expression, "the objective")
        self.objective, self.sense = expression, 1

    def maximize(self, objective: cp.Expression | float) -> None:
        """Replace the objective by an affine scalar, to be made as large as possible."""
        self.minimize(objective)
        self.sense = -1

    def copy(self) -> Self:
        """A model on the same variables, to which one can add without changing this one."""
        twin = copy.copy(self)
        twin.declared, twin.memberships = list(self.declared), list(self.memberships)
        twin.constraints, twin.implied = list(self.constraints), list(self.implied)
        twin.ramps, twin.blocks = list(self.ramps), list(self.blocks)
        twin.recomputed = set(self.recomputed)
        return twin

    def _check_affine(self, expression: cp.Expression, role: str) -> None:
        if not expression.is_affine():
            raise InputError(
                f"{role} must be affine; write max or abs with a variable and two constraints, "
                "and anything curved as a set"
            )
        known = {entry.variable.id for entry in self.declared}
        for variable in expression.variables():
            if variable.id not in known:
                raise InputError(
                    f"{role} uses {variable.name()}, which is not of this model; "
                    "make variables with model.variable"
                )
