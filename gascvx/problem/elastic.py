"""The gas problem with bounds that may give, at a price: its optimum is their least widening."""

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from gascvx.network.case import Case
from gascvx.network.instance import Floats
from gascvx.problem.gas_model import GasModel
from gascvx.problem.limits import Limits
from gascvx.problem.topology import incidence
from gascvx.problem.variants import model_of


def elastic_model(case: Case, limits: Limits, reach: Floats) -> GasModel:
    """Each node's bound and each flow limit may give by its `reach`, for the whole horizon.

    The objective is about the sum of what they give, in bar. Among flows, a hundredth of the
    largest load counts as one bar.
    """
    instance = case.instance
    model = model_of(case, limits.widen(instance, reach))
    total = cp.Constant(0.0)

    chosen = np.flatnonzero(limits.is_at_node & (reach > 0))
    if len(chosen):
        bound, outward = limits.value[chosen], limits.outward[chosen]
        widest = bound + outward * reach[chosen]
        potential = incidence(limits.position[chosen], len(instance.nodes.ids)).T @ model.potential
        # The model speaks potentials: a secant turns bar² into bar.
        past = _scaled(outward / (bound + widest), potential - model.over_time(bound**2))
        total += _paid(model, past, reach[chosen])

    chosen, unit = np.flatnonzero(limits.is_flow & (reach > 0)), instance.largest_load / 100
    if len(chosen):
        pick = incidence(limits.position[chosen], len(instance.arcs.ids)).T
        allowed = _scaled(limits.value[chosen], pick @ _carrying(model))
        past = _scaled(limits.outward[chosen] / unit, pick @ model.flow - allowed)
        total += _paid(model, past, reach[chosen] / unit)

    model.minimize(total)
    return model


def _carrying(model: GasModel) -> cp.Expression:
    """By arc: 0 while it is off, when its flow limits do not apply, and else 1."""
    active, always = model.instance.active.arc, np.ones(model.flow.shape)
    if not len(active):
        return cp.Constant(always)
    off = 1 - model.forward - model.reverse - model.bypass
    return always - incidence(active, len(always)) @ off


def _paid(model: GasModel, past: cp.Expression, most: Floats) -> cp.Expression:
    """The sum, over some limits, of how far each is passed at worst."""
    # A copy for each period, all equal, leaves every period a problem of its own to search.
    give = model.variable(past.shape, 0.0, model.over_time(most))
    model.add(give >= past)
    if model.periods > 1:
        model.add(give[:, 1:] == give[:, :-1])
    return cp.sum(give) / model.periods


def _scaled(factors: Floats, rows: cp.Expression) -> cp.Expression:
    return sp.diags_array(factors, format="csr") @ rows
