"""How both bounds closed in during the solve."""

import math

from gascvx.report.content.answer import bound_name
from gascvx.report.content.chart_specs import Look, Spec, chart, details, series
from gascvx.report.wording import number, seconds
from gascvx.results.result import ResultData

Step = tuple[float, float, str]  # seconds, value and stage


def histories(result: ResultData) -> tuple[list[Step], list[Step]]:
    """Each move of the best schedule's value and of the proven bound, and how they ended."""
    found, proven = ("upper_bound", "lower_bound")[:: result.sense]
    return _history(result, found), _history(result, proven)


def _history(result: ResultData, bound: str) -> list[Step]:
    steps: list[Step] = []
    for step in result.history:
        value = getattr(step, bound)
        if value is not None and math.isfinite(value) and (not steps or value != steps[-1][1]):
            steps.append((step.seconds, value, step.stage))
    if (final := getattr(result, bound)) is not None and math.isfinite(final):
        steps.append((result.seconds["total"], final, "end"))
    return steps


def progress_chart(result: ResultData) -> Spec | None:
    """None where the bounds hardly moved, since such a chart would be nearly empty."""
    found, proven = histories(result)
    if result.status == "infeasible" or max(len(found), len(proven)) < 4:
        return None
    lines = [
        *_lines("best schedule", found, "ink", "solid", 0),
        *_lines(bound_name(result).lower(), proven, "blue", "dashed", -result.sense),
    ]
    return chart("Bounds over time", "", *lines, x={"title": "Solve time (s)", "zero": True}, y={})


def _lines(name: str, steps: list[Step], colour: str, look: Look, side: int) -> list[Spec]:
    if not steps:
        return []
    times, values, _ = zip(*steps, strict=True)
    stairs_x = [time for time in times for _ in range(2)][1:]
    stairs_y = [value for value in values for _ in range(2)][:-1]
    tips = [
        details(stage, {name: number(value, side), "after": seconds(time)})
        for time, value, stage in steps
    ]
    return [
        series(name, stairs_y, colour, look, "line", x=stairs_x),
        series("", values, colour, shape="dots", x=times, tips=tips),
    ]
