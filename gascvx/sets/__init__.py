"""The nonconvex sets of a gas network, each with its convex relaxations for cvxpy."""

from gascvx.sets.base import register
from gascvx.sets.compression import Compression
from gascvx.sets.pressure import Pressure
from gascvx.sets.regulation import Regulation
from gascvx.sets.weymouth import Weymouth

__all__ = ["Compression", "Pressure", "Regulation", "Weymouth", "register"]
