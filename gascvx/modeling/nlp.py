"""Program at fixed binaries → the functions that IPOPT needs, in CasADi."""

from dataclasses import dataclass

import casadi
import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from gascvx.modeling.affine import Affine, Floats
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows


@dataclass(frozen=True)
class Nlp:
    """Minimise cost @ x, with the cost as CasADi's parameter, for lower ≤ g(x) ≤ upper."""

    functions: dict[str, casadi.MX]
    lower: Floats
    upper: Floats


def compile_nlp(program: Program) -> Nlp:
    """The program must be presolved, with no binary left."""
    rows = _independent(program.rows[~program.rows.implied])
    x, cost = casadi.MX.sym("x", program.width), casadi.MX.sym("cost", program.width)

    def times(matrix: sp.csr_array) -> casadi.MX:
        columns = sp.csc_array(matrix)
        pattern = casadi.Sparsity(*columns.shape, columns.indptr.tolist(), columns.indices.tolist())
        return casadi.densify(casadi.mtimes(casadi.DM(pattern, columns.data), x))

    def value(operand: Affine) -> casadi.MX:
        return x[np.maximum(operand.column, 0).tolist()] * operand.scale + operand.offset

    constraints = [times(rows.matrix)]
    for term in program.terms:
        result, *inputs = map(value, term.operands)
        constraints.append((result - term.evaluate(inputs, casadi)) / term.unit)
    zeros = np.zeros(sum(map(len, program.terms)))
    functions = {"x": x, "p": cost, "f": casadi.dot(cost, x), "g": casadi.vertcat(*constraints)}
    return Nlp(functions, np.append(rows.lower, zeros), np.append(rows.upper, zeros))


def _independent(rows: Rows) -> Rows:
    """Without the equations that others imply, such as one balance in each connected part."""
    equations = np.flatnonzero(rows.lower == rows.upper)
    if not len(equations):
        return rows
    matrix = rows.matrix[equations]
    gram = sp.csc_array(matrix @ matrix.T + 1e-14 * sp.eye_array(len(equations)))
    # With no pivoting this is Cholesky's method, whose pivot all but vanishes at a dependent row.
    factors = splu(gram, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    dependent = np.abs(factors.U.diagonal())[factors.perm_c] < 1e-10
    return rows[np.setdiff1d(np.arange(len(rows)), equations[dependent])]
