"""The words on the map: the elements' ids, and the limits in conflict."""

from collections import defaultdict

import numpy as np

from gascvx.network.instance import Instance
from gascvx.report import style
from gascvx.report.geometry import Geometry, Points, xy
from gascvx.report.style import Trace, label, plain
from gascvx.report.wording import limit_row
from gascvx.results.conflict import Conflict

# Anticlockwise from the east, with a penalty: a name is wide, so it fits best above or below.
_SIDES = {
    "middle right": 0.1,
    "top right": 0.15,
    "top center": 0.01,
    "top left": 0.15,
    "middle left": 0.1,
    "bottom left": 0.15,
    "bottom center": 0.0,
    "bottom right": 0.15,
}
_MOST_CALLOUTS = 6


def names(instance: Instance, geometry: Geometry) -> Trace:
    """The id of each node and active arc, on the side that is furthest from its lines."""
    arcs, active, nodes = instance.arcs, instance.active.arc, len(geometry.nodes)
    points = np.concatenate([geometry.nodes, geometry.middle[active]])
    owner = np.concatenate([arcs.tail, arcs.head, np.tile(nodes + np.arange(len(active)), 2)])
    ends = [geometry.middle, geometry.middle, geometry.start[active], geometry.end[active]]
    lines = np.angle(np.concatenate(ends) - points[owner])
    crowding = np.full((len(points), len(_SIDES)), 0.3)
    np.maximum.at(crowding, owner, np.cos(lines[:, None] - np.arange(8) * np.pi / 4))
    penalty = np.tile(list(_SIDES.values()), (len(points), 1))
    penalty[nodes:, list(_SIDES).index("bottom center")] = 0.02  # away from the nodes' names
    sides = np.array(list(_SIDES))[np.argmin(crowding + penalty, axis=1)]
    clearance = np.repeat([17, 22], [nodes, len(active)])
    clearance[instance.stores.node] = 28
    return {
        "name": "names",
        "mode": "markers+text",
        **xy(points),
        "text": [label(name) for name in (*instance.nodes.ids, *(arcs.ids[a] for a in active))],
        "textposition": sides.tolist(),
        "textfont": {"size": 11, "color": [style.MUTED] * nodes + ["#a4530a"] * len(active)},
        "marker": {"size": clearance, "opacity": 0},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "showlegend": False,
    }


def conflict_marks(
    conflict: Conflict, instance: Instance, geometry: Geometry
) -> tuple[list[Trace], list[Trace]]:
    """A red ring on each element with a limit in conflict, and callouts for the first few."""
    places = {
        "pressure": dict(zip(instance.nodes.ids, geometry.nodes, strict=True)),
        "flow": dict(zip(instance.arcs.ids, geometry.middle, strict=True)),
    }
    limits: dict[tuple[complex, str], dict[str, str]] = defaultdict(dict)
    for limit in conflict.limits or conflict.relaxation or ():
        place, row = places[limit.name.split("_")[0]].get(limit.element), limit_row(limit)
        if place is not None:
            limits[place, limit.element][limit.name] = f"{row['Limit']} {row['Value']}"
    if not limits:
        return [], []
    points = np.array([place for place, _ in limits])
    texts = [
        "<br>".join([f"<b>{plain(name)}</b>", *lines.values()])
        for (_, name), lines in limits.items()
    ]
    ring = {"size": 30, "color": "rgba(207,51,64,0.2)", "line": {"color": style.RED, "width": 2.5}}
    rings = {
        "name": "in conflict",
        "mode": "markers",
        **xy(points),
        "text": texts,
        "hovertemplate": "%{text}<extra></extra>",
        "marker": ring,
    }
    first = points[:_MOST_CALLOUTS]
    return [rings], [*map(_callout, first, _clear_spots(first, geometry.nodes), texts)]


def _clear_spots(points: Points, nodes: Points) -> list[complex]:
    """For each point a step to a spot inside the map, as far as may be from all that is there."""
    around = np.exp(2j * np.pi * (np.arange(12) + 0.5) / 12)
    steps, taken, found = 0.13 * around.real + 0.08j * around.imag, list(points), []
    for point in points:
        spots = point + steps
        room = 2 * _nearest(spots, np.array(taken)).clip(max=0.08) + _nearest(spots, nodes)
        inside = (spots.imag >= -0.02) & (spots.imag <= nodes.imag.max() + 0.02)
        inside &= (spots.real >= 0.02) & (spots.real <= nodes.real.max() - 0.02)
        best = np.argmax(room + inside)
        taken.append(spots[best])
        found.append(steps[best])
    return found


def _nearest(spots: Points, others: Points) -> np.ndarray:
    """Sideways distance counts for less, since a callout is wide."""
    apart = spots[:, None] - others
    return np.hypot(apart.real / 3, apart.imag).min(axis=1)


def _callout(point: complex, step: complex, text: str) -> Trace:
    pixels = 700  # about the map's extent; a step in pixels stays put under zoom
    return {
        "x": point.real,
        "y": point.imag,
        "ax": pixels * step.real,
        "ay": -pixels * step.imag,
        "text": text,
        "font": {"color": style.RED, "size": 11},
        "bgcolor": "rgba(255,255,255,0.92)",
        "bordercolor": style.RED,
        "borderpad": 3,
        "arrowcolor": style.RED,
        "arrowwidth": 1,
        "arrowhead": 0,
        "standoff": 15,
    }
