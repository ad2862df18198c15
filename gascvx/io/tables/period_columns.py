"""The columns beside the loads that number the periods, or give their times or lengths."""

import re
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import Any

from gascvx.io.tables import units
from gascvx.io.tables.csv_layout import is_time
from gascvx.io.tables.sheet import Grid, Row, text_of
from gascvx.io.tables.times import timing
from gascvx.network.table_columns import folded

_HOURS_OF_DAY = ("hour", "h", "hr", "stunde", "heure", "hora", "gashour")
# A date that has lost its format is a count of days, which lies in this range from 2000 to 2100.
_EPOCH, _SERIALS = datetime(1899, 12, 30), (36_526, 73_051)
_HOURS_PER = {"": 1.0, "h": 1.0, "min": 1 / 60, "d": 24.0}


def is_moment(cell: Any) -> bool:
    if isinstance(cell, str):
        return is_time(cell) or bool(re.search(r"\d:\d\d", cell))
    return isinstance(cell, date | time | timedelta)


def period_keys(
    grid: Grid, rows: list[Row], columns: list[int], notes: list[str]
) -> dict[str, Any]:
    """`start` and `hours`, as far as the columns give them."""
    moments = [
        at
        for at in columns
        if any(is_moment(row.cell(at)) for row in rows) and not _has_lengths(grid, at)
    ]
    keys: dict[str, Any] = _from_times(grid, rows, moments, notes) if moments else {}
    for at in columns:
        if at in moments:
            continue
        name, unit = units.split_header(text_of(grid.header.cell(at)))
        numbers = [_number(grid.value(row, at)) for row in rows]
        counts = any(numbers == list(range(first, first + len(rows))) for first in (0, 1))
        if folded(name) == "duration" or (folded(name) == "hours" and (moments or not counts)):
            keys["hours"] = _lengths(grid, rows, at, unit)
        elif not moments and all(n and _SERIALS[0] < n < _SERIALS[1] for n in numbers):
            days = [_EPOCH + timedelta(minutes=round(1440 * (n or 0))) for n in numbers]
            keys |= _timed(grid, rows, at, days, notes)
        elif not moments and not counts:
            are_hours = folded(name) in _HOURS_OF_DAY or unit == "h"
            steps = None if None in numbers else _steps(grid, rows, at, are_hours)
            if steps is not None and set(steps) <= {1.0}:
                continue
            if steps and are_hours:
                keys["hours"] = steps + steps[-1:]
                notes.append(f"A period lasts from one {name!r} in the table of loads to the next.")
            else:
                notes.append(f"The column {name!r} of loads gives no times: each row is a period.")
    if len(set(keys.get("hours", ()))) == 1:
        keys["hours"] = keys["hours"][0]
    return keys


def _has_lengths(grid: Grid, at: int) -> bool:
    return folded(units.split_header(text_of(grid.header.cell(at)))[0]) == "duration"


def _from_times(
    grid: Grid, rows: list[Row], columns: list[int], notes: list[str]
) -> dict[str, Any]:
    """A date and a time may stand in two columns. A further one, such as an end, is not read."""
    at = columns[0]
    cells = [grid.value(row, at) for row in rows]
    if len(columns) > 1 and all(map(_is_day, cells)) and not _is_day(rows[0].cell(columns[1])):
        at = columns[1]
        clocks = [grid.value(row, at) for row in rows]
        cells = [_joined(day, clock) for day, clock in zip(cells, clocks, strict=True)]
    elif len(rows) > 1 and _is_day(cells[0]) and cells[0] == cells[1]:
        notes.append("The loads have dates but no times of day, so they label no periods.")
        return {}
    return _timed(grid, rows, at, cells, notes)


def _timed(
    grid: Grid, rows: list[Row], at: int, cells: list[Any], notes: list[str]
) -> dict[str, Any]:
    found = timing(cells, lambda position, cause: grid.fault(rows[position], at, cause))
    notes += filter(None, [found.note])
    return {key: value for key, value in (("start", found.start), ("hours", found.hours)) if value}


def _is_day(cell: Any) -> bool:
    if isinstance(cell, datetime):
        return cell.time() == time()
    return isinstance(cell, date) or (isinstance(cell, str) and ":" not in cell)


def _joined(day: Any, clock: Any) -> str | None:
    return (
        None
        if clock is None
        else f"{day.strftime('%Y-%m-%d') if isinstance(day, date) else day} {clock}"
    )


def _lengths(grid: Grid, rows: list[Row], at: int, unit: str) -> list[float]:
    if unit not in _HOURS_PER:
        raise grid.fault(grid.header, at, f"unknown unit {unit!r} (allowed: h, min, d)")
    lengths = []
    for row in rows:
        length = _number(grid.value(row, at))
        if length is None or not 0 < (hours := length * _HOURS_PER[unit]) <= 1e6:
            raise grid.fault(row, at, "a period's length is a number above 0")
        lengths.append(hours)
    return lengths


def _steps(grid: Grid, rows: list[Row], at: int, are_hours: bool) -> list[float]:
    """From each number to the next. They must be in order, but may start again on a new day."""
    numbers = [_number(row.cell(at)) or 0.0 for row in rows]
    steps = []
    for row, (before, now) in zip(rows[1:], pairwise(numbers), strict=True):
        new_day = now < before <= 24 and (now - before) % 24 <= 12 if are_hours else now <= 1
        if (now < before and not new_day) or (now == before and are_hours):
            raise grid.fault(row, at, f"{now:g} comes after {before:g}: sort the rows")
        steps.append(now - before if now > before else (now - before) % 24)
    if are_hours and not all(0 < step <= 1e6 for step in steps):
        raise grid.fault(grid.header, at, "these hours give a period no length")
    return steps


def _number(cell: Any) -> float | None:
    try:
        return float(cell.replace(",", ".") if isinstance(cell, str) else cell)
    except (TypeError, ValueError, OverflowError):
        return None
