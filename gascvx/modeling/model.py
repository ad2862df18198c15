"""Variables, convex constraints and affine expressions in nonconvex sets."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike, NDArray

from gascvx.arguments import flag, require, whole
from gascvx.errors import InputError
from gascvx.modeling import admission
from gascvx.modeling.labels import LabelledVariable
from gascvx.modeling.matrices import broadcast, identical
from gascvx.modeling.wording import shown
from gascvx.sets.graph import Graph
from gascvx.sets.parameters import common_shape
from gascvx.sets.power import Power, SignedSquare
from gascvx.sets.product import Product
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
    defines: bool = False  # the last argument was made to stand for a function of the others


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
        shape, binary = admission.shape(shape), flag("binary", binary)
        require(name is None or isinstance(name, str), "name", name, "text")
        variable = (
            cp.Variable(shape, name=name) if ids is None else LabelledVariable(shape, name, ids)
        )
        low, high = (
            admission.numbers("lower", lower, shape),
            admission.numbers("upper", upper, shape),
        )
        if binary:
            low, high = np.maximum(low, 0.0), np.minimum(high, 1.0)
        if not np.all((low <= high) & (low < np.inf) & (high > -np.inf)):
            raise InputError(
                f"variable {variable.name()}: its bounds lower and upper are crossed or not numbers"
            )
        timed = variable.ndim > 0 and shape[-1] in self.horizons
        self.declared.append(Declared(variable, low, high, binary, timed))
        return variable

    def product(self, x: cp.Expression, y: cp.Expression) -> cp.Expression:
        """An affine expression equal to x · y, entry by entry. Both need finite bounds."""
        x, y = self._affine("x", x), self._affine("y", y)
        shape, name = (
            common_shape("x and y", [x.shape, y.shape]),
            f"product({shown(x)}, {shown(y)})",
        )
        x, y = broadcast(x, shape), broadcast(y, shape)
        if not (x.variables() and y.variables()):
            return cp.multiply(x, y)
        result, same = self.variable(shape, name=name), identical(x, y)
        for chosen, graph, inputs in ((same, Power(2), [x]), (~same, Product(), [x, y])):
            if chosen.any():
                self._define(
                    graph, *(one if chosen.all() else one[chosen] for one in (*inputs, result))
                )
        return result

    def power(self, x: cp.Expression, exponent: ArrayLike) -> cp.Expression:
        """An affine expression equal to x^exponent, entry by entry. x needs finite bounds.

        An exponent that is not whole keeps x at 0 or above. A negative one needs x away from 0.
        """
        x, graph = self._affine("x", x), Power(admission.numbers("exponent", exponent))
        shape = common_shape("x and exponent", [x.shape, graph.shape])
        label = "[…]" if graph.shape else f"{graph.exponent:g}"
        result = self.variable(shape, name=f"power({shown(x)}, {label})")
        self._define(graph, broadcast(x, shape), result)
        return result

    def signed_square(self, x: cp.Expression) -> cp.Expression:
        """An affine expression equal to x · |x|, entry by entry. x needs finite bounds."""
        x = self._affine("x", x)
        result = self.variable(x.shape, name=f"signed_square({shown(x)})")
        self._define(SignedSquare(), x, result)
        return result

    def add(self, *constraints: cp.Constraint | Iterable[cp.Constraint]) -> None:
        """Add convex (DCP) constraints, or lists of them. If one is refused, none is added."""
        given, known = list(admission.constraints(constraints)), self._known()
        for constraint in given:
            admission.usable(constraint, partial(_named, constraint), known)
            admission.convex(constraint)
        self.constraints += given

    def add_in(self, nonconvex_set: NonconvexSet, *arguments: cp.Expression) -> None:
        """Require affine expressions of one shape to lie in a set, entry by entry."""
        expressions = tuple(self._affine("a set's argument", argument) for argument in arguments)
        admission.member(nonconvex_set, expressions)
        self.memberships.append(Membership(nonconvex_set, expressions))

    def minimize(self, objective: cp.Expression | cp.Minimize | float) -> None:
        """Replace the objective by a convex scalar, to be made as small as possible."""
        self._aim(objective, 1)

    def maximize(self, objective: cp.Expression | cp.Maximize | float) -> None:
        """Replace the objective by a concave scalar, to be made as large as possible."""
        self._aim(objective, -1)

    def copy(self) -> Self:
        """A model on the same variables, to which one can add without changing this one."""
        twin = copy.copy(self)
        twin.declared, twin.memberships = list(self.declared), list(self.memberships)
        twin.constraints, twin.implied = list(self.constraints), list(self.implied)
        twin.ramps, twin.blocks = list(self.ramps), list(self.blocks)
        twin.recomputed = set(self.recomputed)
        return twin

    def _aim(self, objective: Any, sense: int) -> None:
        verb, other = ("minimize", "maximize")[::sense]
        if isinstance(objective, cp.Minimize | cp.Maximize):
            if verb != objective.NAME:
                raise InputError(f"the objective is a cp.{other.title()}; hand it to model.{other}")
            objective = objective.expr
        expression = admission.expression("objective", objective)
        if expression.size != 1:
            raise InputError(f"the objective must be a scalar, not of shape {expression.shape}")
        admission.usable(expression, lambda: "the objective", self._known())
        if not (expression.is_convex() if sense == 1 else expression.is_concave()):
            raise InputError(
                f"to {verb} it, the objective must be {'convex' if sense == 1 else 'concave'} "
                f"by cvxpy's rules (DCP); {admission.CURVED}"
            )
        self.objective, self.sense = expression, sense

    def _affine(self, name: str, value: Any) -> cp.Expression:
        expression = admission.expression(name, value)
        admission.usable(expression, lambda: name, self._known())
        if not expression.is_affine():
            raise InputError(
                f"{name} must be affine, unlike {shown(expression)}; {admission.CURVED}"
            )
        return expression

    def _define(self, graph: Graph, *arguments: cp.Expression) -> None:
        self.memberships.append(Membership(graph, arguments, defines=True))

    def _known(self) -> set[int]:
        return {entry.variable.id for entry in self.declared}


def _named(constraint: cp.Constraint) -> str:
    return f"the constraint {shown(constraint)}"
