"""What runs when, and how the stores follow demand."""

import numpy as np
import plotly.graph_objects as go

from gascvx.network.instance import Floats, Instance
from gascvx.report import style
from gascvx.report.style import FLOW_UNIT, Trace, label, plain
from gascvx.report.wording import runs, spans
from gascvx.results.operation import Operation
from gascvx.results.result import ResultData

_BAR_COLOURS = style.MODE_COLOURS | {"off": "#eef1f5"}
_COLUMNS = 4


def plot_modes(result: ResultData) -> go.Figure:
    """The mode of each compressor, control valve and valve in each period."""
    instance = result.case.instance
    if result.schedule is None:
        return style.blank("This result has no schedule.")
    if not len(instance.active.arc):
        return style.blank("This network has no compressor or valve.")
    kinds = list(style.KIND_SYMBOLS)
    arcs = sorted(instance.active.arc, key=lambda arc: kinds.index(instance.arcs.kinds[arc]))
    modes = np.array([result.schedule.mode[instance.arcs.ids[arc]] for arc in arcs])
    return (_timeline if instance.periods > 1 else _board)(instance, arcs, modes)


def _timeline(instance: Instance, arcs: list[int], modes: np.ndarray) -> go.Figure:
    titles, bars = [_title(instance, arc) for arc in arcs], []
    for mode, colour in _BAR_COLOURS.items():
        found = [(row, run) for row, flags in enumerate(modes == mode) for run in runs(flags)]
        if found:
            bar = {
                "y": [row for row, _ in found],
                "base": [first - 0.5 for _, (first, _) in found],
                "x": [last - first + 1 for _, (first, last) in found],
                "customdata": [f"{titles[row]}<br>{mode} in {spans([run])}" for row, run in found],
                "hovertemplate": "%{customdata}<extra></extra>",
                "width": 0.7,
                "marker": {"color": colour, "line": {"width": 0}},
            }
            bars.append({"type": "bar", "orientation": "h", "name": mode, **bar})
    rows = {
        "tickvals": list(range(len(arcs))),
        "ticktext": [label(instance.arcs.ids[arc]) for arc in arcs],
        "range": [len(arcs) - 0.5, -0.5],
        "showgrid": False,
    }
    return style.figure(
        bars,
        barmode="overlay",
        showlegend=True,
        xaxis=style.period_axis(instance.periods, instance.hours) | {"showgrid": True},
        yaxis=rows,
        height=100 + len(arcs) * (34 if len(arcs) <= 12 else 17),
    )


def _board(instance: Instance, arcs: list[int], modes: np.ndarray) -> go.Figure:
    """One period has no time axis, so the elements stand side by side."""
    rows, traces = max(-(-len(arcs) // _COLUMNS), min(len(arcs), 4)), []
    for mode, colour in style.MODE_COLOURS.items():
        places = np.flatnonzero(modes[:, 0] == mode)
        chosen = [arcs[place] for place in places]
        symbols = [style.KIND_SYMBOLS[instance.arcs.kinds[arc]] for arc in chosen]
        trace = style.key(mode, "square", colour, 14)
        marks = {
            "x": places // rows,
            "y": places % rows,
            "mode": "markers+text",
            "marker": trace["marker"] | {"symbol": symbols},
            "text": [f" {label(instance.arcs.ids[arc])}" for arc in chosen],
            "textposition": "middle right",
            "customdata": [f"{_title(instance, arc)}<br>{mode}" for arc in chosen],
            "hovertemplate": "%{customdata}<extra></extra>",
            "showlegend": False,
        }
        traces += [trace, marks] if chosen else []
    return style.figure(
        traces,
        xaxis={"visible": False, "range": [-0.08, _COLUMNS]},
        yaxis={"visible": False, "range": [rows - 0.4, -0.9]},
        legend={"itemclick": False, "itemdoubleclick": False},
        height=70 + 25 * rows,
    )


def _title(instance: Instance, arc: int) -> str:
    return f"<b>{plain(instance.arcs.ids[arc])}</b> · {instance.arcs.kinds[arc].replace('_', ' ')}"


def plot_stores(result: ResultData) -> go.Figure:
    """Demand and the entries' supply over time, and below them each store's level."""
    instance = result.case.instance
    if result.schedule is None:
        return style.blank("This result has no schedule.")
    run, stores = Operation.of(instance, result.schedule), instance.stores
    edges = np.linspace(0.5, instance.periods + 0.5, instance.periods + 1)
    traces = [
        _steps("demand", edges, -np.minimum(run.supply, 0).sum(axis=0), style.INK, "solid"),
        _steps("supply", edges, np.maximum(run.supply, 0).sum(axis=0), style.ORANGE, "dot"),
    ]
    time = style.period_axis(instance.periods, instance.hours)
    flow = {"title": {"text": f"Flow ({FLOW_UNIT})"}}
    if not stores.ids:
        return style.figure(traces, xaxis=time, yaxis=flow | {"rangemode": "tozero"}, height=280)
    traces += [_level(run, store, edges) for store in range(len(stores.ids))]
    levels = {"title": {"text": "Level (1000 m³)"}, "range": [0, 1.04 * stores.size.max() or 1]}
    return style.figure(
        traces,
        xaxis=time | {"anchor": "y2"},
        yaxis=flow | {"domain": [0.55, 1]},
        yaxis2=levels | {"domain": [0, 0.47]},
        height=420,
    )


def _steps(name: str, edges: Floats, values: Floats, colour: str, dash: str) -> Trace:
    return {
        "name": name,
        "mode": "lines",
        "x": np.concatenate([edges[:1], edges[1:] - 0.5, edges[-1:]]),
        "y": np.pad(values, 1, mode="edge").round(4),
        "line": {"shape": "hvh", "color": colour, "width": 2, "dash": dash},
        "hovertemplate": f"{name} <b>%{{y:,.2f}}</b> × {FLOW_UNIT}<extra></extra>",
    }


def _level(run: Operation, store: int, edges: Floats) -> Trace:
    stores = run.instance.stores
    colour = (style.GREEN, style.BLUE, style.PURPLE, *style.SERIES[4:])[store % 7]
    return {
        "name": f"store {label(stores.ids[store])}",
        "mode": "lines",
        "x": edges,
        "y": np.concatenate([stores.initial[store, None], run.level[store]]),
        "yaxis": "y2",
        "line": {"color": colour, "width": 2},
        "fill": "tozeroy" if len(stores.ids) == 1 else "none",
        "fillcolor": "rgba(27,138,107,0.12)",
        "showlegend": len(stores.ids) <= 7,
        "hovertemplate": (
            f"<b>{plain(stores.ids[store])}</b><br>"
            f"%{{y:,.1f}} of {stores.size[store]:,.1f} × 1000 m³<extra></extra>"
        ),
    }
