"""The map's traces. A layer is what never changes, and what each period lays over that."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from gascvx.network.instance import Flags, Floats, Instance
from gascvx.report.content.activity import look
from gascvx.report.content.map_data import node_roles, visible_flow
from gascvx.report.figures.style import (
    GREEN,
    GREY,
    INK,
    KIND_SYMBOLS,
    LOOK_COLOURS,
    MUTED,
    PALE,
    Trace,
    plain,
)
from gascvx.report.geometry import Geometry, xy
from gascvx.report.palette import RAMP
from gascvx.report.wording import FLOW_UNIT, number
from gascvx.results.operation import Operation
from gascvx.results.switching import state_word

NODE_SYMBOLS = {"entry": "square", "exit": "circle", "junction": "circle"}
_WIDTHS = (1.5, 2.6, 4.0, 5.6, 7.5)  # pixels, for equal steps of the flow's square root


@dataclass(frozen=True)
class Layer:
    fixed: Trace
    at: Callable[[int], Trace] | None = None  # of the period, counted from 0


class Layers:
    """From the bottom up. With no schedule they show the bare network and its limits."""

    def __init__(self, instance: Instance, geometry: Geometry, run: Operation | None) -> None:
        self.instance, self.geometry, self.run = instance, geometry, run
        # Symbols shrink as the network grows, so that they do not hide each other.
        self.scale = float(np.clip((30 / len(instance.nodes.ids)) ** 0.3, 0.3, 1))
        still: Floats = np.zeros((len(instance.arcs.ids), 1))
        self.flow, widest = visible_flow(run) if run else (still, 1.0)
        self.share = np.sqrt(np.minimum(np.abs(self.flow) / widest, 1))

    def __iter__(self) -> Iterator[Layer]:
        yield from self.lines()
        yield from (self.arrows(), self.stores(), self.nodes(), self.active())

    def lines(self) -> Iterator[Layer]:
        """A trace has one width, so the arcs are sorted into a few by their flow."""
        if self.run is None:
            yield Layer(self._line(3.0) | self.geometry.lines(np.ones(len(self.flow), bool)))
            return
        step = np.ceil(self.share * len(_WIDTHS))
        yield self._lines_where(step == 0, self._line(1.2, "dot"))
        for place, width in enumerate(_WIDTHS, 1):
            yield self._lines_where(step == place, self._line(width))

    def _line(self, width: float, dash: str = "solid") -> Trace:
        line = {"color": PALE, "width": max(1, width * self.scale**0.3), "dash": dash}
        return {"mode": "lines", "line": line, "hoverinfo": "skip"}

    def _lines_where(self, chosen: Flags, style: Trace) -> Layer:
        return Layer(style, lambda t: self.geometry.lines(chosen[:, t]))

    def arrows(self) -> Layer:
        """In the middle of each passive arc, where its details show on hover too."""
        arcs, geometry = self.instance.passive.arc, self.geometry
        fixed = self._markers("flows", geometry.middle[arcs], [*map(self._arc_text, arcs)])
        if self.run is None:
            return Layer(fixed | {"marker": {"size": 4 * self.scale, "color": GREY}})
        fixed["marker"] = {
            "symbol": "arrow",
            "color": MUTED,
            "opacity": 1,
            "line": {"width": 0},
        }
        fixed["hovertemplate"] = _hover(f"Flow <b>%{{customdata:,.2f}}</b> × {FLOW_UNIT}")
        flow, bearing = self.flow[arcs], geometry.bearing[arcs, None]
        angle = (bearing + 180 * (flow < 0) + 180) % 360 - 180
        size = (9 + 7 * self.share[arcs]) * self.scale**0.45 * (flow != 0)
        return Layer(
            fixed,
            lambda t: {
                "customdata": flow[:, t].astype(np.float32),
                "marker": {"angle": angle[:, t].astype(np.int16), "size": size[:, t].astype("u1")},
            },
        )

    def stores(self) -> Layer:
        """A ring around the node. The node's own details name the store."""
        marker = {"symbol": "circle-open", "color": GREEN, "line": {"width": 2.5}}
        points = self.geometry.nodes[self.instance.stores.node]
        fixed = {"name": "stores", "mode": "markers", "hoverinfo": "skip", **xy(points)}
        return Layer(fixed | {"marker": marker | {"size": 31 * self.scale}})

    def nodes(self) -> Layer:
        roles, run = node_roles(self.instance), self.run
        texts = [self._node_text(node, role) for node, role in enumerate(roles)]
        fixed = self._markers("nodes", self.geometry.nodes, texts)
        fixed["marker"] = {
            "symbol": [NODE_SYMBOLS[role] for role in roles],
            "size": [(11 if role == "junction" else 18) * self.scale for role in roles],
            "line": {"color": INK, "width": self.scale},
            "opacity": 1,
        }
        if run is None:
            fixed["marker"]["color"] = PALE
            return Layer(fixed)
        low, high = run.pressure.min(), run.pressure.max()
        margin = max(0.0, 0.5 - (high - low) / 2)  # or rounding noise would span the colours
        bar = {"title": {"text": "Pressure (bar)", "side": "right"}, "thickness": 12, "len": 0.7}
        fixed["marker"] |= {
            "colorscale": RAMP,
            "cmin": low - margin,
            "cmax": high + margin,
            "colorbar": bar | {"outlinewidth": 0},
        }
        fixed["hovertemplate"] = _hover(
            "Pressure <b>%{marker.color:.2f}</b> bar<br>"
            f"Supply <b>%{{customdata:,.2f}}</b> × {FLOW_UNIT}"
        )
        pressure, supply = run.pressure.astype(np.float32), run.supply.round(4).astype(np.float32)
        return Layer(
            fixed, lambda t: {"marker": {"color": pressure[:, t]}, "customdata": supply[:, t]}
        )

    def active(self) -> Layer:
        arcs, run = self.instance.active.arc, self.run
        kinds = [self.instance.arcs.kinds[arc] for arc in arcs]
        fixed = self._markers("active", self.geometry.middle[arcs], [*map(self._arc_text, arcs)])
        fixed["marker"] = {
            "symbol": [KIND_SYMBOLS[kind] for kind in kinds],
            "size": [(24 if kind == "compressor" else 16) * self.scale**0.7 for kind in kinds],
            # Only a valve's symbol turns with its arc: a turned diamond would pass for a square.
            "angle": (self.geometry.bearing[arcs] % 180 - 90) * [k == "valve" for k in kinds],
            "color": PALE,
            "line": {"color": INK, "width": 1.3 * self.scale**0.5},
            "opacity": 1,
        }
        if run is None:
            return Layer(fixed)
        fixed["hovertemplate"] = _hover("%{customdata}")
        return Layer(
            fixed,
            lambda t: {
                "marker": {"color": [LOOK_COLOURS[look(*one)] for one in self._states(run, t)]},
                "customdata": self._active_states(run, t),
            },
        )

    def _states(self, run: Operation, t: int) -> list[tuple[str, str]]:
        """Each active arc's kind and state."""
        kinds = [self.instance.arcs.kinds[arc] for arc in self.instance.active.arc]
        return [(k, state_word(k, mode)) for k, mode in zip(kinds, run.mode[:, t], strict=True)]

    def _active_states(self, run: Operation, t: int) -> list[str]:
        arcs, active = self.instance.arcs, self.instance.active.arc
        states = [
            f"State <b>{state}</b><br>Flow <b>{self.flow[arc, t]:,.2f}</b> × {FLOW_UNIT}<br>"
            f"{run.pressure[arcs.tail[arc], t]:.2f} → {run.pressure[arcs.head[arc], t]:.2f} bar"
            for arc, (_, state) in zip(active, self._states(run, t), strict=True)
        ]
        for place, fuel in zip(self.instance.compressors.active, run.fuel[:, t], strict=True):
            states[place] += f"<br>Fuel {abs(fuel):,.3f} × {FLOW_UNIT}"
        return states

    def _markers(self, name: str, points: np.ndarray, texts: list[str]) -> Trace:
        hover = {"text": texts, "hovertemplate": "%{text}<extra></extra>"}
        return {"name": name, "mode": "markers", **xy(points), **hover}

    def _node_text(self, node: int, role: str) -> str:
        nodes, stores = self.instance.nodes, self.instance.stores
        bounds = f"{number(nodes.pressure_min[node])} to {number(nodes.pressure_max[node])} bar"
        lines = [f"<b>{plain(nodes.ids[node])}</b> · {role}", f"Bounds {bounds}"]
        lines += [f"Store {plain(stores.ids[s])}" for s in np.flatnonzero(stores.node == node)]
        if self.run is None and role != "junction":
            lines.append(f"Peak load {np.abs(nodes.load[node]).max():,.2f} × {FLOW_UNIT}")
        return "<br>".join(lines)

    def _arc_text(self, arc: int) -> str:
        arcs, ids = self.instance.arcs, self.instance.nodes.ids
        return (
            f"<b>{plain(arcs.ids[arc])}</b> · {arcs.kinds[arc].replace('_', ' ')}<br>"
            f"{plain(ids[arcs.tail[arc]])} → {plain(ids[arcs.head[arc]])}<br>"
            f"Limits {number(arcs.flow_min[arc])} to {number(arcs.flow_max[arc])} × {FLOW_UNIT}"
        )


def _hover(state: str) -> str:
    return f"%{{text}}<br>{state}<extra></extra>"
