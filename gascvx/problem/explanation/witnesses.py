"""Causes that are no limit. One is named only if a verified schedule exists without it."""

from collections.abc import Sequence

import cvxpy as cp
import numpy as np

from gascvx.network.case import Case
from gascvx.network.validation import listing
from gascvx.problem.explanation.remedies import Remedy
from gascvx.problem.explanation.trials import Trials
from gascvx.problem.gas_model import GasModel, build_model
from gascvx.problem.variants import model_of, two_way


def is_extended(model: GasModel) -> bool:
    """Whether the user has added to the case's own model."""
    name = model.objective_name
    plain = GasModel(model.case) if name == "custom" else build_model(model.case, name)
    own, built = (
        (len(one.constraints), len(one.memberships), len(one.declared)) for one in (model, plain)
    )
    return own != built


def first_remedy(
    case: Case, remedies: Sequence[Remedy], trials: Trials, share: float
) -> str | None:
    """The sentence of the first that admits a schedule, or of a narrower one that does too."""
    for remedy in remedies:
        own_share = share if remedy is remedies[-1] else min(share, 0.5)
        if trials.remaining and trials.solve(model_of(case, remedy.instance), own_share).incumbent:
            return first_remedy(case, remedy.narrower, trials, share) or remedy.sentence
    return None


def backward_remedy(case: Case, trials: Trials) -> str | None:
    """Name the one-way arcs that the gas would have to pass the other way."""
    instance = case.instance
    one_way = instance.arcs.flow_min >= 0
    one_way[instance.active.arc] |= ~(instance.active.can_reverse | instance.active.can_bypass)
    arcs = np.flatnonzero(one_way)
    if not len(arcs) or not trials.remaining:
        return None
    model = model_of(case, two_way(instance, arcs))
    backward = model.variable((len(arcs), model.periods), 0.0)
    model.add(backward >= -model.flow[arcs])
    model.minimize(cp.sum(backward))
    incumbent = trials.solve(model, 1.0, gap=0.01).incumbent
    if incumbent is None:
        return None
    most = -incumbent.values[model.flow.id][arcs].min(axis=1)
    named = [
        f"{instance.arcs.ids[arc]} ({flow:.4g})"
        for arc, flow in zip(arcs, most, strict=True)
        if flow > 1e-6 * instance.largest_load
    ]
    if not named:
        return None
    return f"A schedule exists if gas may flow backwards, in 1000 m³/h, through {listing(named)}."
