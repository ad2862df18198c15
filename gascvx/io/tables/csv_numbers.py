"""Numbers as spreadsheets write them: with a decimal point or comma, grouped, or in per cent."""

import math
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from gascvx.errors import InputError

Cells = list[tuple[int, str]]  # texts with their lines
_Place = TypeVar("_Place")

_GROUPING = "[ '’\u00a0\u202f]"


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(({re.escape(thousands)}|{_GROUPING})[0-9]{{3}})+"
    point = re.escape(decimal)
    return re.compile(rf"[-−+]?(({whole})({point}[0-9]*)?|{point}[0-9]+)([eE][-+]?[0-9]+)?\s?%?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def is_number(text: str) -> bool:
    """Is this a number with either decimal sign?"""
    return any(spelling.fullmatch(text) for spelling in _SPELLINGS.values())


def read_numbers(columns: list[Cells], delimiter: str, signed: bool = False) -> list[list[float]]:
    """The columns, all read with the one decimal sign that fits the whole file."""
    cells = [cell for column in columns for cell in column]
    decimal = decimal_sign(cells, delimiter, "line {}".format)
    return [[_checked(line, text, decimal, signed) for line, text in column] for column in columns]


def decimal_sign(
    cells: Sequence[tuple[_Place, str]], delimiter: str, where: Callable[[_Place], str]
) -> str:
    """The sign with which every cell is a number. `where` names a cell's place in messages."""
    proof: dict[str, tuple[_Place, str]] = {}
    for place, text in cells:
        fitting = [sign for sign, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
        if not fitting:
            fault = f"{text!r:.60} is not a number" if text else "a value is missing"
            raise InputError(f"{where(place)}: {fault}")
        if len(fitting) == 1:
            proof.setdefault(fitting[0], (place, text))
    if len(proof) == 2:
        (first, one), (second, other) = proof.values()
        raise InputError(
            f"{where(second)}: {other!r} has another decimal sign than {one!r} on {where(first)}"
        )
    if proof:
        return next(iter(proof))
    # Only cells like 1.250 and 1,250 are left. The sign is taken as decimal where it is the one
    # that goes with the file's delimiter.
    usual = "," if delimiter == ";" else "."
    for place, text in cells:
        if ("." if usual == "," else ",") in text:
            raise InputError(
                f"{where(place)}: {text!r} is ambiguous, as its sign may be a decimal one or may "
                "group thousands: write it with two or four decimals, or with no sign"
            )
    return usual


def to_float(text: str, decimal: str) -> float:
    """The value of a number that is written with this decimal sign."""
    plain = re.sub(rf"{_GROUPING}|\s|%", "", text).replace("," if decimal == "." else ".", "")
    value = float(plain.replace(",", ".").replace("−", "-"))
    return value / 100 if text.endswith("%") else value


def _checked(line: int, text: str, decimal: str, signed: bool) -> float:
    value = to_float(text, decimal)
    if not math.isfinite(value) or (value < 0 and not signed):
        wanted = "finite" if signed else "finite and not negative"
        raise InputError(f"line {line}: a value is {wanted}, unlike {text!r:.60}")
    return value
