"""From a guess to a feasible point: fix its binaries, reduce what is left, and run IPOPT."""

import time

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.presolve import presolve
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible
from gascvx.solvers.ipopt import LocalSolver

# In a scaled program, whose columns span about 64, this is below 1e-8 of their range.
TOLERANCE = 5e-7


def polish(
    program: Program, guess: Floats, deadline: float, iterations: int = 300, tolerance: float = 1e-8
) -> Floats | None:
    """A local optimum with the guess's binaries, or None if IPOPT reaches no feasible point."""
    try:
        reduction = presolve(program.fixed(program.binary, np.round(guess[program.binary])))
    except Infeasible:
        return None
    point = reduction.project(guess)
    if reduction.program.width:
        solver = LocalSolver(
            reduction.program, deadline - time.monotonic(), iterations, tol=tolerance
        )
        point = solver.solve(point)
    point = reduction.expand(point)
    return point if program.violation(point) <= TOLERANCE else None
