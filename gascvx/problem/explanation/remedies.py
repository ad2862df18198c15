"""Causes that are no bound. One is named only if a verified schedule exists without it."""

from collections.abc import Iterator

import cvxpy as cp
import numpy as np

from gascvx.network.case import Case
from gascvx.network.instance import Instance
from gascvx.network.validation import listing
from gascvx.problem.explanation.trials import Trials
from gascvx.problem.gas_model import GasModel, build_model
from gascvx.problem.variants import model_of, switching_freely, two_way, with_make_up, with_room

Remedy = tuple[Instance, str]


def is_extended(model: GasModel) -> bool:
    """Whether the user has added to the case's own model."""
    name = model.objective_name
    plain = GasModel(model.case) if name == "custom" else build_model(model.case, name)
    own, built = (
        (len(one.constraints), len(one.memberships), len(one.declared)) for one in (model, plain)
    )
    return own != built


def first_remedy(case: Case, remedies: list[Remedy], trials: Trials, share: float) -> str | None:
    for instance, sentence in remedies:
        if trials.remaining and trials.solve(model_of(case, instance), share).incumbent:
            return sentence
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


def gas_remedies(case: Case) -> Iterator[Remedy]:
    """More make-up gas, where the study allows less than one compressor or store can use up."""
    instance = case.instance
    units, stores = instance.compressors, instance.stores
    burnt = units.fuel_factor * (instance.active.ratio_max[units.active] ** units.kappa - 1)
    lost = stores.withdrawal_factor / stores.injection_efficiency - 1
    uses = {"the compressors' fuel": burnt * units.fuel_drawn, "the stores' losses": lost}
    if named := [use for use, shares in uses.items() if np.any(shares > case.study.make_up)]:
        yield (
            with_make_up(instance, 1.0),
            f"A schedule exists if the entries may supply more gas, as for {' and '.join(named)}: "
            f"the study's make_up is {case.study.make_up:g}.",
        )


def link_remedies(case: Case) -> Iterator[Remedy]:
    """Lift what ties one period to the next."""
    instance = case.instance
    stores, slow = instance.stores.ids, slow_arcs(instance)
    roomy = f"larger stores that start fuller ({listing(stores)})"
    free = f"no minimum up and down times ({listing(slow)})"
    if stores:
        yield with_room(instance), f"A schedule exists with {roomy}."
    if slow:
        yield switching_freely(instance), f"A schedule exists with {free}."
    if stores and slow:
        yield switching_freely(with_room(instance)), f"A schedule exists with {roomy} and {free}."


def slow_arcs(instance: Instance) -> list[str]:
    """The active arcs whose minimum up or down time can bind."""
    active = instance.active
    slow = (np.maximum(active.min_up, active.min_down) > 1) & (instance.periods > 1)
    return [instance.arcs.ids[arc] for arc in active.arc[slow]]
