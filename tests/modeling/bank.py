"""Small nonconvex problems with known optima. Each function returns a model and its optimum."""

import cvxpy as cp
import numpy as np

import gascvx as gx
from gascvx import sets


def pooling(demand=100, price=16):
    """Haverly's pooling problem. Its three published cases earn 400, 600 and 750."""
    model = gx.Model()
    crude, quality = model.variable(2, 0, 800), model.variable(lower=1, upper=3)
    pooled, direct = model.variable(2, 0), model.variable(2, 0)
    sulphur, sold = model.product(quality, pooled), pooled + direct
    model.add(cp.sum(crude) == cp.sum(pooled), crude @ [3, 1] == cp.sum(sulphur))
    model.add(sold <= [demand, 200], sulphur + 2 * direct <= cp.multiply([2.5, 1.5], sold))
    model.maximize(sold @ [9, 15] - crude @ [6, price] - 10 * cp.sum(direct))
    return model, 400


def pooling_with_more_demand():
    return pooling(demand=600)[0], 600


def pooling_with_cheaper_crude():
    return pooling(price=13)[0], 750


def concave_knapsack():
    """The best vertex is (1, 1, 0, 1, 0)."""
    model = gx.Model()
    x = model.variable(5, 0, 1)
    model.add(x @ [20, 12, 11, 7, 4] <= 40)
    model.minimize(x @ [42, 44, 45, 47, 47.5] - 50 * cp.sum(model.product(x, x)))
    return model, -17


def economies_of_scale():
    """A concave cost is least at a vertex: here the second plant is full and the third unbuilt."""
    model = gx.Model()
    size = model.variable(3, 0, [50, 70, 90])
    model.add(cp.sum(size) == 100)
    model.minimize(model.power(size, 0.6) @ [10, 11, 14])
    return model, 10 * 30**0.6 + 11 * 70**0.6


def process_choice():
    """Kocis and Grossmann's problem. The binaries (0, 1, 1) settle both x."""
    model = gx.Model()
    x, y = model.variable(2, 0), model.variable(3, binary=True)
    model.add(model.power(x, [2, 1.5]) + cp.multiply([1, 1.5], y[:2]) == [1.25, 3])
    model.add(x[0] + y[0] <= 1.6, 1.333 * x[1] + y[1] <= 3, y[2] <= y[0] + y[1])
    model.minimize(x @ [2, 3] + y @ [1.5, 2, -0.5])
    return model, 2 * 1.25**0.5 + 3 * 1.5 ** (2 / 3) + 1.5


def camel():
    """The six-hump camel function, which has six local minima."""
    model = gx.Model()
    x, y = model.variable(lower=-3, upper=3), model.variable(lower=-2, upper=2)
    of_x, of_y = model.power(x, [2, 4, 6]) @ [4, -2.1, 1 / 3], model.power(y, [2, 4]) @ [-4, 4]
    model.minimize(of_x + model.product(x, y) + of_y)
    return model, -1.0316284535


def cubic_and_reciprocal():
    """x³ − 3x is lower at its end than in its dip, and y + 4/y peaks at y = −2."""
    model = gx.Model()
    x, y = model.variable(lower=-2.5, upper=3), model.variable(lower=-5, upper=-0.5)
    model.add(y <= x + 1)
    model.minimize(model.power(x, 3) - 3 * x - y - 4 * model.power(y, -1))
    return model, -8.125 + 4


def rectangle_in_an_ellipse():
    """The bounds come from the cone alone. The corner is at (3, 2) / √2."""
    model = gx.Model()
    corner = model.variable(2)
    area = 4 * model.product(corner[0], corner[1])
    model.add(cp.norm(corner / np.array([3, 2])) <= 1)
    model.maximize(area)
    return model, 12


def water_loop():
    """A pump lifts 30 through a main and round a detour with four times its resistance.

    They carry 20 and 10, so the head is 0.1 · 20², and the pump's power is head times flow.
    """
    model = gx.Model()
    flow, head = model.variable(3, -50, 50), model.variable(3, 0, 200)
    drop = cp.hstack([head[0] - head[2], head[1] - head[0], head[1] - head[2]])
    model.add(drop == cp.multiply([0.1, 0.15, 0.25], model.signed_square(flow)))
    model.add(flow[1] + flow[2] == 0, flow[0] + flow[2] >= 30)
    model.minimize(model.product(head[0], flow[0] - flow[1]))
    return model, 40 * 30


def gas_loop():
    """A compressor feeds two pipes that carry 200 and 100, so it lifts 2500 to 3025 + 400."""
    model = gx.Model()
    flow, lifted = model.variable(2, -400, 400), model.variable(lower=1600, upper=6400)
    fuel, on = model.variable(lower=0), model.variable(binary=True)
    well, town = model.variable(lower=1600, upper=2500), model.variable(lower=3025, upper=6400)
    box = {"flow": (-400, 400), "inlet": (1600, 6400), "outlet": (1600, 6400)}
    model.add_in(sets.Compression(0.04, 0.114, (1.1, 2.56), **box), 300, well, lifted, fuel, on)
    model.add_in(sets.Weymouth([0.01, 0.04], **box), flow, lifted * np.ones(2), town * np.ones(2))
    model.add(cp.sum(flow) == 300)
    model.minimize(fuel)
    return model, 0.04 * 300 * ((3425 / 2500) ** 0.114 - 1)


BANK = [
    pooling,
    pooling_with_more_demand,
    pooling_with_cheaper_crude,
    concave_knapsack,
    economies_of_scale,
    process_choice,
    camel,
    cubic_and_reciprocal,
    rectangle_in_an_ellipse,
    water_loop,
    gas_loop,
]
