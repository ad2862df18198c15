"""The arrays of all arcs, and of the passive ones."""

import numpy as np

from gascvx.errors import InputError
from gascvx.network import physics
from gascvx.network.arrays import floats, integers
from gascvx.network.elements import ActiveArc
from gascvx.network.instance import (
    Arcs,
    Floats,
    Nodes,
    PassiveArcs,
    Stores,
)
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


def all_arcs(
    network: Network, position: dict[str, int], nodes: Nodes, passive: PassiveArcs, stores: Stores
) -> Arcs:
    """The ends and the flow bounds, which are made finite."""
    arcs = network.arcs.values()
    tail = integers(position[arc.tail] for arc in arcs)
    head = integers(position[arc.head] for arc in arcs)
    low = floats(-np.inf if arc.flow_min is None else arc.flow_min for arc in arcs)
    high = floats(np.inf if arc.flow_max is None else arc.flow_max for arc in arcs)
    out = np.zeros((len(arcs), nodes.load.shape[1]), dtype=bool)
    given = Arcs(tuple(network.arcs), tuple(arc.kind for arc in arcs), tail, head, low, high, out)
    if np.isinf(low).any() or np.isinf(high).any():
        most = _most_flow(given, nodes, passive, stores)
        low[:] = np.where(np.isinf(low), np.minimum(-most, high), low)
        high[:] = np.where(np.isinf(high), np.maximum(most, low), high)
    return given


def _most_flow(arcs: Arcs, nodes: Nodes, passive: PassiveArcs, stores: Stores) -> Floats:
    """For arcs with no limit of their own, one that no schedule needs to pass.

    A flow splits into paths from the entries, and cycles. A cycle is needed only where a
    compressor, a slope or a lower flow bound drives it. A resistance bounds its flow directly.
    """
    resisting = passive.resistance > 0
    at, slope = passive.arc[resisting], passive.slope[resisting]
    pressure = np.maximum(nodes.pressure_max[arcs.tail[at]], nodes.pressure_max[arcs.head[at]])
    direct = pressure * np.exp(np.abs(slope)) / np.sqrt(passive.resistance[resisting])
    compressors = np.array(arcs.kinds) == "compressor"
    paths = np.maximum(nodes.supply_max, 0).sum(axis=0).max() + stores.withdrawal_rate.sum()
    cycles = (
        np.maximum(-arcs.flow_min, arcs.flow_max)[compressors].sum()
        + np.maximum(np.maximum(arcs.flow_min, -arcs.flow_max), 0).sum()
        + direct[slope != 0].sum()
    )
    most = np.full(len(arcs.ids), paths + cycles)
    most[at] = np.minimum(most[at], direct)
    return most
