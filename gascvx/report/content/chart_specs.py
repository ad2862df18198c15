"""Charts as the page's script takes them. One with no `x` runs over the periods."""

import math
from datetime import UTC, date, datetime, timedelta
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from gascvx.network.instance import Floats, Instance
from gascvx.results.clock import period_labels

Spec = dict[str, Any]
# `steps` has one value a period. A `line` with no x has one at the start and after each period.
Shape = Literal["steps", "line", "dots"]
Look = Literal["solid", "dashed", "thin", "filled", "hollow"]


def listed(values: ArrayLike, decimals: int = 4) -> list[float | None]:
    """Short JSON numbers, with None for what is not known."""
    rounded = np.asarray(values, float).round(decimals) + 0.0
    return [value if math.isfinite(value) else None for value in rounded.tolist()]


def series(
    name: str, y: ArrayLike, colour: str, look: Look = "solid", shape: Shape = "steps", **more: Any
) -> Spec:
    """`more` may hold `x`, and `tips` with the details of each point. No name, no legend."""
    if "x" in more:
        more["x"] = listed(more["x"], 6)
    return {"name": name, "y": listed(y, 6), "colour": colour, "look": look, "shape": shape, **more}


def chart(title: str, unit: str, *lines: Spec, height: int = 200, **more: Any) -> Spec:
    """`x` and `y` may ask for an axis that includes `zero`, or that spans at `least` so much."""
    spec = {"title": title, "unit": unit, "series": lines, "height": height}
    return spec | {"y": {"zero": True}, "decimals": 2} | more


def details(title: str, rows: dict[str, str]) -> Spec:
    return {"title": title, "rows": list(rows.items())}


def edges(instance: Instance) -> Floats:
    """The hours at which the periods begin, and at which the last one ends."""
    return np.cumsum([0.0, *instance.period_hours])


def _first_moment(instance: Instance) -> datetime | None:
    """The study's wall clock, read as UTC. With a time and no date, the day is the epoch's."""
    first = instance.start or (
        instance.clock and datetime.combine(date(1970, 1, 1), instance.clock)
    )
    return first.replace(tzinfo=UTC) if first else None


def period_beginnings(instance: Instance) -> list[str]:
    """Such as "06:00", or "Period 1" with no clock."""
    return [f"Period {label}" if label.isdigit() else label for label in period_labels(instance)]


def period_names(instance: Instance) -> list[str]:
    """Such as "06:00–07:00", or "Period 1" with no clock."""
    first, names = _first_moment(instance), period_beginnings(instance)
    if first is None:
        return names
    ends = (first + timedelta(seconds=round(3600 * hours)) for hours in edges(instance)[1:])
    return [f"{name}–{end:%H:%M}" for name, end in zip(names, ends, strict=True)]


def clock(instance: Instance) -> Spec:
    first = _first_moment(instance)
    return {
        "edges": listed(edges(instance), 6),
        "start": first and 1000 * first.timestamp(),
        "dated": instance.start is not None,
        "labels": period_names(instance),
    }
