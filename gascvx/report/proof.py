"""What the schedule costs, and how both bounds closed in on that."""

import plotly.graph_objects as go

from gascvx.report import style
from gascvx.report.style import Trace, plain
from gascvx.report.wording import number
from gascvx.results.result import ResultData

_PART_NAMES = {"startup": "start-ups", "withdrawal": "withdrawals", "ramp": "change of boost"}


def plot_cost(result: ResultData) -> go.Figure:
    """The schedule's cost by part."""
    parts = result.cost_parts
    if not parts:
        return style.blank("This result has no cost by part.")
    total = sum(parts.values())
    shares = [f" ({100 * cost / total:.3g} %)" if total > 1e-6 else "" for cost in parts.values()]
    bars = {
        "type": "bar",
        "x": [_PART_NAMES.get(part, part) for part in parts],
        "y": list(parts.values()),
        "text": [number(cost) + share for cost, share in zip(parts.values(), shares, strict=True)],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "width": 0.18 * len(parts),
        "marker": {"color": style.BLUE},
        "hoverinfo": "skip",
    }
    top = 1.1 * max(parts.values()) if total > 1e-6 else 1
    return style.figure(
        [bars],
        xaxis={"range": [-0.5, len(parts) - 0.5]},
        yaxis={"title": {"text": style.COST_TITLE}, "range": [0, top]},
        height=320,
    )


def plot_bounds(result: ResultData) -> go.Figure:
    """The best schedule's cost and the proven lower bound, over the time of the solve."""
    traces = [
        *_history(result, "upper_bound", "best schedule", style.ORANGE),
        *_history(result, "lower_bound", "proven lower bound", style.BLUE),
    ]
    if not traces:
        return style.blank("No bound was found.")
    cost: Trace = {"title": {"text": style.COST_TITLE}, "rangemode": "tozero"}
    if all(abs(value) <= 1e-6 for trace in traces for value in trace["y"]):
        cost["range"] = [-0.05, 1]
    return style.figure(
        traces,
        xaxis={"title": {"text": "Solve time (s)"}, "rangemode": "tozero"},
        yaxis=cost,
        showlegend=True,
        height=320,
    )


def _history(result: ResultData, bound: str, name: str, colour: str) -> list[Trace]:
    """One line, with a dot wherever the bound moved; or none if it was never found."""
    steps: list[tuple[float, float, str]] = []
    for step in result.history:
        value = getattr(step, bound)
        if value is not None and (not steps or value != steps[-1][1]):
            steps.append((step.seconds, value, step.stage))
    if (final := getattr(result, bound)) is not None:
        steps.append((result.seconds["total"], final, "end"))
    if not steps:
        return []
    seconds, values, stages = zip(*steps, strict=True)
    upper = bound == "upper_bound"  # drawn wider, so that both show where they meet
    line = {
        "name": name,
        "mode": "lines+markers",
        "x": seconds,
        "y": values,
        "line": {"shape": "hv", "color": colour, "width": 3.5 if upper else 1.8},
        "cliponaxis": False,
        "marker": {"size": 9 if upper else 5},
        "customdata": [plain(stage) for stage in stages],
        "hovertemplate": "<b>%{y:,.6~g}</b> after %{x:.2f} s<br>%{customdata}<extra></extra>",
    }
    return [line]
