"""The nonconvex sets, each with its convex relaxations for cvxpy."""

from gascvx.sets.base import register
from gascvx.sets.compression import Compression
from gascvx.sets.piston import Piston
from gascvx.sets.power import Power, SignedSquare
from gascvx.sets.pressure import Pressure
from gascvx.sets.product import Product
from gascvx.sets.regulation import Regulation
from gascvx.sets.turbo import Turbo
from gascvx.sets.weymouth import Weymouth

__all__ = [
    "Compression",
    "Piston",
    "Power",
    "Pressure",
    "Product",
    "Regulation",
    "SignedSquare",
    "Turbo",
    "Weymouth",
    "register",
]
