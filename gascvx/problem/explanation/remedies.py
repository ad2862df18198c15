"""Rules that may be what rules every schedule out, each with an instance that lifts it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gascvx.errors import InputError
from gascvx.network.case import Case
from gascvx.network.demand import among
from gascvx.network.instance import Instance, Integers
from gascvx.network.validation import listing
from gascvx.problem import variants
from gascvx.problem.explanation.circumstances import joined, named_arcs

_MOST_TRIED_ALONE = 6


@dataclass(frozen=True, eq=False)
class Remedy:
    """The sentence is true once the instance has a verified schedule."""

    instance: Instance
    sentence: str
    narrower: tuple["Remedy", ...] = ()  # each lifts a part of what this one does


def state_remedies(case: Case) -> Iterator[Remedy]:
    """End the outages, or let arcs leave their initial state at once."""
    instance, active = case.instance, case.instance.active
    out = np.flatnonzero(instance.arcs.out.any(axis=1))
    held = active.arc[active.held_periods > 0]

    def repaired(arcs: Integers) -> Remedy:
        outages = f"outage{'s' * (len(arcs) > 1)} of {named_arcs(instance, arcs)}"
        sentence = f"A schedule exists without the {outages}."
        return Remedy(variants.in_service(case, instance, arcs), sentence)

    def released(arcs: Integers) -> Remedy:
        sentence = (
            f"A schedule exists if {named_arcs(instance, arcs)} may leave the initial state at "
            "once, which min_up or min_down forbids after so few initial_periods."
        )
        return Remedy(variants.released(instance, arcs), sentence)

    with suppress(InputError):
        if len(out):
            yield _with_each_alone(repaired, out)
    if len(held):
        yield _with_each_alone(released, held)
    with suppress(InputError):
        if len(out) and len(held):
            every = repaired(out)
            also = f", if {named_arcs(instance, held)} may also leave the initial state at once."
            yield Remedy(variants.released(every.instance, held), every.sentence[:-1] + also)


def _with_each_alone(remedy: Callable[[Integers], Remedy], arcs: Integers) -> Remedy:
    alone = arcs[:_MOST_TRIED_ALONE, None] if len(arcs) > 1 else ()
    return replace(remedy(arcs), narrower=tuple(map(remedy, alone)))


def gas_remedies(case: Case) -> Iterator[Remedy]:
    """More make-up gas, where a compressor or store can use up all there is; wider supplies."""
    instance, study = case.instance, case.study
    units, stores = instance.compressors, instance.stores
    ranged = among(instance.nodes.ids, study.ranged_nodes)
    burnt = units.fuel_factor * (instance.active.ratio_max[units.active] ** units.kappa - 1)
    if instance.hardware is not None:
        burnt = np.full_like(burnt, np.inf)  # a machine's fuel is no share of its flow
    lost = stores.withdrawal_factor / stores.injection_efficiency - 1
    uses = {"the compressors' fuel": burnt[units.fuel_drawn], "the stores' losses": lost}
    named = [use for use, shares in uses.items() if np.any(shares > study.make_up)]
    if named and (instance.nodes.load[~ranged] > 0).any():
        yield Remedy(
            variants.with_make_up(instance, ~ranged),
            f"A schedule exists if the entries may supply more gas, as for {joined(named)}: "
            f"the study's make_up is {study.make_up:g}.",
        )
    if ranged.any():
        yield Remedy(
            variants.with_wide_supplies(instance, ranged),
            "A schedule exists with a wider range between supply_min and supply_max at "
            f"{listing(study.ranged_nodes)}.",
        )


def link_remedies(case: Case) -> Iterator[Remedy]:
    """Lift what ties one period to the next."""
    instance = case.instance
    stores, slow, pack = instance.stores, slow_arcs(instance), instance.line_pack
    if pack is not None and variants.is_packed(instance):
        if pack.initial_pressure is not None:
            repeating = replace(instance, line_pack=replace(pack, initial_pressure=None))
            sentence = (
                "A schedule exists if the day repeats instead of starting from initial_pressure."
            )
            yield Remedy(repeating, sentence)
        yield Remedy(replace(instance, line_pack=None), "A schedule exists without line pack.")
    moving = (stores.final_min > stores.initial) | (stores.final_max < stores.initial)
    if moving.any():
        sentence = f"A schedule exists if the stores may end at any level ({listing(stores.ids)})."
        yield Remedy(variants.ending_anywhere(instance), sentence)
    roomy = f"larger stores that start fuller ({listing(stores.ids)})"
    free = f"no minimum up and down times ({listing(slow)})"
    if stores.ids:
        yield Remedy(variants.with_room(instance), f"A schedule exists with {roomy}.")
    if slow:
        yield Remedy(variants.switching_freely(instance), f"A schedule exists with {free}.")
    if stores.ids and slow:
        both = variants.switching_freely(variants.with_room(instance))
        yield Remedy(both, f"A schedule exists with {roomy} and {free}.")


def slow_arcs(instance: Instance) -> list[str]:
    """The active arcs whose minimum up or down time can tie one period to another."""
    active = instance.active
    slow = (np.maximum(active.min_up, active.min_down) > 1) & (instance.periods > 1)
    return [instance.arcs.ids[arc] for arc in active.arc[slow]]
