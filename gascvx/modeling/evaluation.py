"""The value of a cvxpy expression at given values, which leaves its variables untouched."""

from collections.abc import Mapping
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.expressions.leaf import Leaf

from gascvx.errors import InputError
from gascvx.modeling.affine import Floats


def evaluate(expression: cp.Expression, values: Mapping[int, Floats]) -> Floats:
    """An array of the expression's shape, from values by variable id. NaN outside its domain."""
    with np.errstate(all="ignore"):
        return _dense(_value(expression, values, {}), expression.shape)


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
        known[id(node)] = node.numeric([_value(part, values, known) for part in node.args])
    return known[id(node)]


def _dense(value: Any, shape: tuple[int, ...]) -> Floats:
    return np.array(value.toarray() if sp.issparse(value) else value, dtype=float).reshape(shape)
