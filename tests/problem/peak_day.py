"""A two-period line whose only real decision is how much the store gives at the peak.

So every optimum on it is one of a function of one variable, written here with no solver.
"""

import numpy as np

import gascvx as gx
from tests.networks import line_network

FUEL_PRICE, STARTUP, WITHDRAWAL_PRICE = 486.9, 5618, 20


def case():
    store = {"id": "tank", "node": "town", "size": 200, "initial": 100}
    store |= {"injection_rate": 100, "withdrawal_rate": 100, "withdrawal_cost": WITHDRAWAL_PRICE}
    study = {"periods": 2, "profile": [0.5, 1.5], "entries": "constant", "stores": [store]}
    return gx.Case(line_network(), {"well": (0, 400), "town": -200}, study)


def fuel(withdrawn):
    """By period, with the well at its highest pressure and the town at its lowest."""
    flow = np.array([100 + withdrawn, 300 - withdrawn])
    return 0.04 * ((np.sqrt(55**2 + 0.01 * flow**2) / 50) ** 0.228 - 1) * flow


def cost(withdrawn):
    return FUEL_PRICE * fuel(withdrawn).sum(axis=0) + STARTUP + WITHDRAWAL_PRICE * withdrawn
