"""What the schedule costs, and how both bounds closed in on that."""

import plotly.graph_objects as go

from gascvx.report.checks import operation_of
from gascvx.report.content.answer import bound_name
from gascvx.report.content.proof import Step, histories
from gascvx.report.figures import style
from gascvx.report.figures.style import Trace, plain
from gascvx.report.wording import fixed, share
from gascvx.results.result import ResultData
from gascvx.results.words import part_name


def plot_cost(result: ResultData) -> go.Figure:
    """The schedule's cost by part."""
    parts = result.cost_parts if operation_of(result) else {}
    if not parts:
        return style.blank("This result has no cost by part.")
    total, low, high = sum(parts.values()), min(0, *parts.values()), max(0, *parts.values())
    has_shares = total > 1e-6 and low > -1e-6
    shares = [f"<br>{share(cost / total)}" if has_shares else "" for cost in parts.values()]
    bars = {
        "type": "bar",
        "x": [part_name(part) for part in parts],
        "y": list(parts.values()),
        "text": [fixed(cost) + part for cost, part in zip(parts.values(), shares, strict=True)],
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "width": min(0.18 * len(parts), 0.7),
        "marker": {"color": style.BLUE},
        "hoverinfo": "skip",
    }
    margin = 0.16 * (high - low) if high - low > 1e-6 else 1
    return style.figure(
        [bars],
        xaxis={"range": [-0.5, len(parts) - 0.5]},
        yaxis={
            "title": {"text": style.COST_TITLE},
            "range": [low - margin * (low < -1e-6), high + margin],
        },
        height=320,
    )


def plot_bounds(result: ResultData) -> go.Figure:
    """The best schedule's cost and the proven lower bound, over the time of the solve."""
    operation_of(result)
    found, proven = histories(result)
    traces = [
        *_line(found, "best schedule", style.INK, 3.5),  # wider, so that both show where they meet
        *_line(proven, f"proven {bound_name(result).lower()}", style.BLUE, 1.8),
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


def _line(steps: list[Step], name: str, colour: str, width: float) -> list[Trace]:
    """One line, with a dot wherever the bound moved; or none if it was never found."""
    if not steps:
        return []
    seconds, values, stages = zip(*steps, strict=True)
    line = {
        "name": name,
        "mode": "lines+markers",
        "x": seconds,
        "y": values,
        "line": {"shape": "hv", "color": colour, "width": width},
        "cliponaxis": False,
        "marker": {"size": 2.6 * width},
        "customdata": [plain(stage) for stage in stages],
        "hovertemplate": "<b>%{y:,.6~g}</b> after %{x:.2f} s<br>%{customdata}<extra></extra>",
    }
    return [line]
