"""How two results differ: in cost, in who goes short, and in what runs when."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np

from gascvx.network.instance import Floats, Instance, Integers
from gascvx.network.validation import listing
from gascvx.results.change import CostChange
from gascvx.results.result import ResultData
from gascvx.results.schedule import Mode
from gascvx.results.service import shortfalls
from gascvx.results.switching import state_word
from gascvx.results.words import count

_KINDS = ("compressor", "control_valve", "valve")


@dataclass(frozen=True)
class Pair:
    """One figure on both sides. None is a side that does not have it."""

    a: float | None
    b: float | None

    @property
    def change(self) -> float | None:
        return None if self.a is None or self.b is None else self.b - self.a


@dataclass(frozen=True)
class Switching:
    """An active arc that runs differently, with its modes on both sides at those times."""

    element: str
    kind: str
    periods: tuple[int, ...]  # A's, counted from 1
    a: tuple[Mode, ...]
    b: tuple[Mode, ...]


@dataclass(frozen=True, kw_only=True, repr=False)
class Difference:
    """What changes from result A to result B. Each change is B's figure less A's."""

    a: ResultData
    b: ResultData
    names: tuple[str, str]
    change: float | None  # of the schedules' costs; None where they cannot be compared
    least_change: float | None  # the proven range of the change in the best possible cost
    most_change: float | None
    proven: bool  # the bounds prove which side's best possible cost is higher
    headline: str
    proof: str
    parts: dict[str, Pair]  # by part of the cost
    shortage: dict[str, Pair]  # in 1000 m³, by exit that goes short on either side
    switching: tuple[Switching, ...]
    notes: tuple[str, ...]  # what keeps the two from being like for like

    def __repr__(self) -> str:
        return f"<Difference: {self.headline} {self.proof}>"


def compare_results(
    a: ResultData, b: ResultData, names: tuple[str, str] = ("A", "B")
) -> Difference:
    cost = CostChange(a, b)
    return Difference(
        a=a,
        b=b,
        names=names,
        change=cost.change,
        least_change=cost.least,
        most_change=cost.most,
        proven=cost.proven,
        headline=cost.headline,
        proof=cost.proof,
        parts=_parts(a, b),
        shortage=_shortage(a, b),
        switching=tuple(_switching(a, b)),
        notes=tuple(_caveats(a, b)),
    )


def _parts(a: ResultData, b: ResultData) -> dict[str, Pair]:
    """Under one objective, a part that only the other study prices costs 0 on this side."""
    first, second = a.cost_parts, b.cost_parts
    absent = 0.0 if first and second and a.objective_name == b.objective_name else None
    return {
        part: Pair(first.get(part, absent), second.get(part, absent)) for part in first | second
    }


def _shortage(a: ResultData, b: ResultData) -> dict[str, Pair]:
    first, second = _volumes_short(a), _volumes_short(b)
    short = {node: max(first.get(node, 0.0), second.get(node, 0.0)) for node in first | second}
    nodes = sorted(filter(short.get, short), key=lambda node: -short[node])
    return {node: Pair(first.get(node), second.get(node)) for node in nodes}


def _volumes_short(result: ResultData) -> dict[str, float]:
    if result.schedule is None:
        return {}
    instance = result.case.instance
    short = {one.node: one.volume for one in shortfalls(instance, result.schedule)}
    return dict.fromkeys(instance.nodes.ids, 0.0) | short


def _switching(a: ResultData, b: ResultData) -> Iterator[Switching]:
    if a.schedule is None or b.schedule is None:
        return
    first, second = a.case.instance, b.case.instance
    together = list(zip(*_simultaneous(first, second), strict=True))
    shared = _elements(first) & _elements(second)
    for kind in _KINDS:
        for arc in (arc for arc in a.schedule.mode if (kind, arc) in shared):
            ours, theirs = a.schedule.mode[arc], b.schedule.mode[arc]
            differing = {
                int(own) + 1: (ours[own], theirs[other])
                for own, other in together
                if state_word(kind, ours[own]) != state_word(kind, theirs[other])
            }
            if differing:
                in_a, in_b = zip(*differing.values(), strict=True)
                yield Switching(arc, kind, tuple(differing), in_a, in_b)


def _simultaneous(a: Instance, b: Instance) -> tuple[Integers, Integers]:
    """The positions of the periods that overlap in time, in pairs."""
    first, second = _edges(a), _edges(b) + round(3600 * _hours_later(a, b))
    moments = np.union1d(first, second)
    moments = moments[
        (moments >= max(first[0], second[0])) & (moments < min(first[-1], second[-1]))
    ]
    return np.searchsorted(first, moments, "right") - 1, np.searchsorted(
        second, moments, "right"
    ) - 1


def _edges(instance: Instance) -> Floats:
    return np.round(3600 * np.cumsum([0.0, *instance.period_hours]))


def _hours_later(a: Instance, b: Instance) -> float:
    """How much later B begins. With no clock, or no time in common, both begin together."""
    first, second = _beginning(a), _beginning(b)
    if first is None or second is None or (first.tzinfo is None) != (second.tzinfo is None):
        return 0.0
    later = (second - first).total_seconds() / 3600
    return later if -b.period_hours.sum() < later < a.period_hours.sum() else 0.0


def _beginning(instance: Instance) -> datetime | None:
    return datetime.combine(date.min, instance.clock) if instance.clock else instance.start


def _elements(instance: Instance) -> set[tuple[str, str]]:
    arcs = zip(instance.arcs.kinds, instance.arcs.ids, strict=True)
    stores = (("store", store) for store in instance.stores.ids)
    return {*arcs, *stores, *(("node", node) for node in instance.nodes.ids)}


def _caveats(a: ResultData, b: ResultData) -> Iterator[str]:
    first, second = a.case.instance, b.case.instance
    if a.objective_name == b.objective_name == "custom":
        yield "Both objectives are a model's own, and a result does not say if they are the same."
    if not np.array_equal(_edges(first), _edges(second)):
        yield (
            f"The horizons differ: A has {_horizon(first)}, and B has {_horizon(second)}. Each "
            "cost is for its whole horizon, and switching is compared only where the two overlap."
        )
    if len({_beginning(first), _beginning(second)} - {None}) == 2:
        how = "by the clock" if _hours_later(first, second) else "from each one's first period"
        starts = f"A starts at {first.period_labels[0]} and B at {second.period_labels[0]}"
        yield f"{starts}. Switching is compared {how}."
    for side, own, other in (("A", first, second), ("B", second, first)):
        if alone := sorted(_elements(own) - _elements(other)):
            names = listing(f"{kind.replace('_', ' ')} {name}" for kind, name in alone)
            yield f"The networks differ. Only {side} has {names}."
    if a.case.stress != b.case.stress:
        yield f"The stress is {a.case.stress:g} in A and {b.case.stress:g} in B."


def _horizon(instance: Instance) -> str:
    return f"{count(instance.periods, 'period')} over {instance.period_hours.sum():g} h"
