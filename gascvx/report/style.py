"""The look that all figures share."""

import html
from typing import Any

import plotly.graph_objects as go

# Traces are plain dicts until the figure is built, so that plotly validates each only once.
Trace = dict[str, Any]

INK, MUTED, GREY, PALE, RULE = "#1c2733", "#5d6b7a", "#a3afbc", "#dbe4ec", "#e4e9ee"
BLUE, ORANGE, GREEN, PURPLE, RED = "#1f6fb2", "#ee8420", "#1b8a6b", "#9a55b5", "#cf3340"
SERIES = (BLUE, GREEN, PURPLE, ORANGE, "#3bb0d0", "#8a6d3b", "#d66a9c", MUTED)
MODE_COLOURS = {"forward": ORANGE, "reverse": PURPLE, "bypass": "#7d8b99", "off": "#ffffff"}
KIND_SYMBOLS = {"compressor": "hexagon2", "control_valve": "diamond", "valve": "bowtie"}
FONT = "-apple-system, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"

FLOW_UNIT = "1000 m³/h"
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
        "colorway": SERIES,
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


def period_axis(periods: int, hours: float) -> dict[str, Any]:
    """Period t spans t − ½ to t + ½, so that its number stands in its middle."""
    axis = {"title": {"text": f"Period ({hours:g} h each)"}, "range": [0.5, periods + 0.5]}
    return axis | {"dtick": 1} if periods <= 24 else axis


def plain(text: object) -> str:
    """Users' text, such that plotly reads no tag, template field or formula in it."""
    return html.escape(str(text), quote=False).replace("%", "&#37;").replace("$", "&#36;")


def label(text: str) -> str:
    return plain(shortened(text))


def shortened(text: str) -> str:
    """Cut in the middle where it would crowd the figure out."""
    half = LONGEST_LABEL // 2
    return text if len(text) <= LONGEST_LABEL else f"{text[: half - 1]}…{text[-half:]}"
