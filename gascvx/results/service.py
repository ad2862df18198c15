"""Who goes short, and how much of the exits' ranges is served."""

from dataclasses import dataclass

import numpy as np

from gascvx.network.instance import Instance
from gascvx.results.clock import when
from gascvx.results.operation import Operation
from gascvx.results.rules.slack import flow_slack
from gascvx.results.schedule import Schedule
from gascvx.results.words import count, figure, percent


@dataclass(frozen=True)
class Shortfall:
    """The gas that one exit asked for and did not get."""

    node: str
    periods: tuple[int, ...]  # counted from 1
    volume: float  # in 1000 m³
    peak: float  # in 1000 m³/h
    share: float  # of the exit's demand over the horizon


@dataclass(frozen=True)
class RangeService:
    """What the exits whose load is a decision take, against the most that they could."""

    exits: int
    volume: float  # in 1000 m³
    most: float

    @property
    def share(self) -> float:
        return self.volume / self.most

    @property
    def sentence(self) -> str:
        return (
            f"At the {count(self.exits, 'exit')} with a range of loads, the schedule serves "
            f"{percent(self.share)} of the upper ends: "
            f"{figure(self.volume)} of {figure(self.most)} (1000 m³)."
        )


def shortfalls(instance: Instance, schedule: Schedule) -> list[Shortfall]:
    """The largest first. A shortage within the verifier's tolerance is none."""
    run, hours = Operation.of(instance, schedule), instance.period_hours
    exits = np.flatnonzero(instance.nodes.can_go_short)
    shortage = np.where(run.shortage > flow_slack(run), run.shortage, 0.0)
    found = [
        Shortfall(
            node=instance.nodes.ids[node],
            periods=tuple((np.flatnonzero(rate) + 1).tolist()),
            volume=float(rate @ hours),
            peak=float(rate.max()),
            share=float(rate @ hours / (np.maximum(-instance.nodes.load[node], rate) @ hours)),
        )
        for node, rate in zip(exits, shortage, strict=True)
        if rate.any()
    ]
    return sorted(found, key=lambda shortfall: -shortfall.volume)


def shortage_sentence(instance: Instance, schedule: Schedule) -> str | None:
    """Who goes short, when and by how much; None if nobody does."""
    found = shortfalls(instance, schedule)
    if not found:
        return None
    worst = found[0]
    detail = (
        f"{figure(worst.volume)} (1000 m³) {when(instance, worst.periods)}, "
        f"which is {percent(worst.share)} of its demand"
    )
    if len(found) == 1:
        return f"Not all demand is served: {worst.node} goes short by {detail}."
    total = figure(sum(shortfall.volume for shortfall in found))
    return (
        f"Not all demand is served: {len(found)} exits go short by {total} (1000 m³) in all. "
        f"The largest shortage is at {worst.node}: {detail}."
    )


def range_service(instance: Instance, schedule: Schedule) -> RangeService | None:
    """None where no exit's load is a decision. An exit that can go short has a fixed load."""
    nodes, hours = instance.nodes, instance.period_hours
    takes_range = (nodes.supply_min < np.minimum(nodes.supply_max, 0.0)).any(axis=1)
    exits = takes_range & (nodes.supply_max <= 0).all(axis=1) & ~nodes.can_go_short
    if not exits.any():
        return None
    run = Operation.of(instance, schedule)
    taken = np.where(-run.supply[exits] > flow_slack(run), -run.supply[exits], 0.0)
    most = -nodes.supply_min[exits] @ hours
    return RangeService(int(exits.sum()), float((taken @ hours).sum()), float(most.sum()))
