"""Periods in words: by number, or by the clock where the study has a `start`."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import groupby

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
    if instance.start is None:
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
        if instance.start is not None:
            spans.append(f"{clock[first - 1]} to {clock[last]}")
        else:
            spans.append(f"{first}-{last}" if later else str(first))
    return ", ".join(spans[:MOST_SPANS] + ["..."] * (len(spans) > MOST_SPANS))


def _boundaries(instance: Instance) -> list[str]:
    """A label for the start of each period, and one for the horizon's end."""
    starts = instance.period_starts
    if starts is None:
        return [str(period + 1) for period in range(instance.periods + 1)]
    length = timedelta(seconds=round(3600 * instance.period_hours.sum()))
    times = [*starts, starts[0] + length]
    form = "%H:%M:%S" if any(time.second for time in times) else "%H:%M"
    if length > timedelta(days=1):
        form = ("%d %b " if length < timedelta(days=365) else "%d %b %Y ") + form
    return [time.strftime(form) for time in times]
