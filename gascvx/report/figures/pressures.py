"""Pressures against their bounds."""

import numpy as np
import plotly.graph_objects as go

from gascvx.report.checks import operation_of
from gascvx.report.figures import style
from gascvx.report.figures.style import Trace, label, plain
from gascvx.report.wording import number
from gascvx.results.binding import BindingLimit, binding_limits
from gascvx.results.clock import when
from gascvx.results.operation import Operation
from gascvx.results.result import ResultData

_MOST_NAMES = 60


def plot_pressures(result: ResultData) -> go.Figure:
    """Each node's range of pressure within its bounds, highest first, the binding ones marked."""
    run = operation_of(result)
    if run is None or result.schedule is None:
        return style.blank("This result has no schedule.")
    instance, nodes = run.instance, run.instance.nodes
    few, binding = len(nodes.ids) <= _MOST_NAMES, binding_limits(instance, result.schedule)
    place = np.argsort(np.argsort(-run.pressure.mean(axis=1).round(6), kind="stable"))
    low, high = run.pressure.min(axis=1), run.pressure.max(axis=1)
    details = [_details(run, node) for node in range(len(place))]
    hover = {"x": place, "customdata": details, "hovertemplate": "%{customdata}<extra></extra>"}

    def band(name: str, bottom: np.ndarray, top: np.ndarray, colour: str, width: float) -> Trace:
        shape = {"base": bottom, "y": top - bottom, "width": width if few else 1}
        marker = {"color": colour, "line": {"width": 0}}
        return {"type": "bar", "name": name, "marker": marker, **shape, **hover}

    traces = [band("allowed", nodes.pressure_min, nodes.pressure_max, style.RULE, 0.6)]
    if instance.periods > 1:
        traces.append(band("range over time", low, high, "#8dbbe0", 0.3))
    mean = {"name": "mean" if instance.periods > 1 else "pressure", "y": run.pressure.mean(axis=1)}
    dot = {"mode": "markers", "marker": {"color": style.BLUE, "size": 7 if few else 3.5}}
    traces += [mean | dot | hover, *_marks(run, binding, place, 12 if few else 10)]

    # From left to right: plotly turns labels only where neighbours in this list would overlap.
    order = np.argsort(place)
    names = {"tickvals": place[order], "ticktext": [label(nodes.ids[node]) for node in order]}
    axis = {"title": {"text": "Nodes, by falling pressure"}, "showgrid": False}
    # A bound far above all pressures is a placeholder, and would flatten the rest.
    bottom, top = nodes.pressure_min.min(), min(nodes.pressure_max.max(), 1.5 * high.max() + 1)
    margin = 0.05 * (top - bottom) + 0.1
    return style.figure(
        traces,
        barmode="overlay",
        xaxis=axis | (names if few else {}) | {"range": [-0.6, len(place) - 0.4]},
        yaxis={"title": {"text": "Pressure (bar)"}, "range": [bottom - margin, top + margin]},
        height=400,
    )


def _details(run: Operation, node: int) -> str:
    nodes, pressure = run.instance.nodes, run.pressure[node]
    reached = " to ".join(dict.fromkeys([f"{pressure.min():.2f}", f"{pressure.max():.2f}"]))
    return (
        f"<b>{plain(nodes.ids[node])}</b><br>Pressure <b>{reached}</b> bar<br>"
        f"Bounds {number(nodes.pressure_min[node])} to {number(nodes.pressure_max[node])} bar"
    )


def _marks(
    run: Operation, binding: list[BindingLimit], place: np.ndarray, size: int
) -> list[Trace]:
    position, traces = {name: at for at, name in enumerate(run.instance.nodes.ids)}, []
    for name, side, symbol, colour in (
        ("pressure_min", "lower", "triangle-up", style.RED),
        ("pressure_max", "upper", "triangle-down", style.ORANGE),
    ):
        if bounds := [(position[one.element], one) for one in binding if one.name == name]:
            texts = [
                f"{_details(run, node)}<br>At the bound {when(run.instance, bound.periods)}"
                for node, bound in bounds
            ]
            trace = {
                "name": f"at {side} bound",
                "mode": "markers",
                "x": [place[node] for node, _ in bounds],
                "y": [bound.value for _, bound in bounds],
                "marker": {"symbol": symbol, "color": colour, "size": size},
                "cliponaxis": False,
                "customdata": texts,
                "hovertemplate": "%{customdata}<extra></extra>",
            }
            traces.append(trace)
    return traces
