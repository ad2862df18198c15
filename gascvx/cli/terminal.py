"""Printing: wrapped to the window, and styled on a terminal alone."""

import os
import re
import shlex
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, TextIO

import typer

from gascvx import columns

_INDENT = re.compile(r" *(?:- )?")
_WIDEST_PROSE = 100


def window(stream: TextIO) -> int | None:
    """The width that COLUMNS or the terminal gives. A pipe or a file has none."""
    with suppress(ValueError):
        if (asked := int(os.environ.get("COLUMNS", ""))) > 0:
            return asked
    with suppress(OSError, ValueError):
        return os.get_terminal_size(stream.fileno()).columns or columns.WIDTH
    return None


def width() -> int:
    return window(sys.stdout) or columns.WIDTH


def say(text: str = "", style: str = "") -> None:
    """Each line is a paragraph, which keeps its indent when it wraps."""
    show(_paragraphs(text, width()), style)


def complain(text: str, style: str = "red") -> None:
    """In a pipe a message stays on one line, so that a log can be searched for it."""
    room = window(sys.stderr)
    show(_paragraphs(text, room) if room else columns.printable(text).split("\n"), style, err=True)


def say_rows(rows: Sequence[tuple[str, str]]) -> None:
    show(columns.labelled(rows, width()))


def say_command(*words: object) -> None:
    """A command to copy, continued with backslashes where it is long."""
    lines = [" "]
    for word in (columns.printable(shlex.quote(str(word))) for word in words):
        if lines[-1].strip() and len(f"{lines[-1]} {word} \\") > width():
            lines[-1:] = [f"{lines[-1]} \\", "   "]
        lines[-1] += f" {word}"
    show(lines)


def show(lines: Iterable[str], style: str = "", *, err: bool = False) -> None:
    """Lines as they are. A style is a colour, `bold` or `dim`, or several of them."""
    look: dict[str, Any] = {}
    for word in () if os.environ.get("NO_COLOR") else style.split():
        look |= {word: True} if word in ("bold", "dim") else {"fg": word}
    for line in lines:
        typer.echo(typer.style(line, **look) if look and line else line, err=err)


def _paragraphs(text: str, room: int) -> list[str]:
    lines = []
    for paragraph in text.split("\n"):
        words = _INDENT.sub("", paragraph, count=1)
        indent = paragraph.removesuffix(words)
        lines += columns.wrapped(words, min(room, _WIDEST_PROSE), indent, " " * len(indent))
    return lines
