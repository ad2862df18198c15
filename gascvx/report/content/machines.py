"""Each machine's diagram, with its operating points."""

import numpy as np

from gascvx.network.instance import Instance
from gascvx.report.content.chart_specs import Look, Spec, chart, details, period_names, series
from gascvx.report.wording import FLOW_UNIT, fixed, share, with_unit
from gascvx.results.diagrams import Curve, Diagram, diagrams
from gascvx.results.schedule import Schedule

_LIMITS: dict[str, tuple[str, Look]] = {"choke line": ("purple", "dashed")}
_FACTS = {  # each with its unit and decimals
    "flow": (FLOW_UNIT, 1),
    "suction": ("bar", 2),
    "discharge": ("bar", 2),
    "speed": ("rpm", 0),
    "power": ("kW", 0),
    "fuel": (FLOW_UNIT, 3),
}


def machine_charts(instance: Instance, schedule: Schedule) -> list[Spec]:
    """The machines that run at some time come first."""
    charts = [_chart(instance, schedule, diagram) for diagram in diagrams(instance, schedule)]
    return sorted(charts, key=lambda spec: not spec["runs"])


def _chart(instance: Instance, schedule: Schedule, diagram: Diagram) -> Spec:
    lines, names = _lines(diagram), period_names(instance)
    if periods := np.flatnonzero(np.isfinite(diagram.points[0])).tolist():
        x, y = (values[periods] for values in diagram.points)
        tips = [_details(diagram, schedule, t, names[t]) for t in periods]
        lines.append(series("operating points", y, "orange", shape="dots", x=x, tips=tips))
    title = f"{diagram.station}: {diagram.machine.id}"
    spec = chart(title, "" if periods else "at rest", *lines, height=280, runs=bool(periods))
    return spec | {"x": {"title": diagram.x_label}, "y": {"title": diagram.y_label}}


def _lines(diagram: Diagram) -> list[Spec]:
    speeds = list(diagram.speed_lines)
    span = " to ".join(dict.fromkeys([fixed(speeds[0], 0), fixed(speeds[-1], 0)]))
    lines = [
        _curve("" if place else f"speed, {span} rpm", curve, "grey", "thin")
        for place, curve in enumerate(diagram.speed_lines.values())
    ]
    limits = diagram.limits.items()
    return lines + [
        _curve(name, line, *_LIMITS.get(name, ("ink", "solid"))) for name, line in limits
    ]


def _curve(name: str, curve: Curve, colour: str, look: Look) -> Spec:
    return series(name, curve[1].round(4), colour, look, "line", x=curve[0].round(4))


def _details(diagram: Diagram, schedule: Schedule, t: int, time: str) -> Spec:
    values = schedule.machines[diagram.station][diagram.machine.id]
    facts = {
        name.capitalize(): with_unit(fixed(values[name][t], decimals), unit)
        for name, (unit, decimals) in _FACTS.items()
    }
    return details(time, facts | {"Efficiency": share(diagram.efficiency[t])})
