"""Numbers as spreadsheets write them: with a decimal point or comma, grouped, or in per cent."""

import math
import re

from gascvx.errors import InputError

Cells = list[tuple[int, str]]  # texts with their lines

_GROUPING = "[ '’\u00a0\u202f]"


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(({re.escape(thousands)}|{_GROUPING})[0-9]{{3}})+"
    point = re.escape(decimal)
    return re.compile(rf"[-−+]?(({whole})({point}[0-9]*)?|{point}[0-9]+)([eE][-+]?[0-9]+)?\s?%?")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def is_number(text: str) -> bool:
    """Is this a number with either decimal sign?"""
    return any(spelling.fullmatch(text) for spelling in _SPELLINGS.values())


def read_numbers(columns: list[Cells], delimiter: str) -> list[list[float]]:
    """The columns as factors, all read with the one decimal sign that fits the whole file."""
    decimal = _decimal_sign([cell for column in columns for cell in column], delimiter)
    return [[_factor(line, text, decimal) for line, text in column] for column in columns]


def _decimal_sign(cells: Cells, delimiter: str) -> str:
    proof: dict[str, tuple[int, str]] = {}
    for line, text in cells:
        fitting = [sign for sign, spelling in _SPELLINGS.items() if spelling.fullmatch(text)]
        if not fitting:
            fault = f"{text!r:.60} is not a number" if text else "a factor is missing"
            raise InputError(f"line {line}: {fault}")
        if len(fitting) == 1:
            proof.setdefault(fitting[0], (line, text))
    if len(proof) == 2:
        (first, one), (second, other) = sorted(proof.values())
        raise InputError(
            f"line {second}: {other!r} has another decimal sign than {one!r} on line {first}"
        )
    if proof:
        return next(iter(proof))
    # Only cells like 1.250 and 1,250 are left. A factor is seldom a thousand, so the sign is taken
    # as decimal where it is the one that goes with the file's delimiter.
    usual = "," if delimiter == ";" else "."
    for line, text in cells:
        if ("." if usual == "," else ",") in text:
            raise InputError(
                f"line {line}: {text!r} is ambiguous, as its sign may be a decimal one or may "
                "group thousands: write it with two or four decimals, or with no sign"
            )
    return usual


def _factor(line: int, text: str, decimal: str) -> float:
    plain = re.sub(rf"{_GROUPING}|\s|%", "", text).replace("," if decimal == "." else ".", "")
    value = float(plain.replace(",", ".").replace("−", "-"))
    if value < 0 or not math.isfinite(value):
        raise InputError(f"line {line}: a factor is finite and not negative, unlike {text!r:.60}")
    return value / 100 if text.endswith("%") else value
