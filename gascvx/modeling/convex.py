"""DCP expressions and constraints → helper variables, linear rows and cones of three entries.

cvxpy's own rewriting of each atom does the work, but always with the exact exponent, which cvxpy
would round. A long cone is cut into short ones, which planes approximate far better.
"""

from typing import Any, NamedTuple

import cvxpy as cp
import numpy as np
from cvxpy.atoms.affine.affine_atom import AffAtom
from cvxpy.constraints import SOC, Equality, Inequality, NonNeg, NonPos, PowCone3D, PowConeND, Zero
from cvxpy.expressions.leaf import Leaf
from cvxpy.reductions.dcp2cone.canonicalizers import CANON_METHODS

from gascvx.errors import InputError
from gascvx.modeling.affine import Floats
from gascvx.modeling.evaluation import exact_atom, unsigned_arguments

_SUPPORTED = {
    *("abs", "cummax", "cumsum", "dotsort", "max", "maximum", "min", "minimum", "sum_largest"),
    *("norm1", "norm_inf", "huber", "quad_over_lin", "QuadForm", "Power", "Pnorm", "GeoMean"),
}
_ONLY = "only linear, second-order and power cones are supported"


class Triple(NamedTuple):
    """|z| ≤ x^exponent y^(1 − exponent), for vectors of one length."""

    z: cp.Expression
    x: cp.Expression
    y: cp.Expression
    exponent: Floats


class Expansion:
    """What the expressions and constraints given to it need beside their affine stand-ins."""

    def __init__(self) -> None:
        self.helpers: list[cp.Variable] = []
        self.rows: list[cp.Constraint] = []  # written with == or <=
        self.cones: list[Triple] = []
        self.domain: list[cp.Expression] = []  # the atoms have a value where these are ≥ 0
        self._done: dict[int, tuple[cp.Expression, cp.Expression]] = {}

    def expression(self, node: cp.Expression) -> cp.Expression:
        """An affine stand-in. It is the node itself if that needs nothing."""
        if isinstance(node, Leaf):
            return node
        if id(node) not in self._done:
            self._done[id(node)] = node, self._rewritten(node)
        return self._done[id(node)][1]

    def constraint(self, constraint: cp.Constraint) -> cp.Constraint | None:
        """A stand-in written with == or <=; none for a cone, which goes to `cones` whole."""
        if isinstance(constraint, Equality | Zero):
            expression = self.expression(constraint.expr)
            return constraint if _is_as_given(constraint, expression) else expression == 0
        if isinstance(constraint, Inequality | NonPos):
            expression = self.expression(constraint.expr)
            return constraint if _is_as_given(constraint, expression) else expression <= 0
        if isinstance(constraint, NonNeg):
            return self.expression(constraint.expr) >= 0
        if not isinstance(constraint, SOC | PowCone3D | PowConeND):
            raise InputError(f"it is a {type(constraint).__name__} constraint, and {_ONLY}")
        parts = [self.expression(part) for part in constraint.args]
        if isinstance(constraint, PowCone3D):
            self._cone(parts[2], parts[0], parts[1], np.ravel(constraint.alpha.value, order="F"))
        elif isinstance(constraint, SOC):
            self._norm(_by_column(parts[1], constraint.axis), _flat(parts[0]))
        else:
            weights = _by_column(constraint.alpha, constraint.axis).value
            self._mean(_by_column(parts[0], constraint.axis), weights, _flat(parts[1]))
        return None

    def _rewritten(self, node: cp.Expression) -> cp.Expression:
        name = type(node).__name__.removesuffix("Approx")
        if name in ("real", "imag"):
            raise InputError(f"it uses the atom {name}, and all numbers here are real")
        if name not in _SUPPORTED and isinstance(node, AffAtom):
            parts = [self.expression(part) for part in node.args]
            same = all(new is old for new, old in zip(parts, node.args, strict=True))
            return node if same else node.copy(parts)
        if not node.size:
            return cp.Constant(np.zeros(node.shape))
        if not node.variables():
            return node
        if name not in _SUPPORTED:
            raise InputError(f"it uses the atom {name}, and {_ONLY}")
        if not (node.is_atom_convex() or node.is_atom_concave()):
            raise InputError(f"its atom {name} is neither convex nor concave")
        parts, atom = [self.expression(part) for part in node.args], exact_atom(node)
        self.domain += unsigned_arguments(atom)
        value, constraints = CANON_METHODS[type(atom)](atom, parts)
        plain = self._adopted([value, *constraints], parts)
        for constraint in constraints:
            if (row := self.constraint(constraint.tree_copy(plain))) is not None:
                self.rows.append(row)
        value = self.expression(value.tree_copy(plain))
        return value if value.shape == node.shape else cp.reshape(value, node.shape, order="F")

    def _adopted(self, made: list[Any], parts: list[cp.Expression]) -> dict[int, cp.Expression]:
        """A variable with no attribute for each that cvxpy made."""
        given = {one.id for part in parts for one in part.variables()}
        plain: dict[int, cp.Expression] = {}
        for variable in (one for thing in made for one in thing.variables()):
            if variable.id not in given and id(variable) not in plain:
                plain[id(variable)] = helper = self._helper(variable.shape)
                if variable.is_nonneg():
                    self.rows.append(helper >= 0)
        return plain

    def _helper(self, shape: tuple[int, ...]) -> cp.Variable:
        self.helpers.append(cp.Variable(shape))
        return self.helpers[-1]

    def _cone(self, z: Any, x: Any, y: Any, exponent: Floats | float) -> None:
        if z.size:
            self.cones.append(Triple(_flat(z), _flat(x), _flat(y), np.zeros(z.size) + exponent))

    def _norm(self, entries: cp.Expression, limit: cp.Expression) -> None:
        """‖(u, v)‖ ≤ t for each column, as vᵢ² ≤ (t + u) sᵢ with Σ sᵢ ≤ t − u.

        cvxpy writes a square with u first, and t + u is then a constant.
        """
        first, count = entries[0], entries.shape[0] - 1
        if count == 0:
            self.rows += [first <= limit, -first <= limit]
        elif count == 1:
            self._cone(entries[1], limit - first, limit + first, 0.5)
        else:
            shares = self._helper((count, limit.size))
            self.rows.append(cp.sum(shares, axis=0) <= limit - first)
            repeated = np.ones((count, 1)) @ cp.reshape(limit + first, (1, limit.size), order="F")
            self._cone(entries[1:], shares, repeated, 0.5)

    def _mean(self, entries: cp.Expression, weights: Floats, limit: cp.Expression) -> None:
        """|limit| ≤ each column's weighted geometric mean, taken two entries at a time."""
        mean, totals = entries[0], np.cumsum(weights, axis=0)
        for k in range(1, len(totals)):
            result = limit if k == len(totals) - 1 else self._helper(limit.shape)
            self._cone(result, mean, entries[k], totals[k - 1] / totals[k])
            mean = result


def _is_as_given(constraint: cp.Constraint, expression: cp.Expression) -> bool:
    return expression is constraint.expr and isinstance(constraint, Equality | Inequality)


def _flat(expression: cp.Expression) -> cp.Expression:
    return expression if expression.ndim == 1 else cp.vec(expression, order="F")


def _by_column(entries: cp.Expression, axis: int) -> cp.Expression:
    if entries.ndim < 2:
        return cp.reshape(entries, (entries.size, 1), order="F")
    return entries.T if axis == 1 else entries
