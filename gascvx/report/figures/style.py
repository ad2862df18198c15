"""The look that all figures share."""

import html
from typing import Any

import plotly.graph_objects as go

from gascvx.network.instance import Instance
from gascvx.report.palette import FONT, LIGHT, SERIES
from gascvx.results.clock import period_labels

# Traces are plain dicts until the figure is built, so that plotly validates each only once.
Trace = dict[str, Any]

INK, MUTED, GREY, PALE, RULE = (LIGHT[name] for name in ("ink", "muted", "grey", "edge", "rule"))
BLUE, ORANGE, GREEN, PURPLE, RED = (
    LIGHT[name] for name in ("blue", "orange", "green", "purple", "red")
)
LOOK_COLOURS = {
    "running": ORANGE,
    "regulating": BLUE,
    "open": MUTED,
    "bypassed": PALE,
    "off": LIGHT["card"],
}
KIND_SYMBOLS = {"compressor": "hexagon2", "control_valve": "diamond", "valve": "bowtie"}

COST_TITLE = "Cost (units of the study's prices)"
LONGEST_LABEL = 28

_AXIS = {
    "gridcolor": RULE,
    "linecolor": GREY,
    "zeroline": False,
    "automargin": True,
    "ticklabelstandoff": 4,
    "separatethousands": True,
    "exponentformat": "none",
    "title": {"font": {"size": 12, "color": MUTED}, "standoff": 10},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "colorway": [LIGHT[name] for name in SERIES],
        "margin": {"l": 10, "r": 16, "t": 36, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
        "hoverlabel": {
            "bgcolor": "white",
            "bordercolor": GREY,
            "align": "left",
            "namelength": -1,
            "font": {"family": FONT, "color": INK},
        },
        "xaxis": _AXIS | {"autotickangles": [0, -45, -90]},
        "yaxis": _AXIS,
    }
}


def figure(traces: list[Trace], *, frames: list[Trace] | None = None, **layout: Any) -> go.Figure:
    return go.Figure(data=traces, layout={"template": _TEMPLATE, **layout}, frames=frames)


def blank(reason: str) -> go.Figure:
    """What a figure shows when the result has nothing for it."""
    words = {"text": reason, "showarrow": False, "xref": "paper", "yref": "paper"}
    hidden = {"visible": False}
    return figure([], annotations=[words], xaxis=hidden, yaxis=hidden, height=140)


def key(name: str, symbol: str, colour: str, size: int = 11) -> Trace:
    """A legend entry with no data."""
    marker = {"symbol": symbol, "color": colour, "size": size, "line": {"color": INK, "width": 1}}
    return {"x": [None], "y": [None], "mode": "markers", "name": name, "marker": marker}


def period_axis(instance: Instance) -> dict[str, Any]:
    """Period t spans t − ½ to t + ½, so that its label stands in its middle."""
    hours, periods = instance.period_hours, instance.periods
    length = f"{hours[0]:g} h each" if len(set(hours)) == 1 else f"{hours.sum():g} h in all"
    every = -(-periods // 12)
    return {
        "title": {"text": f"Period ({length})"},
        "range": [0.5, periods + 0.5],
        "tickvals": list(range(1, periods + 1, every)),
        "ticktext": period_labels(instance)[::every],
    }


def plain(text: object) -> str:
    """Users' text, such that plotly reads no tag, template field or formula in it."""
    return html.escape(str(text), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def label(text: str) -> str:
    return plain(shortened(text))


def shortened(text: str) -> str:
    """Cut in the middle where it would crowd the figure out."""
    half = LONGEST_LABEL // 2
    return text if len(text) <= LONGEST_LABEL else f"{text[: half - 1]}…{text[-half:]}"
