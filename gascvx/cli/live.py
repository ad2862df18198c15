"""Show a solve as it runs."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from gascvx.results.words import figure, percent

if TYPE_CHECKING:
    from gascvx.results.result import Progress


@contextmanager
def live_progress() -> Iterator["Callable[[Progress], None] | None"]:
    """A callback that redraws one line on a terminal; None in a pipe."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner, screen = Spinner("dots", "starting"), Console(stderr=True, force_terminal=True)
    # Solvers fork, and a thread that redraws could hold a lock at that moment.
    with Live(spinner, console=screen, auto_refresh=False, transient=True) as live:

        def show(progress: "Progress") -> None:
            spinner.update(text=Text(_line(progress)))
            live.refresh()

        yield show


def _line(progress: "Progress") -> str:
    value, bound = (progress.upper_bound, progress.lower_bound)[:: progress.sense]
    return (
        f"{progress.seconds:.1f} s  cost {figure(value)}  "
        f"bound {figure(bound, side=-progress.sense)}  "
        f"gap {percent(progress.gap)}  {progress.stage}"
    )
