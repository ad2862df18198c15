"""Exit statuses, and how errors and Ctrl-C become them."""

import functools
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

import typer

from gascvx.cli.terminal import complain, show
from gascvx.columns import printable
from gascvx.errors import BoundError, InputError


class Exit(IntEnum):
    ANSWERED = 0
    FAULT_FOUND = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNDECIDED = 4

    @classmethod
    def of(cls, status: str) -> "Exit":
        return {"infeasible": cls.INFEASIBLE, "unknown": cls.UNDECIDED}.get(status, cls.ANSWERED)


def guarded(command: Callable[..., None]) -> Callable[..., None]:
    """End a command that raises with a message and the matching status."""

    @functools.wraps(command)
    def run(*args: Any, **options: Any) -> None:
        try:
            command(*args, **options)
        except (typer.Exit, typer.Abort, typer.BadParameter, BrokenPipeError):
            raise
        except InputError as error:
            complain(f"Error: {error}")
            raise typer.Exit(Exit.BAD_INPUT) from None
        except (Exception, KeyboardInterrupt) as error:
            explain_failure(error)
            raise typer.Exit(Exit.UNDECIDED) from None

    return run


def explain_failure(error: BaseException) -> str:
    """Tell the user why there is no answer, and return that sentence."""
    if isinstance(error, KeyboardInterrupt):
        sentence = "Interrupted."
    elif isinstance(error, BoundError):
        sentence = f"A relaxation is wrong, so no bound is reported: {error}"
    elif isinstance(error, MemoryError):
        sentence = "The memory ran out. Try fewer --periods, or --cores 1."
    else:
        show(printable("".join(traceback.format_exception(error))).splitlines(), "red", err=True)
        sentence = f"A bug in gascvx or a plugin stopped the work: {error!r}"
    complain(sentence)
    return sentence


@contextmanager
def interrupts_held() -> Iterator[threading.Event]:
    """Note a first Ctrl-C in the event and go on. A second one is raised."""
    pressed = threading.Event()

    def note(*_: object) -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()

    if threading.current_thread() is not threading.main_thread():
        yield pressed
        return
    before = signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)
