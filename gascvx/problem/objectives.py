"""The three objectives: the paper's g1, g2 and g3, each plus the price of any shortage.

Each takes a block, and the model that gets the variables and rows which the objective needs.
"""

from collections.abc import Callable

import cvxpy as cp
import numpy as np

from gascvx.errors import InputError
from gascvx.modeling.model import Model
from gascvx.network.instance import Floats
from gascvx.problem.timeline import delay
from gascvx.problem.topology import incidence
from gascvx.problem.variables import NetworkVariables

_PAPER_NAMES = {"g1": "cost", "g2": "boost", "g3": "fuel"}


def canonical_objective(name: str) -> str:
    if isinstance(name, str) and (name in OBJECTIVES or name in _PAPER_NAMES):
        return _PAPER_NAMES.get(name, name)
    raise InputError(f"unknown objective {name!r}: choose cost (g1), boost (g2) or fuel (g3)")


def fuel(block: NetworkVariables, model: Model) -> cp.Expression:
    """What the fuel and any electric power cost."""
    units = block.instance.compressors
    total = _hourly(block, units.period_fuel_price, block.fuel) + _short(block)
    if block.electricity is not None:
        total += _hourly(block, units.power_price, block.electricity)
    return total


def cost(block: NetworkVariables, model: Model) -> cp.Expression:
    """Fuel, start-ups, withdrawals, and the gas that is bought and sold."""
    instance, units = block.instance, block.instance.compressors
    per_start = incidence(units.active, len(instance.active.arc)) @ units.startup_cost
    withdrawals = _hourly(block, instance.stores.withdrawal_cost[:, None], block.withdrawal)
    supplies = _hourly(block, instance.nodes.price, block.supply)
    return fuel(block, model) + _priced(per_start, block.start) + withdrawals + supplies


def boost(block: NetworkVariables, model: Model) -> cp.Expression:
    """γ₁ |d_t| + γ₂ |d_t − d_(t−1)|, with d = π_i − π_j across each compressor."""
    instance, units = block.instance, block.instance.compressors
    if not len(units.active):
        return _short(block)
    inlet, outlet = block.ends(instance.compressor_arcs)
    reach = float(instance.nodes.pressure_max.max()) ** 2
    lift = model.variable(inlet.shape, -reach, reach, name="boost")
    model.add(lift == outlet - inlet)
    total = _priced(units.boost_price, _size(model, lift, reach))
    if block.periods > 1:
        change = (lift - lift @ delay(block.periods, 1))[:, 1:]
        size = _size(model, change, 2 * reach)
        model.ramps.append((lift, size))
        total += _priced(units.ramp_price, size)
    return total + _short(block)


def _short(block: NetworkVariables) -> cp.Expression:
    nodes = block.instance.nodes
    return _hourly(block, nodes.shortage_price[nodes.can_go_short], block.shortage)


def _size(model: Model, values: cp.Expression, reach: float) -> cp.Variable:
    """A variable that is |values| at the optimum."""
    size = model.variable(values.shape, 0.0, reach)
    model.add(size >= values, size >= -values)
    return size


def _hourly(block: NetworkVariables, price: Floats, rate: cp.Expression) -> cp.Expression:
    """The sum of price · rate · hours."""
    if not np.any(price):
        return cp.Constant(0.0)
    return cp.sum(cp.multiply(price * block.instance.period_hours, rate))


def _priced(price: Floats, amount: cp.Expression) -> cp.Expression:
    if not np.any(price):
        return cp.Constant(0.0)
    return cp.sum(price @ amount)


OBJECTIVES: dict[str, Callable[[NetworkVariables, Model], cp.Expression]] = {
    "cost": cost,
    "boost": boost,
    "fuel": fuel,
}
