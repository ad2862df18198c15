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


def machine_charts(instance: Instance, schedule: Schedule) -> dict[str, list[Spec]]:
    """The diagrams of the machines that are `running` at some time, and of those `resting`."""
    found: dict[str, list[Spec]] = {}
    names = period_names(instance)
    for diagram in diagrams(instance, schedule):
        periods = np.flatnonzero(np.isfinite(diagram.points[0])).tolist()
        lines = _lines(diagram)
        if periods:
            x, y = (values[periods] for values in diagram.points)
            tips = [_details(diagram, schedule, t, names[t]) for t in periods]
            lines.append(series("operating points", y, "orange", shape="dots", x=x, tips=tips))
        axes = {"x": {"title": diagram.x_label}, "y": {"title": diagram.y_label}}
        spec = chart(f"{diagram.station}: {diagram.machine.id}", "", *lines, height=280) | axes
        found.setdefault("running" if periods else "resting", []).append(spec)
    return found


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
