"""Small conic problems with optima worked out by hand. Every solver gets all that it can take."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from gascvx.modeling.conic import compile_conic
from gascvx.modeling.model import Model


class Convex:
    """A set whose relaxation is whatever the test writes."""

    def __init__(self, write):
        self.write = write

    def relax(self, *arguments, form="only", integer=True):
        return self.write(*arguments)


@dataclass
class Problem:
    model: Model
    optimum: float  # inf if there is no point
    variable: cp.Variable | None = None
    at: list | None = None  # the variable's value at the optimum

    def compile(self, integer=True):
        return compile_conic(self.model, {}, integer=integer)


def linear():
    model = Model()
    x = model.variable(2, 0, 10)
    model.add(x[0] + 2 * x[1] <= 4, 3 * x[0] + x[1] <= 6)
    model.minimize(100 - x[0] - x[1])
    return Problem(model, 97.2, x, [1.6, 1.2])


def knapsack():
    model = Model()
    take = model.variable(4, binary=True)
    model.add(np.array([5, 7, 4, 3]) @ take <= 14)
    model.minimize(-7 - np.array([8, 11, 6, 4]) @ take)
    return Problem(model, -28, take, [0, 1, 1, 1])


def disc():
    model = Model()
    x = model.variable(2)
    model.add_in(Convex(lambda x: [cp.norm(x - 1) <= 5]), x)
    model.minimize(3 * x[0] + 4 * x[1] + 2)
    return Problem(model, -16, x, [-2, -3])


def long_norm():
    model = Model()
    x = model.variable(4, -10, 10)
    model.add_in(Convex(lambda x: [cp.norm(x) <= 2]), x)
    model.minimize(np.array([1, 2, 2, 4]) @ x)
    return Problem(model, -10, x, [-0.4, -0.8, -0.8, -1.6])


def unbounded_epigraph():
    model = Model()
    x, square = model.variable(), model.variable()
    model.add_in(Convex(lambda x, square: [cp.square(x) <= square]), x, square)
    model.minimize(square - 6 * x)
    return Problem(model, -9, x, 3)


def root():
    """max x^(1/4) − x/32 is at x = 16."""
    model = Model()
    x, z = model.variable((), 0, 100), model.variable()
    model.add_in(Convex(lambda x, z: [cp.PowCone3D(x, cp.Constant(1.0), z, 0.25)]), x, z)
    model.minimize(x / 32 - z)
    return Problem(model, -1.5, z, 2)


def _plants(cone):
    """Plants with a fixed cost and a convex running cost share a load of 6."""
    model = Model()
    on, load, cost = model.variable(3, binary=True), model.variable(3, 0, 6), model.variable(3, 0)
    model.add(cp.sum(load) == 6, load <= 6 * on)
    model.add_in(Convex(cone), cost, on, load)
    return model, on, cost


def quadratic_plants():
    """One, two or three plants cost 36 + 7, 18 + 15 or 12 + 24."""
    model, on, cost = _plants(lambda c, on, f: [cp.SOC(c + on, cp.vstack([2 * f, c - on]))])
    model.minimize(cp.sum(cost) + np.array([9, 7, 8]) @ on + 1000)
    return Problem(model, 1033, on, [0, 1, 1])


def cubic_plants():
    """One, two or three plants cost 216 + 35, 54 + 75 or 24 + 120."""
    model, on, cost = _plants(lambda c, on, f: [cp.PowCone3D(c, on, f, 1 / 3)])
    model.minimize(cp.sum(cost) + np.array([35, 45, 40]) @ on)
    return Problem(model, 129, on, [1, 0, 1])


def both_cones():
    """x ≤ 3 if we pay 0.1, else x ≤ 1; y ≤ 4 by the disc at x = 3; z ≤ y^0.3 is worth little."""
    model = Model()
    pay, x, y, z = model.variable(binary=True), *(model.variable((), 0, 9) for _ in range(3))
    model.add(x <= 1 + 2 * pay)
    shape = Convex(
        lambda x, y, z: [cp.norm(cp.hstack([x, y])) <= 5, cp.PowCone3D(y, cp.Constant(1.0), z, 0.3)]
    )
    model.add_in(shape, x, y, z)
    model.minimize(0.1 * pay - x - z)
    return Problem(model, 0.1 - 3 - 4**0.3, x, 3)


def no_corner_in_the_ball():
    model = Model()
    x = model.variable(3, binary=True)
    model.add_in(Convex(lambda x: [cp.norm(x - 0.5) <= 0.8]), x)
    model.minimize(cp.sum(x))
    return Problem(model, np.inf)


def plane_misses_the_disc():
    model = Model()
    x = model.variable(2, -1, 1)
    model.add(cp.sum(x) >= 1.5)
    model.add_in(Convex(lambda x: [cp.norm(x) <= 1]), x)
    model.minimize(x[0])
    return Problem(model, np.inf)


def odd_sum():
    model = Model()
    x = model.variable(5, binary=True)
    model.add(2 * cp.sum(x) == 5)
    model.minimize(x[0])
    return Problem(model, np.inf)


def all_fixed():
    model = Model()
    x = model.variable(2, 0, 5)
    model.add(x[0] == 2, x[1] == x[0] + 1)
    model.minimize(cp.sum(x) + 1)
    return Problem(model, 6, x, [2, 3])


BANK = [
    linear,
    knapsack,
    disc,
    long_norm,
    unbounded_epigraph,
    root,
    quadratic_plants,
    cubic_plants,
    both_cones,
    no_corner_in_the_ball,
    plane_misses_the_disc,
    odd_sum,
    all_fixed,
]


def market_split(rows=5, columns=40):
    """Cornuéjols and Dawande's problem, which no branch and bound ends soon. Its bound is 7."""
    weights = np.random.default_rng(0).integers(0, 100, (rows, columns))
    model = Model()
    x, miss = model.variable(columns, binary=True), model.variable((), 0, 1e4)
    target = weights.sum(axis=1) // 2
    model.add_in(Convex(lambda miss: [cp.norm(weights @ x - target) <= miss]), miss)
    model.minimize(miss + 7)
    return model
