"""The kinds of value that a study's keys take."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, time, timezone
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag

from gascvx.network import limits
from gascvx.network.instance import Floats
from gascvx.network.validation import LARGEST, NUMERIC, require_order

_SHORTEST_HOURS = 1e-9


def _one_or_many(value: Any) -> str:
    return "<many>" if isinstance(value, list | tuple) else "<one>"


def _no_table(value: Any) -> Any:
    if isinstance(value, Mapping) and "file" in value:
        raise ValueError("a series in a file is read by gascvx.load, not by Case")
    if isinstance(value, Mapping):
        raise ValueError('should be a number, a list, or { file = "…", column = "…" }')
    return value


def _outages(spans: Any) -> Any:
    if not isinstance(spans, list | tuple) or not all(
        isinstance(span, list | tuple) and len(span) == 2 for span in spans
    ):
        raise ValueError(
            f"should be a list of [first, last] periods, such as [[4, 5]], not {spans!r:.60}"
        )
    return spans


def _in_order(span: tuple[int, int]) -> tuple[int, int]:
    require_order(*span, "the first and last periods")
    return span


def _not_too_short(hours: float) -> float:
    """Line pack and marginal prices divide by a period's length."""
    if hours < _SHORTEST_HOURS:
        raise ValueError(f"a period should last at least {_SHORTEST_HOURS:g} hours, not {hours:g}")
    return hours


def _moment(value: Any) -> Any:
    """A date with a time, or a time alone. A time zone becomes the offset that a file can hold."""
    moment = value
    for kind in (datetime, time):
        if isinstance(moment, str) and (":" in moment or moment.count("-") == 2):
            with suppress(ValueError):
                moment = kind.fromisoformat(moment.strip())
    if isinstance(moment, datetime) and moment == moment:  # pandas' NaT is a datetime too
        offset = moment.utcoffset()
        zone = None if offset is None else timezone(offset)
        return datetime.combine(moment.date(), moment.time(), zone)
    if type(moment) is date:
        return datetime.combine(moment, time())
    if isinstance(moment, time):
        return moment.replace(tzinfo=None)
    raise ValueError(f"should be a date and time, such as 2026-01-15T06:00:00, not {value!r:.60}")


Amount = Annotated[float, Field(ge=0, le=LARGEST), NUMERIC]
Share = Annotated[float, Field(ge=0, le=1), NUMERIC]
Efficiency = Annotated[float, Field(gt=0, le=1), NUMERIC]
Surcharge = Annotated[float, Field(ge=1, le=1000), NUMERIC]
Bar = Annotated[float, Field(ge=0, le=1e6), NUMERIC]
Hours = Annotated[float, Field(gt=0, le=1e6), NUMERIC, AfterValidator(_not_too_short)]
Periods = Annotated[int, Field(ge=1, le=limits.PERIODS), NUMERIC]
Count = Annotated[int, Field(ge=0, le=10**9), NUMERIC]
Factors = Annotated[tuple[Amount, ...], Field(min_length=1)]
Profile = Annotated[
    Annotated[Factors, Tag("<all>")] | Annotated[dict[str, Factors], Tag("<by node>")],
    Discriminator(lambda value: "<by node>" if isinstance(value, Mapping) else "<all>"),
]
_Span = Annotated[tuple[Periods, Periods], AfterValidator(_in_order)]
Outages = Annotated[tuple[_Span, ...], BeforeValidator(_outages)]
Moment = Annotated[datetime | time, BeforeValidator(_moment)]
Levels = Annotated[
    Annotated[Amount, Tag("<one>")] | Annotated[tuple[Amount, Amount], Tag("<many>")],
    Discriminator(_one_or_many),
]

_T = TypeVar("_T")
Series = Annotated[
    Annotated[_T, Tag("<one>")] | Annotated[tuple[_T, ...], Field(min_length=1), Tag("<many>")],
    Discriminator(_one_or_many),
    BeforeValidator(_no_table),
]


def over_horizon(series: float | tuple[float, ...], periods: int) -> Floats:
    """One value a period: a list is repeated or cut to fit."""
    return np.resize(np.array(series, dtype=float), periods)
