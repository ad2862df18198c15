"""The arrays of all arcs, and of the passive ones."""

from dataclasses import replace

import numpy as np

from gascvx.errors import InputError
from gascvx.network import physics
from gascvx.network.arrays import floats, integers
from gascvx.network.elements import ActiveArc
from gascvx.network.instance import (
    Arcs,
    Flags,
    Floats,
    Instance,
    PassiveArcs,
)
from gascvx.network.line_pack import pack_range
from gascvx.network.network import Network
from gascvx.network.study import Study
from gascvx.network.validation import LARGEST

_STEEPEST = 10.0  # a slope S of 10 is a climb of some 60 km


def passive_arcs(network: Network, study: Study) -> PassiveArcs:
    """Resistances, and slopes where the study has heights."""
    arcs = {
        at: arc for at, arc in enumerate(network.arcs.values()) if not isinstance(arc, ActiveArc)
    }
    resistances = floats(physics.resistance(network, arc) for arc in arcs.values())
    slopes = floats(physics.slope(network, arc) if study.heights else 0.0 for arc in arcs.values())
    for arc, resistance, slope in zip(arcs.values(), resistances, slopes, strict=True):
        if not (resistance <= LARGEST and abs(slope) <= _STEEPEST):
            raise InputError(
                f"arc {arc.id!r}: its resistance comes to {resistance:.3g} and its slope to "
                f"{slope:.3g}: check the units of its size, its nodes' heights and the gas"
            )
    return PassiveArcs(integers(arcs), resistances, slopes)


def outages(network: Network, study: Study) -> Flags:
    """By arc and period: is it out of service?"""
    out = np.zeros((len(network.arcs), study.periods), dtype=bool)
    for row, arc in zip(out, network.arcs.values(), strict=True):
        active = isinstance(arc, ActiveArc)
        rules = study.rules(arc.kind, arc.id) if active else study.pipes.get(arc.id)
        for first, last in rules.out if rules else ():
            row[first - 1 : last] = True
    return out


def given_arcs(network: Network, study: Study, position: dict[str, int]) -> Arcs:
    """The ends, the outages, and the flow bounds, which may still be infinite."""
    arcs = network.arcs.values()
    return Arcs(
        ids=tuple(network.arcs),
        kinds=tuple(arc.kind for arc in arcs),
        tail=integers(position[arc.tail] for arc in arcs),
        head=integers(position[arc.head] for arc in arcs),
        flow_min=floats(-np.inf if arc.flow_min is None else arc.flow_min for arc in arcs),
        flow_max=floats(np.inf if arc.flow_max is None else arc.flow_max for arc in arcs),
        out=outages(network, study),
    )


def with_finite_flows(instance: Instance) -> Instance:
    """Arcs with no limit of their own get one that no schedule needs to pass."""
    low, high = instance.arcs.flow_min, instance.arcs.flow_max
    if np.isfinite(low).all() and np.isfinite(high).all():
        return instance
    most = _most_flow(instance)
    low = np.where(np.isinf(low), np.minimum(-most, high), low)
    high = np.where(np.isinf(high), np.maximum(most, low), high)
    return replace(instance, arcs=replace(instance.arcs, flow_min=low, flow_max=high))


def _most_flow(instance: Instance) -> Floats:
    """A flow splits into cycles, and paths from the entries, the stores and the line pack.

    A cycle is needed only where a compressor, a slope or a lower flow bound drives it. A resistance
    bounds its flow directly.
    """
    arcs, nodes, passive, stores = instance.arcs, instance.nodes, instance.passive, instance.stores
    resisting = passive.resistance > 0
    at, slope = passive.arc[resisting], passive.slope[resisting]
    pressure = np.maximum(nodes.pressure_max[arcs.tail[at]], nodes.pressure_max[arcs.head[at]])
    direct = pressure * np.exp(np.abs(slope)) / np.sqrt(passive.resistance[resisting])
    compressors = np.array(arcs.kinds) == "compressor"
    paths = np.maximum(nodes.supply_max, 0).sum(axis=0).max() + stores.withdrawal_rate.sum()
    paths += pack_range(instance)[1].sum(axis=0).max()
    cycles = (
        np.maximum(-arcs.flow_min, arcs.flow_max)[compressors].sum()
        + np.maximum(np.maximum(arcs.flow_min, -arcs.flow_max), 0).sum()
        + direct[slope != 0].sum()
    )
    most = np.full(len(arcs.ids), paths + cycles)
    most[at] = np.minimum(most[at], direct)
    return most
