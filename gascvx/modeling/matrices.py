"""Affine cvxpy expressions as sparse matrices."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from gascvx.errors import InputError
from gascvx.modeling.affine import Flags, Floats
from gascvx.modeling.convex import Expansion
from gascvx.modeling.entries import UnusualAtom, as_matrix


def stacked(expressions: Sequence[cp.Expression]) -> tuple[sp.csr_array, Floats, dict[int, int]]:
    """The expressions, each by columns, as matrix @ x + offset; and where each variable starts.

    They must be stand-ins from an `Expansion`, for which cvxpy adds no variable of its own.
    """
    with suppress(UnusualAtom):
        return as_matrix(expressions)
    filled = [one for one in expressions if one.size]
    marker = cp.Variable(sum(one.size for one in filled))
    whole = cp.hstack([cp.vec(one, order="F") for one in filled])
    data, _ = problem_data(cp.Minimize(0), [whole == marker], cp.CLARABEL)
    starts = dict(data["param_prob"].var_id_to_col)
    full, offset = sp.csc_array(data["A"]), -np.asarray(data["b"], dtype=float)
    if len(offset) != marker.size:
        raise InputError("the model has an atom that cannot be written as a matrix")
    first = starts.pop(marker.id)
    order = full[:, first : first + marker.size].indices
    full.data[full.indptr[first] : full.indptr[first + marker.size]] = 0.0
    full.eliminate_zeros()
    return sp.csr_array(full)[order], offset[order], starts


def problem_data(
    objective: cp.Minimize, constraints: list[cp.Constraint], solver: Any
) -> tuple[dict[str, Any], Any]:
    """cvxpy's matrices and its way back from them, with parameters at their present values."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(backend|too many subexpressions)")
        problem = cp.Problem(objective, constraints)
        try:
            data, _, inverse = problem.get_problem_data(solver, ignore_dpp=True)
        except (ValueError, cp.error.ParameterError, cp.error.DCPError) as error:
            unset = [one.name() for one in problem.parameters() if one.value is None]
            cause = f"the parameter {unset[0]} has no value" if unset else error
            raise InputError(f"the model's data cannot be used: {cause}") from error
    return data, inverse


def identical(first: cp.Expression, second: cp.Expression) -> Flags:
    """Which entries of two affine expressions of one shape are the same function."""
    shared = {one.id for one in first.variables()} & {one.id for one in second.variables()}
    if first is second or not (shared and first.size) or (first - second).parameters():
        return np.full(first.shape, first is second)
    matrix, offset, _ = stacked([Expansion().expression(first - second)])
    return ((np.diff(matrix.indptr) == 0) & (offset == 0)).reshape(first.shape, order="F")


def broadcast(expression: cp.Expression, shape: tuple[int, ...]) -> cp.Expression:
    """By index, since cp.broadcast_to makes cvxpy warn and take its slower backend."""
    if expression.shape == shape:
        return expression
    if 0 in shape:
        return cp.Constant(np.zeros(shape))
    places = np.arange(expression.size).reshape(expression.shape, order="F")
    entries = cp.vec(expression, order="F")[np.broadcast_to(places, shape).ravel(order="F")]
    return cp.reshape(entries, shape, order="F")
