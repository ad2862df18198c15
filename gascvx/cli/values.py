"""Numbers as people type them. The library checks their ranges."""

import re
from collections.abc import Sequence

import typer

_SECONDS = {"s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600}
_DURATION = re.compile(rf"(.*?)\s*({'|'.join(_SECONDS)})?$", re.DOTALL)


def fraction(text: object) -> float:
    """`0.01`, or `1%`."""
    given = str(text).strip()
    value = _number(given.removesuffix("%"), given, "a number such as 0.01, or a percentage")
    # Through the decimal text, so that 7% is exactly what 0.07 is.
    return float(f"{value / 100:.15g}") if given.endswith("%") else value


def stress(text: object) -> float:
    if "," in str(text):
        raise typer.BadParameter(
            f"{text!r} is not one number. Write a decimal point, as in 0.8. For several "
            "stresses, use gascvx sweep or gascvx compare."
        )
    return fraction(text)


def seconds(text: object) -> float:
    """`90`, `90s`, `5min` or `1h`."""
    given = str(text).strip()
    amount, unit = _DURATION.findall(given.lower())[0]
    return _number(amount, given, "a time such as 90, 90s, 5min or 1h") * _SECONDS.get(unit, 1)


def whole(text: object) -> int:
    value = _number(str(text), str(text), "a whole number")
    if not value.is_integer():
        raise typer.BadParameter(f"{text!r} is not a whole number.")
    return int(value)


def names(given: Sequence[str] | None) -> list[str] | None:
    """The values of an option that may be repeated, or list several with commas."""
    if not given:
        return None
    return [part.strip() for value in given for part in value.split(",") if part.strip()]


def stresses(given: Sequence[str] | None) -> list[float] | None:
    texts = names(given)
    try:
        return None if texts is None else [fraction(text) for text in texts]
    except typer.BadParameter as error:
        raise typer.BadParameter(error.message, param_hint="'--stress'") from None


def _number(text: str, given: str, wanted: str) -> float:
    try:
        return float(text)
    except ValueError:
        advice = " Write a decimal point, and no commas." if "," in text else ""
        raise typer.BadParameter(f"{given!r} is not {wanted}.{advice}") from None
