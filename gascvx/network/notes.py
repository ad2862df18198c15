"""Sentences on what a case assumes or ignores, and on studies that work against themselves."""

from collections.abc import Iterator

import numpy as np

from gascvx.network.elements import ActiveArc, Resistor
from gascvx.network.instance import Instance
from gascvx.network.loads import NEGLIGIBLE, Loads
from gascvx.network.network import Network
from gascvx.network.plausibility import size_notes
from gascvx.network.study import Study
from gascvx.network.validation import listing


def network_notes(network: Network, study: Study) -> Iterator[str]:
    """What the network has, and the model or the study leaves out."""
    arcs = network.arcs.values()
    active = [arc for arc in arcs if isinstance(arc, ActiveArc)]
    if ids := [a.id for a in arcs if isinstance(a, Resistor) and a.pressure_loss is not None]:
        yield (
            "A resistor's fixed pressure loss is simplified to one that grows with the square of "
            f"the flow, and is reached at the flow's bound: {listing(ids)}."
        )
    limited = [arc for arc in active if (arc.suction_min, arc.discharge_max) != (None, None)]
    if ids := [arc.id for arc in limited if not study.rules(arc.kind, arc.id).pressure_limits]:
        yield f"The study ignores the limits on inlet and outlet pressure of {listing(ids)}."
    if not study.heights and len({node.height for node in network.nodes.values()}) > 1:
        yield "The study ignores the nodes' heights."
    yield from size_notes(network)


def load_notes(network: Network, loads: Loads) -> Iterator[str]:
    """Loads outside a node's own flow bounds, which are not constraints."""
    outside = []
    for node, load in zip(network.nodes.values(), loads.nominal.tolist(), strict=True):
        flow = -load if node.kind == "sink" else load
        above = node.flow_max is not None and flow > node.flow_max + NEGLIGIBLE
        below = node.flow_min is not None and flow < node.flow_min - NEGLIGIBLE
        if load and (above or below):
            outside.append(node.id)
    if outside:
        yield (
            "A node's flowMin and flowMax are not constraints, and the load is outside them at "
            f"{listing(outside)}."
        )


def study_notes(study: Study, instance: Instance) -> Iterator[str]:
    """Settings that are allowed, but seldom what was meant."""
    stores, nodes = instance.stores, instance.nodes
    columns = study.profile.values() if isinstance(study.profile, dict) else [study.profile]
    rows = max(map(len, columns), default=1)
    if rows > study.periods:
        yield f"The horizon uses only the first {study.periods} of the profile's {rows} factors."
    elif rows > 1 and rows < study.periods:
        yield f"The profile's {rows} factors are repeated to fill {study.periods} periods."
    if study.make_up == 0 and not (nodes.supply_max > nodes.supply_min).any():
        lossy = (stores.injection_efficiency < 1) | (stores.withdrawal_factor > 1)
        if lossy.any():
            yield (
                "Stores with losses need make-up gas, and the study allows none (make_up): "
                f"{listing(stores.ids[at] for at in np.flatnonzero(lossy))}."
            )
        if instance.compressors.fuel_drawn.any():
            yield "Fuel that is drawn needs make-up gas, and the study allows none (make_up)."
    least, most = nodes.supply_min.sum(axis=0), nodes.supply_max.sum(axis=0)
    can_store = bool(stores.ids) or instance.line_pack is not None
    if can_store:
        hours, pack = instance.period_hours, instance.line_pack
        least = (least @ hours - (stores.final_max - stores.initial).sum()) / hours.sum()
        most = (most @ hours - (stores.final_min - stores.initial).sum()) / hours.sum()
        if pack is not None and pack.initial_pressure is not None:
            least = 0.0  # the pipes may end fuller than they began
    if max(np.max(least), -np.min(most)) > 1e-6 * instance.largest_load:
        span = "over the horizon" if can_store else "in every period, and there is no store"
        yield f"Under this profile the entries do not match the exits {span}."
