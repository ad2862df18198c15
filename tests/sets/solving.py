"""Small questions to put to a relaxation."""

import cvxpy as cp
import numpy as np


def extreme(one_set, point, sense=cp.Minimize, **options):
    """The least or greatest value of the coordinate given as None; infinite if there is none."""
    free = cp.Variable()
    arguments = [free if value is None else value for value in point]
    return cp.Problem(sense(free), one_set.relax(*arguments, **options)).solve(solver=cp.CLARABEL)


def admits(one_set, point, **options):
    """Whether the relaxation holds all these points at once, to 1e-6 of each coordinate's size."""
    errors = [cp.Variable(np.shape(value)) for value in point]
    sizes = [max(np.abs(value).max(), 1.0) for value in point]
    arguments = [value + size * e for value, size, e in zip(point, sizes, errors, strict=True)]
    worst = cp.max(cp.hstack([cp.max(cp.abs(error)) for error in errors]))
    problem = cp.Problem(cp.Minimize(worst), one_set.relax(*arguments, **options))
    return problem.solve(solver=cp.CLARABEL) < 1e-6


def counts(one_set, arguments, **options):
    """The binaries and the cones of a relaxation."""
    variables = [cp.Variable(one_set.shape) for _ in range(arguments)]
    constraints = one_set.relax(*variables, integer=True, **options)
    made = cp.Problem(cp.Minimize(0), constraints).variables()
    binaries = sum(variable.size for variable in made if variable.attributes["boolean"])
    cones = [entry for entry in constraints if isinstance(entry, cp.SOC | cp.PowCone3D)]
    return binaries, sum(entry.num_cones() for entry in cones)
