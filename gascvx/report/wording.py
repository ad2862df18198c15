"""Numbers and phrases as the pages and figures print them, on top of the terminal's words."""

import math
from collections.abc import Iterable
from itertools import groupby
from typing import TypeVar

from gascvx.results import words

_T = TypeVar("_T")

UNKNOWN = "–"
FLOW_UNIT = "1000 m³/h"
VOLUME_UNIT = "1000 m³"


def _is_known(value: float | None) -> bool:
    return value is not None and math.isfinite(value)


def number(value: float | None, side: int = 0) -> str:
    """`side` −1 rounds down and +1 up, so that a bound stays true."""
    return words.figure(value, side=side, grouped=True) if _is_known(value) else UNKNOWN


def fixed(value: float | None, decimals: int = 2) -> str:
    """For a column of numbers, whose points should line up."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"


def amount(value: float | None, side: int = 0) -> str:
    """Four digits, for a quantity in a sentence or a list."""
    if not value or not math.isfinite(value):
        return number(value)
    scale = 10 ** max(0, 3 - math.floor(math.log10(abs(value))))
    rounded = (math.floor, round, math.ceil)[side + 1](round(value * scale, 6))
    return number(rounded / scale)


def with_unit(text: str, unit: str) -> str:
    """Such as "46 bar", or "12 × 1000 m³" where the unit begins with a number."""
    return f"{text} × {unit}" if unit[:1].isdigit() else f"{text} {unit}".strip()


def percent(fraction: float | None) -> str:
    return words.percent(fraction) if _is_known(fraction) else UNKNOWN


def share(fraction: float) -> str:
    """Always with one decimal, so that shares can be compared at a glance."""
    return "< 0.1 %" if 1e-9 < fraction < 5e-4 else f"{fixed(100 * fraction, 1)} %"


def seconds(value: float | None) -> str:
    return f"{fixed(value, 1)} s" if _is_known(value) else UNKNOWN


def count(things: int, noun: str) -> str:
    return f"{things:,} {noun}{'' if things == 1 else 's'}"


def kind_name(kind: str) -> str:
    return kind.replace("_", " ")


def sentence(phrase: str) -> str:
    return f"{phrase[:1].upper()}{phrase[1:]}."


def stretches(states: Iterable[_T]) -> list[tuple[_T, range]]:
    """Each run of equal states, with its periods counted from 0."""
    found, first = [], 0
    for state, run in groupby(states):
        found.append((state, range(first, first := first + len(list(run)))))
    return found
