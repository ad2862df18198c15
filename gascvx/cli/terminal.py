"""Printing. Users' text is never read as markup or as a terminal's control codes."""

import re
import sys

from rich.console import Console
from rich.text import Text

CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
PIPED_WIDTH = 200


def console(*, stderr: bool = False) -> Console:
    """Styled on a terminal; plain and wide in a pipe or a file."""
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr,
        force_terminal=is_terminal,
        width=None if is_terminal else PIPED_WIDTH,
        markup=False,
        emoji=False,
        highlight=False,
    )


def printable(text: str) -> str:
    return CONTROL_CODES.sub(lambda code: repr(code[0])[1:-1], text)


def say(text: str = "", style: str = "") -> None:
    console().print(Text(printable(text), style), soft_wrap=True)


def complain(text: str) -> None:
    console(stderr=True).print(Text(printable(text), "red"), soft_wrap=True)


def figure(value: float | None) -> str:
    """Seven digits, and no exponent for a large cost."""
    if value is None:
        return "none"
    return f"{value:.0f}" if 1e7 <= abs(value) < 1e15 else f"{value + 0.0:.7g}"


def percent(fraction: float | None) -> str:
    return "unknown" if fraction is None else f"{100 * fraction:.4f} %"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
