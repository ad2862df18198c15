"""What runs when, and how the stores follow demand."""

from collections import defaultdict

import numpy as np
import plotly.graph_objects as go

from gascvx.network.instance import Floats, Instance
from gascvx.report.checks import operation_of
from gascvx.report.content.activity import look, states
from gascvx.report.content.balance import totals
from gascvx.report.figures import style
from gascvx.report.figures.style import Trace, label, plain
from gascvx.report.palette import LIGHT
from gascvx.report.wording import FLOW_UNIT, kind_name, stretches
from gascvx.results.clock import when
from gascvx.results.operation import Operation
from gascvx.results.result import ResultData

States = dict[tuple[str, str], list[str]]  # by kind and id

_BAR_COLOURS = style.LOOK_COLOURS | {"off": LIGHT["wash"]}
_FLOW_LINES = {
    "demand": (style.INK, "solid"),
    "supply": (style.BLUE, "dot"),
    "delivered": (style.RED, "dash"),
}
_COLUMNS = 4


def plot_modes(result: ResultData) -> go.Figure:
    """The state of each compressor, control valve and valve in each period."""
    if operation_of(result) is None or result.schedule is None:
        return style.blank("This result has no schedule.")
    instance = result.case.instance
    arcs = {key: own for key, own in states(instance, result.schedule).items() if key[0] != "store"}
    if not arcs:
        return style.blank("This network has no compressor or valve.")
    return _timeline(instance, arcs) if instance.periods > 1 else _board(arcs)


def _timeline(instance: Instance, arcs: States) -> go.Figure:
    groups = defaultdict(list)
    for row, ((kind, name), words) in enumerate(arcs.items()):
        for state, run in stretches(words):
            text = f"{_title(kind, name)}<br>{state} {when(instance, [t + 1 for t in run])}"
            groups[state, look(kind, state)].append((row, run.start + 0.5, len(run), text))
    bars = [
        dict(zip(("y", "base", "x", "customdata"), zip(*found, strict=True), strict=True))
        | {"type": "bar", "orientation": "h", "name": state}
        | {"hovertemplate": "%{customdata}<extra></extra>"}
        | {"width": 0.7 if drawn == "running" else 0.35}
        | {"marker": {"color": _BAR_COLOURS[drawn], "line": {"width": 0}}}
        for (state, drawn), found in groups.items()
    ]
    rows = {
        "tickvals": list(range(len(arcs))),
        "ticktext": [label(name) for _, name in arcs],
        "range": [len(arcs) - 0.5, -0.5],
        "showgrid": False,
    }
    return style.figure(
        bars,
        barmode="overlay",
        showlegend=True,
        xaxis=style.period_axis(instance) | {"showgrid": True},
        yaxis=rows,
        height=100 + len(arcs) * (34 if len(arcs) <= 12 else 17),
    )


def _board(arcs: States) -> go.Figure:
    """One period has no time axis, so the elements stand side by side."""
    rows, groups, traces = max(-(-len(arcs) // _COLUMNS), min(len(arcs), 4)), defaultdict(list), []
    for place, ((kind, name), (state,)) in enumerate(arcs.items()):
        groups[state, look(kind, state)].append((place, kind, name))
    for (state, drawn), found in groups.items():
        key = style.key(state, "square", style.LOOK_COLOURS[drawn], 14)
        marks = {
            "x": [place // rows for place, _, _ in found],
            "y": [place % rows for place, _, _ in found],
            "mode": "markers+text",
            "marker": key["marker"] | {"symbol": [style.KIND_SYMBOLS[k] for _, k, _ in found]},
            "text": [f" {label(name)}" for _, _, name in found],
            "textposition": "middle right",
            "customdata": [f"{_title(kind, name)}<br>{state}" for _, kind, name in found],
            "hovertemplate": "%{customdata}<extra></extra>",
            "showlegend": False,
        }
        traces += [key, marks]
    return style.figure(
        traces,
        xaxis={"visible": False, "range": [-0.08, _COLUMNS]},
        yaxis={"visible": False, "range": [rows - 0.4, -0.9]},
        legend={"itemclick": False, "itemdoubleclick": False},
        height=70 + 25 * rows,
    )


def _title(kind: str, name: str) -> str:
    return f"<b>{plain(name)}</b> · {kind_name(kind)}"


def plot_stores(result: ResultData) -> go.Figure:
    """Demand and the entries' supply over time, and below them each store's level."""
    run = operation_of(result)
    if run is None or result.schedule is None:
        return style.blank("This result has no schedule.")
    instance, stores = run.instance, run.instance.stores
    edges = np.linspace(0.5, instance.periods + 0.5, instance.periods + 1)
    flows = totals(run, result.schedule)
    traces = [_steps(name, edges, values, *_FLOW_LINES[name]) for name, values in flows.items()]
    time = style.period_axis(instance)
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
    colour = (style.GREEN, style.BLUE, style.PURPLE, style.ORANGE, style.MUTED)[store % 5]
    return {
        "name": f"store {label(stores.ids[store])}",
        "mode": "lines",
        "x": edges,
        "y": np.concatenate([stores.initial[store, None], run.level[store]]),
        "yaxis": "y2",
        "line": {"color": colour, "width": 2},
        "fill": "tozeroy" if len(stores.ids) == 1 else "none",
        "fillcolor": "rgba(0,115,92,0.13)",
        "showlegend": len(stores.ids) <= 5,
        "hovertemplate": (
            f"<b>{plain(stores.ids[store])}</b><br>"
            f"%{{y:,.1f}} of {stores.size[store]:,.1f} × 1000 m³<extra></extra>"
        ),
    }
