"""HiGHS as a heuristic: a good point of a linear program with binaries, and no claim about it."""

import time

import highspy
import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.highs_model import highs_model, run
from gascvx.modeling.program import Program


def solve_milp(linear: Program, start: Floats, deadline: float, gap: float) -> Floats | None:
    """The start need not be feasible."""
    highs = highs_model(linear)
    highs.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.01))
    highs.setOptionValue("mip_rel_gap", gap)
    if linear.binary.any():
        solution = highspy.HighsSolution()
        solution.col_value = start
        highs.setSolution(solution)
    run(highs)
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    return np.array(highs.getSolution().col_value)
