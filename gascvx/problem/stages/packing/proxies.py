"""Small instances whose modes are a good guess for a day with line pack. None is a relaxation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from gascvx.network.instance import Floats, Instance, Integers
from gascvx.network.periods import in_periods
from gascvx.problem.variants import changed, switching_freely

_LOADS = ("load", "supply_min", "supply_max")


@dataclass(frozen=True, eq=False)
class Proxy:
    instance: Instance
    period: Integers  # for each period of the day, the proxy's period that stands for it


def proxies(instance: Instance) -> Iterator[Proxy]:
    """The likeliest first."""
    yield _steady(instance, 1.0)
    demand = -np.minimum(instance.nodes.load, 0.0).sum(axis=0)
    mean = np.average(demand, weights=instance.period_hours)
    is_high = demand > mean * (1 + 1e-9)
    if is_high.any() and _allows_the_same_modes(instance):
        yield _merged(instance, (is_high != is_high[0]).astype(np.int64))
    peak = demand.max() / mean if mean else 1.0
    for factor in (peak, (1 + peak) / 2, 1 / peak) if is_high.any() else ():
        yield _steady(instance, factor)


def _steady(instance: Instance, factor: float) -> Proxy:
    """No line pack, and in each period the day's mean loads times a factor."""
    day = _merged(instance, np.zeros(instance.periods, dtype=np.int64))
    proxy = (
        day if _allows_the_same_modes(instance) else Proxy(instance, np.arange(instance.periods))
    )
    loads = {
        name: np.repeat(factor * getattr(day.instance.nodes, name), proxy.instance.periods, axis=1)
        for name in _LOADS
    }
    return replace(
        proxy, instance=replace(changed(proxy.instance, "nodes", **loads), line_pack=None)
    )


def _allows_the_same_modes(instance: Instance) -> bool:
    limits = np.vstack([instance.arcs.out, instance.may_be_on, instance.must_be_on])
    return bool((limits == limits[:, :1]).all())


def _merged(instance: Instance, group: Integers) -> Proxy:
    """One long period for each group, with its mean loads, prices and pressure bounds."""
    weights = (group[:, None] == np.arange(group.max() + 1)) * instance.period_hours[:, None]
    hours = weights.sum(axis=0)

    def means(part: object, *names: str) -> dict[str, Floats]:
        return {name: getattr(part, name) @ weights / hours for name in names}

    short = in_periods(instance, np.unique(group, return_index=True)[1])
    short = replace(switching_freely(short), period_hours=hours, hours=float(hours.mean()))
    bounds = means(instance.nodes, "period_pressure_min", "period_pressure_max")
    loads = means(instance.nodes, *_LOADS, "price", "shortage_price")
    short = changed(short, "nodes", **bounds, **loads)
    prices = means(instance.compressors, "period_fuel_price", "power_price")
    return Proxy(changed(short, "compressors", **prices), group)
