"""The words on the map: the limits in conflict, and each id for which there is room."""

from collections import defaultdict

import numpy as np

from gascvx.network.instance import Floats, Instance
from gascvx.report.content.limits import limit_words
from gascvx.report.figures import style
from gascvx.report.figures.style import Trace, label, plain, shortened
from gascvx.report.geometry import Geometry, xy
from gascvx.report.layout import Points
from gascvx.report.palette import LIGHT
from gascvx.results.conflict import Conflict

# Plotly's text positions and their directions, the best first.
_SIDES = {
    "bottom center": -1j,
    "top center": 1j,
    "middle right": 1,
    "middle left": -1,
    "top right": 1 + 1j,
    "bottom right": 1 - 1j,
    "top left": -1 + 1j,
    "bottom left": -1 - 1j,
}
_WAYS = np.array(list(_SIDES.values()))
_IS_CORNER = np.abs(_WAYS) > 1
_LETTER, _LINE = 5.6, 15  # pixels
_MOST_CALLOUTS = 5
_HIDES = 100  # a box costs this for each symbol or text under it, and 1 for each bit of line


class Labels:
    """Places text greedily. Boxes are in pixels: a centre, and a size as width + i·height."""

    def __init__(self, instance: Instance, geometry: Geometry) -> None:
        self.instance, self.geometry = instance, geometry
        self.symbols = np.concatenate([geometry.nodes, geometry.middle[instance.active.arc]])
        self.centres = self.symbols * geometry.pixels
        self.sizes = np.full(len(self.symbols), 12 + 12j)
        ends, along = np.concatenate([geometry.start, geometry.end]), np.linspace(0, 1, 12)
        halves = ends[:, None] + (np.tile(geometry.middle, 2) - ends)[:, None] * along
        self.lines = halves.ravel() * geometry.pixels

    def names(self) -> Trace:
        """Of the active arcs and the nodes. One that would hide something shows on hover only."""
        instance, nodes = self.instance, len(self.geometry.nodes)
        ids = [*instance.nodes.ids, *(instance.arcs.ids[arc] for arc in instance.active.arc)]
        clearance = np.repeat([17, 22], [nodes, len(ids) - nodes])
        clearance[np.flatnonzero(~instance.nodes.load.any(axis=1))] = 12
        clearance[instance.stores.node] = 28
        sides = {}
        for at in np.argsort(-clearance, kind="stable").tolist():
            size = complex(_LETTER * len(shortened(ids[at])), _LINE)
            spots = self.centres[at] + _beside(size, clearance[at] / 2 + 2)
            costs = self._costs(spots, size) + 3 * _IS_CORNER  # there it seems a neighbour's
            if costs.min() < _HIDES:
                sides[at] = list(_SIDES)[costs.argmin()]
                clearance[at] //= 1 + _IS_CORNER[costs.argmin()]  # plotly keeps it on both axes
                self._take(spots[costs.argmin()], size)
        return {
            "name": "names",
            "mode": "markers+text",
            **xy(self.symbols[list(sides)]),
            "text": [label(ids[at]) for at in sides],
            "textposition": list(sides.values()),
            "textfont": {
                "size": 11,
                "color": [style.MUTED if at < nodes else LIGHT["amber"] for at in sides],
            },
            "marker": {"size": clearance[list(sides)], "opacity": 0},
            "hoverinfo": "skip",
            "showlegend": False,
        }

    def conflict(self, conflict: Conflict) -> tuple[list[Trace], list[Trace]]:
        """A red ring on each element with a limit in conflict, and callouts for the first few."""
        marks = self._limits_by_element(conflict)
        if not marks:
            return [], []
        points = np.array([point for point, _ in marks])
        for point in points:
            self._take(point * self.geometry.pixels, 30 + 30j)
        line = {"color": style.RED, "width": 2.5}
        rings = {
            "name": "in conflict",
            "mode": "markers",
            **xy(points),
            "text": [_text(lines) for _, lines in marks],
            "hovertemplate": "%{text}<extra></extra>",
            "marker": {"size": 28, "color": "rgba(207,51,64,0.2)", "line": line},
        }
        return [rings], [self._callout(*mark) for mark in marks[:_MOST_CALLOUTS]]

    def _limits_by_element(self, conflict: Conflict) -> list[tuple[complex, list[str]]]:
        """Each element's place, and its id followed by its limits."""
        nodes = dict(zip(self.instance.nodes.ids, self.geometry.nodes, strict=True))
        arcs = dict(zip(self.instance.arcs.ids, self.geometry.middle, strict=True))
        limits: dict[tuple[complex, str], dict[str, str]] = defaultdict(dict)
        for limit in conflict.limits or conflict.relaxation or ():
            place = (nodes if limit.is_at_node else arcs).get(limit.element)
            if place is not None:
                limits[place, limit.element][limit.name] = limit_words(limit)
        return [(place, [name, *words.values()]) for (place, name), words in limits.items()]

    def _callout(self, point: complex, lines: list[str]) -> Trace:
        lines = [shortened(lines[0]), *lines[1:]]
        size = complex(_LETTER * max(map(len, lines)) + 8, _LINE * len(lines) + 12)
        steps = np.concatenate([_beside(size, distance) for distance in (26, 60, 110, 170)])
        spots = point * self.geometry.pixels + steps
        leaders = spots[:, None] - steps[:, None] * np.linspace(0, 0.7, 8)
        crossings = _within(leaders[..., None] - self.centres, self.sizes / 2).sum(axis=(1, 2))
        best = np.argmin(self._costs(spots, size) + 5 * crossings + np.abs(steps) / 50)
        self._take(spots[best], size)
        return {
            "x": point.real,
            "y": point.imag,
            "ax": steps[best].real,
            "ay": -steps[best].imag,
            "text": _text(lines),
            "font": {"color": style.RED, "size": 11},
            "bgcolor": "rgba(255,255,255,0.92)",
            "bordercolor": style.RED,
            "borderpad": 3,
            "arrowcolor": style.RED,
            "arrowwidth": 1,
            "arrowhead": 0,
            "standoff": 14,
        }

    def _costs(self, spots: Points, size: complex) -> Floats:
        hidden = _within(spots[:, None] - self.centres, (size + self.sizes) / 2).sum(axis=1)
        crossed = _within(spots[:, None] - self.lines, size / 2 + 2 + 2j).sum(axis=1)
        middle = sum(self.geometry.frame) / 2 * self.geometry.pixels
        outside = ~_within(spots - middle, (self.geometry.canvas - size) / 2)
        return _HIDES * (hidden + 10.0 * outside) + crossed

    def _take(self, centre: complex, size: complex) -> None:
        self.centres, self.sizes = np.append(self.centres, centre), np.append(self.sizes, size)


def _beside(size: complex, distance: float) -> Points:
    """The steps from a point to the centre of a box on each of its sides."""
    corner = _WAYS.real * size.real + 1j * _WAYS.imag * size.imag
    return corner / 2 + distance * _WAYS / np.abs(_WAYS)


def _within(offsets: Points, reach: Points | complex) -> np.ndarray:
    return (np.abs(offsets.real) < reach.real) & (np.abs(offsets.imag) < reach.imag)


def _text(lines: list[str]) -> str:
    return "<br>".join([f"<b>{plain(lines[0])}</b>", *lines[1:]])
