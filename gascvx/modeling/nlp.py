"""Program at fixed binaries → the functions that IPOPT needs, in CasADi."""

from collections.abc import Callable
from dataclasses import dataclass

import casadi
import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

from gascvx.modeling.affine import Affine, Floats
from gascvx.modeling.cone_term import Cone
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows

_TINY = 1e-30  # IPOPT keeps a cone's x and y above 0, but rounding or presolve may not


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

    equations, limits = [], []
    for term in program.terms:
        if isinstance(term, Cone):
            limits += _cone_rows(term, value)
        else:
            result, *inputs = map(value, term.operands)
            equations.append((result - term.evaluate(inputs, casadi)) / term.unit)
    zero, at_most = (np.zeros(sum(one.numel() for one in part)) for part in (equations, limits))
    g = casadi.vertcat(times(rows.matrix), *equations, *limits)
    return Nlp(
        {"x": x, "p": cost, "f": casadi.dot(cost, x), "g": g},
        np.concatenate([rows.lower, zero, at_most - np.inf]),
        np.concatenate([rows.upper, zero, at_most]),
    )


def _cone_rows(cones: Cone, value: Callable[[Affine], casadi.MX]) -> list[casadi.MX]:
    """Convex functions that are at most 0 on the cones, and smooth inside the bounds."""
    quadratic, rows = cones.parameter == 0.5, []
    first = cones.operands[1]
    by_first = first.is_constant & (first.offset > 0)
    for chosen, free, divisor in ((by_first, 2, 1), (~by_first, 1, 2)):
        if len(part := cones[quadratic & chosen]):
            z, x, y = part.operands[0], part.operands[free], part.operands[divisor]
            unit = np.where(x.is_constant, 1.0, np.abs(x.scale))
            rows.append((value(z) ** 2 / casadi.fmax(value(y), _TINY) - value(x)) / unit)
    if len(part := cones[cones.parameter != 0.5]):
        z, x, y = map(value, part.operands)
        mean = part.evaluate([casadi.fmax(one, _TINY) for one in (x, y)], casadi)
        rows += [(z - mean) / part.unit, (-z - mean) / part.unit]
    return rows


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
