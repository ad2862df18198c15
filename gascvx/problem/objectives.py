"""The three objectives: the paper's g1, g2 and g3."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import cvxpy as cp
import numpy as np

from gascvx.errors import InputError
from gascvx.network.instance import Floats
from gascvx.problem.timeline import delay
from gascvx.problem.topology import incidence

if TYPE_CHECKING:
    from gascvx.problem.gas_model import GasModel

_PAPER_NAMES = {"g1": "cost", "g2": "boost", "g3": "fuel"}


def canonical_objective(name: str) -> str:
    if name in OBJECTIVES or name in _PAPER_NAMES:
        return _PAPER_NAMES.get(name, name)
    raise InputError(f"unknown objective {name!r}: choose cost (g1), boost (g2) or fuel (g3)")


def fuel(model: "GasModel") -> cp.Expression:
    """What the fuel costs."""
    return _priced(model.instance.hours * model.instance.compressors.fuel_price, model.fuel)


def cost(model: "GasModel") -> cp.Expression:
    """Fuel, start-ups and withdrawals."""
    instance, units = model.instance, model.instance.compressors
    per_start = incidence(units.active, len(instance.active.arc)) @ units.startup_cost
    withdrawals = _priced(instance.hours * instance.stores.withdrawal_cost, model.withdrawal)
    return fuel(model) + _priced(per_start, model.start) + withdrawals


def boost(model: "GasModel") -> cp.Expression:
    """γ₁ |d_t| + γ₂ |d_t − d_(t−1)|, with d = π_i − π_j across each compressor."""
    instance, units = model.instance, model.instance.compressors
    if not len(units.active):
        return cp.Constant(0.0)
    inlet, outlet = model.ends(instance.compressor_arcs)
    reach = float(instance.nodes.pressure_max.max()) ** 2
    lift = model.variable(inlet.shape, -reach, reach, name="boost")
    model.add(lift == outlet - inlet)
    total = _priced(units.boost_price, _size(model, lift, reach))
    if model.periods > 1:
        change = (lift - lift @ delay(model.periods, 1))[:, 1:]
        model.ramps = lift, _size(model, change, 2 * reach)
        total += _priced(units.ramp_price, model.ramps[1])
    return total


def _size(model: "GasModel", values: cp.Expression, reach: float) -> cp.Variable:
    """A variable that is |values| at the optimum."""
    size = model.variable(values.shape, 0.0, reach)
    model.add(size >= values, size >= -values)
    return size


def _priced(price: Floats, amount: cp.Expression) -> cp.Expression:
    if not np.any(price):
        return cp.Constant(0.0)
    return cp.sum(price @ amount)


OBJECTIVES: dict[str, Callable[["GasModel"], cp.Expression]] = {
    "cost": cost,
    "boost": boost,
    "fuel": fuel,
}
