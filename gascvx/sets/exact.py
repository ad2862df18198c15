"""The sets' exact equations, in the few words that `Equations` offers."""

from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import exprel

from gascvx.sets.protocol import Equations

Expression: TypeAlias = cp.Expression


def weymouth(
    pipe: Any, equations: Equations, flow: Expression, inlet: Expression, outlet: Expression
) -> None:
    """e^(−S) π_i − π_j = w (1 − e^(−S)) / S · f|f|."""
    _keep_within(equations, flow, pipe.flow)
    _keep_within(equations, inlet, pipe.inlet)
    _keep_within(equations, outlet, pipe.outlet)
    drop = equations.signed_square(flow, pipe.resistance * exprel(-pipe.slope))
    equations.add(_times(np.exp(-pipe.slope), inlet) - outlet == drop)


def regulation(
    arc: Any,
    equations: Equations,
    flow: Expression,
    inlet: Expression,
    outlet: Expression,
    forward: Expression,
    reverse: Expression,
    bypass: Expression,
) -> None:
    """At most one mode, with its rules for the flow and for the two potentials."""
    running = forward + reverse + bypass
    equations.add(running <= 1)
    equations.add(reverse <= _like(arc.reverse, flow))
    equations.add(bypass <= _like(arc.bypass, flow))
    _keep_within(equations, inlet, arc.inlet)
    _keep_within(equations, outlet, arc.outlet)
    _keep_within(equations, flow, (np.minimum(arc.flow[0], 0), np.maximum(arc.flow[1], 0)))
    _keep_within(equations, flow, arc.flow, unless=1 - running)
    equations.add(flow <= 0, unless=forward + bypass)
    equations.add(flow >= 0, unless=reverse + bypass)
    equations.add(inlet == outlet, unless=1 - bypass)

    least, most = arc.ratio
    for mode, suction, discharge in ((forward, inlet, outlet), (reverse, outlet, inlet)):
        equations.add(discharge >= _times(least, suction), unless=1 - mode)
        equations.add(discharge <= _times(most, suction), unless=1 - mode)
        equations.add(suction >= _like(arc.suction_min, flow), unless=1 - mode)
        ceiling = np.minimum(arc.discharge_max, np.maximum(arc.inlet[1], arc.outlet[1]))
        equations.add(discharge <= _like(ceiling, flow), unless=1 - mode)

    # Implied by the rows above, but known before the mode is: only some modes change the pressure.
    rises, falls = np.greater(most, 1), np.less(least, 1)
    equations.add(outlet <= inlet, unless=1 - running + _either(rises, forward, falls, reverse))
    equations.add(outlet >= inlet, unless=1 - running + _either(falls, forward, rises, reverse))


def compression(
    unit: Any,
    equations: Equations,
    flow: Expression,
    inlet: Expression,
    outlet: Expression,
    fuel: Expression,
    on: Expression,
    forward: Expression | None = None,
    reverse: Expression | None = None,
    bypass: Expression | None = None,
) -> None:
    """A regulated arc that burns H (ratio^exponent − 1) |f| while it is on."""
    if forward is None or reverse is None or bypass is None:
        forward, reverse, bypass = (equations.binary(flow.shape) for _ in range(3))
    equations.add(on == forward + reverse)
    regulation(unit, equations, flow, inlet, outlet, forward, reverse, bypass)
    if not equations.is_read(fuel):
        return

    low, high = np.minimum(unit.flow[0], 0), np.maximum(unit.flow[1], 0)
    ahead, work_ahead = _compress(unit, equations, forward, inlet, outlet, high)
    back, work_back = _compress(unit, equations, reverse, outlet, inlet, -low)
    around = equations.variable(flow.shape, low, high)
    equations.add(around == 0, unless=bypass)
    equations.add(flow == ahead - back + around)
    equations.add(fuel == _times(unit.fuel_factor, work_ahead + work_back))


def _compress(
    unit: Any,
    equations: Equations,
    mode: Expression,
    suction: Expression,
    discharge: Expression,
    capacity: NDArray[np.float64],
) -> tuple[Expression, Expression]:
    """The flow compressed in one direction, and that flow times (ratio^exponent − 1)."""
    least, most = unit.ratio
    through = equations.variable(mode.shape, 0.0, capacity)
    ratio = equations.variable(mode.shape, least, most)
    equations.add(through <= 0, unless=mode)
    equations.add(ratio <= _like(least, mode), unless=mode)  # an idle ratio is not worth a branch
    equations.add(equations.product(ratio, suction) == discharge, unless=1 - mode)
    return through, equations.product(equations.power(ratio, unit.exponent) - 1, through)


def _keep_within(
    equations: Equations,
    expression: Expression,
    interval: tuple[ArrayLike, ArrayLike],
    unless: Expression | None = None,
) -> None:
    equations.add(expression >= _like(interval[0], expression), unless)
    equations.add(expression <= _like(interval[1], expression), unless)


def _either(first: ArrayLike, one: Expression, second: ArrayLike, other: Expression) -> Expression:
    return _times(first, one) + _times(second, other)


def _times(factor: ArrayLike, expression: Expression) -> Expression:
    return cp.multiply(_like(factor, expression), expression)


def _like(values: ArrayLike, expression: Expression) -> NDArray[np.float64]:
    return np.broadcast_to(np.asarray(values, dtype=float), expression.shape)
