"""The value of a cvxpy expression at given values, which leaves its variables untouched."""

from collections.abc import Mapping
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.atoms.elementwise.power import Power
from cvxpy.atoms.geo_mean import GeoMean
from cvxpy.atoms.pnorm import Pnorm
from cvxpy.expressions.leaf import Leaf

from gascvx.errors import InputError
from gascvx.modeling.affine import Floats

TOLERANCE = 1e-6  # on a constraint, of the larger of 1 and its largest term


def evaluate(expression: cp.Expression, values: Mapping[int, Floats]) -> Floats:
    """An array of the expression's shape, from values by variable id. NaN outside its domain."""
    with np.errstate(all="ignore"):
        return _dense(_value(expression, values, {}), expression.shape)


def exact_atom(atom: Any) -> Any:
    """The same atom with its exponents as the user gave them."""
    if isinstance(atom, Power):
        return Power(atom.args[0], float(atom.p.value))
    if isinstance(atom, Pnorm):
        return Pnorm(atom.args[0], float(atom.original_p), atom.axis, atom.keepdims)
    if isinstance(atom, GeoMean):
        weights = np.zeros(len(atom._keep))
        weights[atom._keep] = atom.p
        return GeoMean(atom.args[0], weights, axis=atom.axis, keepdims=atom.keepdims)
    return atom


def unsigned_arguments(atom: cp.Expression) -> list[cp.Expression]:
    """The arguments that cvxpy's rules keep at 0 or above."""
    if isinstance(atom, Power):
        p = float(atom.p.value)
        return [] if p in (0, 1) or (p > 0 and p % 2 == 0) else atom.args[:1]
    if isinstance(atom, GeoMean) or (isinstance(atom, Pnorm) and atom.p < 1):
        return atom.args[:1]
    return atom.args[1:] if isinstance(atom, cp.quad_over_lin) else []


def _value(node: cp.Expression, values: Mapping[int, Floats], known: dict[int, Any]) -> Any:
    if isinstance(node, cp.Variable):
        if node.id not in values:
            raise InputError(f"the variable {node.name()} is not of this model")
        return np.asarray(values[node.id], dtype=float)
    if isinstance(node, Leaf):
        if node.value is None:
            raise InputError(f"the parameter {node.name()} has no value")
        return node.value
    if not node.size:
        return np.zeros(node.shape)
    if id(node) not in known:
        known[id(node)] = _applied(node, [_value(part, values, known) for part in node.args])
    return known[id(node)]


def _applied(atom: Any, parts: list[Any]) -> Any:
    """A root of a rounding error below 0 is 0, and exponents are not rounded."""
    if isinstance(atom, Power | GeoMean | Pnorm) and unsigned_arguments(atom):
        base = _dense(parts[0], atom.args[0].shape)
        parts = [np.where((base < 0) & (base >= -TOLERANCE), 0.0, base)]
    value = exact_atom(atom).numeric(parts)
    return value if np.shape(value) == atom.shape else _dense(value, atom.shape)


def _dense(value: Any, shape: tuple[int, ...]) -> Floats:
    return np.array(value.toarray() if sp.issparse(value) else value, dtype=float).reshape(shape)
