"""A column of times, as the start and the lengths of periods."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from itertools import pairwise
from typing import Any, NamedTuple

from gascvx.errors import InputError

Fault = Callable[[int, str], InputError]  # from a cell's position and the cause

_CLOCK = re.compile(
    r"(?i)(\d{1,2})(?:[:h](\d\d)(?::(\d\d)(?:\.0+)?)?)? ?(am|pm|uhr|h)?(?: ?[-–] ?\d.*)?"
)
_DATE = re.compile(r"(?:[^\W\d]{2,9}\.?,? )?(\d{1,4})([-/.])(\d{1,2})\2(\d{1,4})(?:,?[ T]+(.+))?")
_NAMED_MONTHS = ("%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y", "%d-%b-%Y", "%d-%b-%y")
_DAY = timedelta(days=1)
_HOUR = timedelta(hours=1)


class Timing(NamedTuple):
    start: datetime | time | None
    hours: list[float]  # one a period; none where there is one time alone
    note: str | None = None


def timing(cells: list[Any], fault: Fault) -> Timing:
    """Each period lasts until the next begins, and the last as long as the one before it."""
    readings, faults = [], []
    for day_first in (True, False):
        try:
            moments = [_moment(cell, day_first, at, fault) for at, cell in enumerate(cells)]
            readings.append(_timing(moments, fault))
        except InputError as error:
            faults.append(error)
    if not readings:
        raise faults[0]
    # 01/02 and 02/02 are a day apart, and not a month.
    best, other = min(readings, key=_span), max(readings[::-1], key=_span)
    if _span(best) == _span(other) and best.start != other.start:
        note = (
            f"The date in {cells[0]!r} may have its day or its month first, so only its time "
            "labels the periods: write it as 2026-01-31."
        )
        return Timing(
            best.start.time() if isinstance(best.start, datetime) else None, best.hours, note
        )
    if best != other:
        note = (
            "The dates of the loads may have the day or the month first, and were read so that "
            f"they lie closest together, from {best.start}. Write them as 2026-01-31 to be sure."
        )
        return best._replace(note=note)
    return best


def _span(reading: Timing) -> float:
    return sum(reading.hours)


def _timing(moments: list[datetime | timedelta], fault: Fault) -> Timing:
    hours = []
    offsets = {moment.utcoffset() for moment in moments if isinstance(moment, datetime)}
    if len(offsets) > 2:  # summer and winter; `06:00-07:00` after a date reads as an offset
        raise fault(2, "these times have more than two offsets from UTC: give each start alone")
    for at, (before, now) in enumerate(pairwise(moments), 1):
        try:
            step = now - before  # type: ignore[operator]
        except TypeError:
            step = None
        if not isinstance(step, timedelta):
            raise fault(at, "write every time alike: with a date or without, and in one zone")
        if isinstance(now, timedelta) and step < timedelta(0) and step % _DAY <= _DAY / 2:
            step %= _DAY  # past midnight
        if round(step.total_seconds()) <= 0:
            raise fault(
                at,
                "this time does not come after the one above it: sort the rows, and where the "
                "clocks change, add the offset from UTC",
            )
        hours.append(round(step.total_seconds()) / 3600)  # a spreadsheet's times are not exact
    first = moments[0]
    start = first if isinstance(first, datetime) else (datetime.min + first % _DAY).time()
    return Timing(start, hours + hours[-1:])


def _moment(cell: Any, day_first: bool, at: int, fault: Fault) -> datetime | timedelta:
    """A date with its time, or the time since midnight."""
    if isinstance(cell, datetime):
        # Two times of one zone would be subtracted as the wall clock shows them.
        offset = cell.utcoffset()
        return cell if offset is None else cell.replace(tzinfo=timezone(offset))
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, time):
        return datetime.combine(date.min, cell.replace(tzinfo=None)) - datetime.min
    if isinstance(cell, timedelta):
        return cell
    if cell is None:
        raise fault(at, "a time is missing")
    try:
        return _parsed(str(cell), day_first)
    except (ValueError, OverflowError):
        raise fault(at, f"{cell!r:.60} is not a time: write 06:00 or 2026-01-31 06:00") from None


def _parsed(text: str, day_first: bool) -> datetime | timedelta:
    if _CLOCK.fullmatch(text) and not _DATE.fullmatch(text):
        return _clock(text)
    if re.match(r"\d{4}-\d\d-\d\d", text):
        with suppress(ValueError):
            return datetime.fromisoformat(text.replace(" UTC", "Z"))
    if match := _DATE.fullmatch(text):
        first, sign, second, third, clock = match.groups()
        if len(first) == 4:
            year, month, day = first, second, third
        else:
            day, month = (first, second) if day_first or sign == "." else (second, first)
            year = third if len(third) > 2 else f"20{third}"
        return datetime(int(year), int(month), int(day)) + _clock(clock or "0")
    day, clock = re.fullmatch(r"(?s)(.*?)(?:,? (\d{1,2}:\d\d.*))?", text).groups()  # type: ignore[union-attr]
    for layout in _NAMED_MONTHS:
        with suppress(ValueError):
            return datetime.strptime(day, layout) + _clock(clock or "0")
    raise ValueError(text)


def _clock(text: str) -> timedelta:
    """Of a span such as 06:00-07:00, its start."""
    if not (match := _CLOCK.fullmatch(text)):
        raise ValueError(text)
    hour, minute, second = (int(part or 0) for part in match.groups()[:3])
    half = (match[4] or "").lower()
    if half in ("am", "pm"):
        hour = hour % 12 + 12 * (half == "pm")
    if minute > 59 or second > 59:
        raise ValueError(text)
    return hour * _HOUR + timedelta(minutes=minute, seconds=second)
