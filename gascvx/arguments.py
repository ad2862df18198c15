"""Checks of a public call's arguments. Each returns the value in its plain type."""

import math
import os
from collections.abc import Collection
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeVar

from gascvx.errors import InputError

_T = TypeVar("_T")


def require(holds: object, name: str, value: object, wanted: str) -> None:
    """Raise "`name` must be `wanted`, not `value`" unless the condition holds."""
    if not holds:
        shown = repr(value)
        if len(shown) > 60 or "\n" in shown:
            shown = f"a {type(value).__name__}"
        raise InputError(f"{name} must be {wanted}, not {shown}")


def number(name: str, value: Any, least: float = -math.inf, most: float = math.inf) -> float:
    """A finite number in a range. Text and booleans are refused."""
    require(isinstance(value, Real) and not isinstance(value, bool), name, value, "a number")
    require(abs(value) < 1e300, name, value, "a finite number")
    require(value >= least, name, value, f"at least {least:g}")
    require(value <= most, name, value, f"at most {most:g}")
    return float(value)


def whole(name: str, value: Any, least: int = 0) -> int:
    require(isinstance(value, Integral) or number(name, value) % 1 == 0, name, value, "whole")
    return int(number(name, value, least))


def flag(name: str, value: Any) -> bool:
    """True or False. 0, 1 and None count too, but "no" would be true and is refused."""
    is_scalar = isinstance(value, Real) or getattr(value, "shape", None) == ()
    require(value is None or (is_scalar and value in (0, 1)), name, value, "True or False")
    return bool(value)


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    known = isinstance(value, str) and value in choices
    require(known, name, value, f"one of {', '.join(choices)}")
    return str(value)


def path(name: str, value: Any) -> Path:
    text = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    require(isinstance(text, str) and text and "\0" not in text, name, value, "a file's path")
    return Path(value)


def instance(name: str, value: Any, kind: type[_T], wanted: str) -> _T:
    require(isinstance(value, kind), name, value, wanted)
    return value
