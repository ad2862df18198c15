"""Our reading of affine atoms, against cvxpy's own values."""

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse as sp

from gascvx.modeling.entries import UnusualAtom, as_matrix

RANDOM = np.random.default_rng(0)
X, Y, Z, CUBE = cp.Variable((3, 4)), cp.Variable(4), cp.Variable(), cp.Variable((2, 3, 4))
A = RANDOM.normal(size=(5, 3))


def doubled(times):
    total = Y
    for _ in range(times):
        total = 0.5 * total + 0.5 * total[::-1]
    return total


EXPRESSIONS = {
    "broadcast": X + Y - 2 * Z + np.arange(3)[:, None],
    "dense from the left": A @ (X + 1),
    "sparse from the left": sp.csr_array(A * (A > 0)) @ (X - 2),
    "from the right": (X.T + 3) @ A.T,
    "sparse from the right": X @ sp.eye_array(4, k=1, format="csr"),
    "vector times matrix": np.arange(3.0) @ X,
    "matrix times vector": X @ np.arange(4.0),
    "variable vector on the left": Y @ RANDOM.normal(size=(4, 2)),
    "inner product": [1, 2, 3, 4] @ Y,
    "entrywise": cp.multiply(X + 1, np.arange(4.0)) / np.arange(1, 4)[:, None],
    "slices": X[1:, ::-2] + X[0, 1],
    "lists": X[[2, 0, 2], [1, 1, 3]],
    "mask": X[np.arange(12).reshape(3, 4) % 5 == 0],
    "sums": cp.sum(X + 1, axis=0) + cp.sum(X) + cp.sum(cp.sum(X, axis=1, keepdims=True)),
    "sums over a cube": cp.sum(CUBE, axis=(0, 2)) + cp.sum(CUBE[1], axis=-1),
    "reshape by rows": cp.reshape(X, (2, 6), order="C") - cp.reshape(X, (2, 6), order="F"),
    "stacks": cp.hstack([cp.vstack([X, Y]), np.ones((4, 1))]),
    "constant tree": (cp.Constant(A) @ np.ones((3, 3))) @ X,
    "recurrence": doubled(12),
}


@pytest.mark.parametrize("expression", EXPRESSIONS.values(), ids=EXPRESSIONS)
def test_the_matrix_gives_cvxpys_value(expression):
    matrix, offset, starts = as_matrix([Z + 1, expression])
    point = np.random.default_rng(1).normal(size=matrix.shape[1])
    for variable in expression.variables():
        at = starts[variable.id]
        variable.value = point[at : at + variable.size].reshape(variable.shape, order="F")
    assert (matrix @ point + offset)[1:] == pytest.approx(np.ravel(expression.value, order="F"))


@pytest.mark.parametrize("expression", [cp.trace(X[:, :3]), cp.Parameter(value=2.0) * Z])
def test_other_atoms_are_left_to_cvxpy(expression):
    with pytest.raises(UnusualAtom):
        as_matrix([expression])
