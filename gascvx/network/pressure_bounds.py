"""The nodes' pressure bounds: the network's, the pipes' caps, the nomination's and the study's."""

import numpy as np

from gascvx.errors import InputError
from gascvx.network.elements import Pipe
from gascvx.network.instance import Floats
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.study import Study
from gascvx.network.study_values import over_horizon
from gascvx.network.validation import listing, naming

Bounds = dict[str, tuple[float, float]]


def pressure_bounds(
    network: Network, nomination: Nomination, study: Study, notes: list[str]
) -> tuple[Floats, Floats]:
    """The least and the greatest pressure, by node and period."""
    nomination_label = nomination.file or "the nomination"
    with naming(nomination_label):
        own = {id: nomination.own_bounds(node) for id, node in network.nodes.items()}
    with naming(network.file):
        bounds = _capped(network, own)
    with naming(nomination_label):
        for id, cut in nomination.pressures.items():
            bounds[id] = _cut(bounds[id], cut, f"node {id!r}: its pressure bounds")
    low, high = np.repeat(
        np.array(list(bounds.values()), dtype=float).T[:, :, None], study.periods, axis=2
    )
    if study.nodes:
        with naming(study.label):
            _replace(low, high, network, study, notes)
    return low, high


def _replace(low: Floats, high: Floats, network: Network, study: Study, notes: list[str]) -> None:
    """The study's bounds take the place of a node's own. A pipe's limits are not the node's."""
    caps, capped = _capped(network, dict.fromkeys(network.nodes, (0.0, np.inf))), []
    for at, id in enumerate(network.nodes):
        if (rules := study.nodes.get(id)) is None:
            continue
        if rules.pressure_min is not None:
            low[at] = over_horizon(rules.pressure_min, study.periods)
        if rules.pressure_max is not None:
            high[at] = over_horizon(rules.pressure_max, study.periods)
        least, most = caps[id]
        if (low[at] < least).any() or (high[at] > most).any():
            capped.append(id)
            low[at], high[at] = np.maximum(low[at], least), np.minimum(high[at], most)
        for period in np.flatnonzero(low[at] > high[at]):
            cause = ", with the limits of its pipes" if id in capped else ""
            raise InputError(
                f"nodes.{id}: pressure_min and pressure_max are crossed in period {period + 1}"
                f"{cause}: they ask for at least {low[at, period]:.10g} bar "
                f"and at most {high[at, period]:.10g} bar"
            )
    if capped:
        notes.append(
            "The pipes' own pressure limits still hold, and are tighter than the study's at "
            f"{listing(capped)}."
        )


def _capped(network: Network, bounds: Bounds) -> Bounds:
    for arc in network.arcs.values():
        if isinstance(arc, Pipe):
            for id in (arc.tail, arc.head):
                what = f"pipe {arc.id!r}: at node {id!r} its pressure bounds"
                bounds[id] = _cut(bounds[id], (arc.pressure_min, arc.pressure_max), what)
    return bounds


def _cut(
    bounds: tuple[float, float], by: tuple[float | None, float | None], what: str
) -> tuple[float, float]:
    low = bounds[0] if by[0] is None else max(bounds[0], by[0])
    high = bounds[1] if by[1] is None else min(bounds[1], by[1])
    if low > high * (1 + 1e-12) or high == 0:  # bar and barg may name one pressure, rounding aside
        raise InputError(
            f"{what} and the node's are crossed: they ask for at least {low:.10g} bar "
            f"and at most {high:.10g} bar"
        )
    return min(low, high), high
