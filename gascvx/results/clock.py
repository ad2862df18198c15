"""Periods in words: by number, or by the clock where the study has a `start`."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from itertools import groupby

import numpy as np

from gascvx.network.instance import Instance

MOST_SPANS = 8


def period_starts(instance: Instance) -> list[datetime] | None:
    starts = instance.period_starts
    return None if starts is None else list(starts)


def period_labels(instance: Instance) -> list[str]:
    """Short labels: `1`, `2`, …, or `06:00`, with the day where the horizon passes 24 hours."""
    return _boundaries(instance)[:-1]


def when(instance: Instance, periods: Iterable[int]) -> str:
    """`throughout`, `in periods 2-4, 7` or `from 07:00 to 12:00`. Periods count from 1."""
    chosen = sorted(set(periods))
    if len(chosen) == instance.periods:
        return "throughout"
    if not _has_clock(instance):
        return f"in period{'s' * (len(chosen) > 1)} {_span_words(instance, chosen)}"
    return f"from {_span_words(instance, chosen)}"


def timetable(instance: Instance, states: Sequence[str | None]) -> str:
    """Such as `bypassed 1-6, 22-24; on 7-21`. None is a period at rest, which is left out."""
    if len(set(states)) == 1:
        return f"{states[0]} throughout" if states[0] else ""
    periods: dict[str, list[int]] = {}
    for period, state in enumerate(states, 1):
        if state:
            periods.setdefault(state, []).append(period)
    return "; ".join(f"{state} {_span_words(instance, at)}" for state, at in periods.items())


def _span_words(instance: Instance, periods: Sequence[int]) -> str:
    clock, spans = _boundaries(instance), []
    for _, run in groupby(enumerate(periods), key=lambda pair: pair[1] - pair[0]):
        first, *later = (period for _, period in run)
        last = later[-1] if later else first
        if _has_clock(instance):
            spans.append(f"{clock[first - 1]} to {clock[last]}")
        else:
            spans.append(f"{first}-{last}" if later else str(first))
    return ", ".join(spans[:MOST_SPANS] + ["..."] * (len(spans) > MOST_SPANS))


def _has_clock(instance: Instance) -> bool:
    return instance.start is not None or instance.clock is not None


def _boundaries(instance: Instance) -> list[str]:
    """A label for the start of each period, and one for the horizon's end."""
    first = instance.start if instance.clock is None else datetime.combine(date.min, instance.clock)
    if first is None:
        return [str(period + 1) for period in range(instance.periods + 1)]
    seconds = np.round(3600 * np.cumsum([0.0, *instance.period_hours]))
    times = [first + timedelta(seconds=offset) for offset in seconds.tolist()]
    form = "%H:%M:%S" if any(time.second for time in times) else "%H:%M"
    length = times[-1] - first
    if length <= timedelta(days=1):
        return [f"{time:{form}}" for time in times]
    if instance.start is None:
        return [f"day {time.toordinal()} {time:{form}}" for time in times]
    day = "%d %b" if length < timedelta(days=365) else "%d %b %Y"
    return [f"{time:{day} {form}}" for time in times]
