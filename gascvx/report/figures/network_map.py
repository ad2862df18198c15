"""The network as a map, with a slider over the periods."""

from collections.abc import Iterator
from numbers import Integral
from typing import Any

import plotly.graph_objects as go

from gascvx import arguments
from gascvx.network.instance import Instance
from gascvx.report.checks import operation_of
from gascvx.report.content.activity import look
from gascvx.report.content.map_data import busiest_period, node_roles
from gascvx.report.figures import style
from gascvx.report.figures.map_labels import Labels
from gascvx.report.figures.map_layers import NODE_SYMBOLS, Layer, Layers
from gascvx.report.figures.style import Trace, key
from gascvx.report.geometry import Geometry
from gascvx.results.operation import Operation
from gascvx.results.result import ResultData
from gascvx.results.switching import state_word

_MOST_NAMES = 60  # with more nodes, names would bury the map, and show on hover only


def plot_network(result: ResultData, *, period: int | None = None) -> go.Figure:
    """Pressures, flows and modes on a map; for an infeasible case, the limits in conflict.

    The slider starts at `period`, counted from 1; by default at the largest shortage or demand.
    """
    run, shown = operation_of(result), _first_shown(result, period)
    instance, geometry = result.case.instance, Geometry.of(result.case)
    layers = list(Layers(instance, geometry, run))
    traces = [_merged(layer, shown) | {"showlegend": False} for layer in layers]
    traces += _legend(instance, run)
    labels, layout = Labels(instance, geometry), _layout(geometry)
    if result.conflict:
        rings, layout["annotations"] = labels.conflict(result.conflict)
        traces += rings
    if len(instance.nodes.ids) <= _MOST_NAMES:
        traces.append(labels.names())
    if run is None or instance.periods == 1:
        return style.figure(traces, **layout)
    frames = [_frame(layers, t) for t in range(instance.periods)]
    layout["height"] += 60
    return style.figure(traces, frames=frames, **layout, **_controls(instance.periods, shown))


def _first_shown(result: ResultData, period: int | None) -> int:
    if period is None:
        return busiest_period(result)
    last = result.case.instance.periods
    is_whole = isinstance(period, Integral) and not isinstance(period, bool)
    arguments.require(is_whole and 1 <= period <= last, "period", period, f"from 1 to {last}")
    return int(period) - 1


def _merged(layer: Layer, t: int) -> Trace:
    state = layer.at(t) if layer.at else {}
    return layer.fixed | state | {"marker": layer.fixed.get("marker", {}) | state.get("marker", {})}


def _frame(layers: list[Layer], t: int) -> Trace:
    states = {place: layer.at(t) for place, layer in enumerate(layers) if layer.at}
    return {"name": str(t + 1), "traces": list(states), "data": list(states.values())}


def _layout(geometry: Geometry) -> dict[str, Any]:
    # Fixed ranges keep the map still while the slider moves.
    low, high = geometry.frame
    return {
        "xaxis": {"visible": False, "range": [low.real, high.real]},
        "yaxis": {"visible": False, "range": [low.imag, high.imag], "scaleanchor": "x"},
        "height": 60 + round(geometry.canvas.imag),
        "hovermode": "closest",
        "dragmode": "zoom",
        "legend": {"itemclick": False, "itemdoubleclick": False},
    }


def _controls(periods: int, shown: int) -> dict[str, Any]:
    def go_to(frames: Any, pause: int = 0) -> dict[str, Any]:
        timing = {"frame": {"duration": pause, "redraw": True}, "transition": {"duration": 0}}
        return {"method": "animate", "args": [frames, {"mode": "immediate", **timing}]}

    slider = {
        "active": shown,
        "steps": [{"label": str(t), **go_to([str(t)])} for t in range(1, periods + 1)],
        "currentvalue": {"prefix": "Period ", "suffix": f" of {periods}", "offset": 6},
        "transition": {"duration": 0},
        "pad": {"l": 120, "t": 4},
        "bgcolor": style.RULE,
        "activebgcolor": style.BLUE,
        "bordercolor": style.GREY,
        "tickcolor": style.GREY,
        "minorticklen": 0,
    }
    play = go_to(None, pause=min(400, 20_000 // periods))
    buttons = {
        "type": "buttons",
        "buttons": [{"label": "Play", **play}, {"label": "Stop", **go_to([None])}],
        "direction": "right",
        "showactive": False,
        "bordercolor": style.GREY,
        "pad": {"t": 22},
    }
    corner = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    return {"sliders": [slider | corner], "updatemenus": [buttons | corner]}


def _legend(instance: Instance, run: Operation | None) -> Iterator[Trace]:
    roles = node_roles(instance)
    for role, symbol in NODE_SYMBOLS.items():
        if role in roles:
            yield key(role, symbol, style.PALE, 7 if role == "junction" else 11)
    if instance.stores.ids:
        ring = key("store", "circle-open", style.GREEN, 13)
        ring["marker"]["line"]["width"] = 2
        yield ring
    for kind, symbol in style.KIND_SYMBOLS.items():
        if kind in instance.arcs.kinds:
            yield key(kind.replace("_", " "), symbol, style.PALE, 13)
    if run is not None:
        kinds = [instance.arcs.kinds[arc] for arc in instance.active.arc]
        seen = {(k, state_word(k, m)) for k, row in zip(kinds, run.mode, strict=True) for m in row}
        colours = {state: style.LOOK_COLOURS[look(kind, state)] for kind, state in sorted(seen)}
        yield from (key(state, "circle", colour, 13) for state, colour in colours.items())
