"""Clarabel on a convex quadratic program. Its answers guide a search, and prove nothing."""

import clarabel
import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats
from gascvx.modeling.rows import Rows


def solve_quadratic(linear: Floats, curvature: Floats, rows: Rows) -> tuple[Floats, Floats] | None:
    """Minimise linear · x + ½ curvature · x².

    Returns x, and multipliers y for which the objective's gradient is −rows.matrix.T @ y.
    """
    equal = rows.lower == rows.upper
    kinds = equal, ~equal & (rows.upper < np.inf), ~equal & (rows.lower > -np.inf)
    equations, capped, floored = (rows[chosen] for chosen in kinds)
    size = max(float(np.abs(linear).max()), 1e-9)
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    solution = clarabel.DefaultSolver(
        sp.diags_array(curvature / size, format="csc"),
        linear / size,
        sp.vstack([equations.matrix, capped.matrix, -floored.matrix], format="csc"),
        np.concatenate([equations.upper, capped.upper, -floored.lower]),
        [clarabel.ZeroConeT(len(equations)), clarabel.NonnegativeConeT(len(capped) + len(floored))],
        settings,
    ).solve()
    if "Solved" not in str(solution.status):
        return None
    duals = size * np.array(solution.z)
    duals[len(equations) + len(capped) :] *= -1
    order = np.concatenate([np.flatnonzero(chosen) for chosen in kinds])
    return np.array(solution.x), np.bincount(order, duals, len(rows)).astype(float)
