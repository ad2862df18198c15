"""The gas problem with limits that may be relaxed."""

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from gascvx.network.case import Case
from gascvx.network.instance import Floats, Integers
from gascvx.problem.explanation.limits import Limits
from gascvx.problem.gas_model import GasModel
from gascvx.problem.topology import incidence
from gascvx.problem.variants import model_of


def elastic_model(case: Case, limits: Limits, reach: Floats) -> GasModel:
    """Each limit may be relaxed by its `reach` for the whole horizon, at about 1 a unit."""
    model = model_of(case, limits.widen(case.instance, reach))
    limits, reach = limits[reach > 0], reach[reach > 0]
    bound, widest = (limits.in_model_units(limits.moved(by)) for by in (0.0, reach))
    # The model is in squared pressures: a secant turns bar² into bar.
    most = reach / limits.unit
    per_unit = (widest - bound) / most[:, None]
    # A copy for each period, all equal, leaves every period a problem of its own to search.
    amount = model.variable((len(limits), model.periods), 0.0, model.over_time(most))
    allowed = cp.multiply(per_unit, amount) + bound
    for chosen, quantity, applies in _watched(model, limits):
        pick = incidence(chosen, len(limits)).T
        past = _scaled(limits.outward[chosen], quantity - pick @ allowed)
        # An arc that is off carries 0, and an idle station's ends are anywhere in their bounds.
        idle = np.where(
            (limits.is_flow | (limits.outward < 0))[:, None],
            np.abs(bound),
            model.instance.nodes.pressure_max.max() ** 2,
        )
        model.add(past <= cp.multiply(idle[chosen], 1 - applies))
    if model.periods > 1:
        model.add(amount[:, 1:] == amount[:, :-1])
    model.minimize(cp.sum(amount) / model.periods)
    return model


def add_gauges(model: GasModel, limits: Limits) -> cp.Variable:
    """A variable for each limit and period, such that to bound it is to impose the limit."""
    arcs, ceiling = model.instance.arcs, model.instance.nodes.pressure_max.max() ** 2
    widest = max(-arcs.flow_min.min(initial=0.0), arcs.flow_max.max(initial=0.0))
    size = np.where(limits.is_flow, widest, ceiling)
    box = model.over_time(size)
    gauge = model.variable(box.shape, -box, box)
    for chosen, quantity, applies in _watched(model, limits):
        past = _scaled(limits.outward[chosen], quantity - incidence(chosen, len(limits)).T @ gauge)
        if applies.is_constant():
            model.add(past == 0)
        else:
            model.add(past <= _scaled(2 * size[chosen], 1 - applies))
    return gauge


def _watched(
    model: GasModel, limits: Limits
) -> list[tuple[Integers, cp.Expression, cp.Expression]]:
    """Groups of limits, each with the quantity that they bound, and 1 where they apply."""
    active, groups = model.instance.active, []

    def rows(array: cp.Expression, at: Integers) -> cp.Expression:
        return incidence(at, array.shape[0]).T @ array

    # The flow of an arc that is off is 0, so only a limit that shuts 0 out depends on the mode.
    forcing = limits.is_flow & (limits.outward * limits.value < 0)
    forcing &= np.isin(limits.position, active.arc)
    at_node = np.char.startswith(limits.name, "pressure")
    for flags, array in ((at_node, model.potential), (limits.is_flow & ~forcing, model.flow)):
        if len(chosen := np.flatnonzero(flags)):
            always = cp.Constant(np.ones((len(chosen), model.periods)))
            groups.append((chosen, rows(array, limits.position[chosen]), always))

    if len(chosen := np.flatnonzero(forcing)):
        arcs, running = limits.position[chosen], model.forward + model.reverse + model.bypass
        stations = np.searchsorted(active.arc, arcs)
        groups.append((chosen, rows(model.flow, arcs), rows(running, stations)))

    for name, end in (("suction_min", 0), ("discharge_max", 1)):
        if len(chosen := np.flatnonzero(limits.name == name)):
            stations = limits.position[chosen]
            ends = model.ends(active.arc[stations])
            groups.append((chosen, ends[end], rows(model.on - model.reverse, stations)))
            groups.append((chosen, ends[1 - end], rows(model.reverse, stations)))
    return groups


def _scaled(factors: Floats, rows: cp.Expression) -> cp.Expression:
    return sp.diags_array(factors, format="csr") @ rows
