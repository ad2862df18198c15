"""Libraries load parts of themselves on first use. Done once here, no forked stage repeats it."""

import cvxpy as cp

from gascvx.solvers import ipopt


def warm_up() -> None:
    ipopt.preload()
    x = cp.Variable(2)
    cp.Problem(cp.Minimize(0), [cp.hstack([x, x]) == 1]).get_problem_data(cp.CLARABEL)
