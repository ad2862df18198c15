"""Show a solve as it runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from gascvx.cli.terminal import console, figure, percent

if TYPE_CHECKING:
    from gascvx.results.result import Progress


@contextmanager
def live_progress() -> Iterator["Callable[[Progress], None] | None"]:
    """A callback that redraws one line on a terminal; None in a pipe."""
    screen = console(stderr=True)
    if not screen.is_terminal:
        yield None
        return
    spinner = Spinner("dots", "starting")
    # Solvers fork, and a thread that redraws could hold a lock at that moment.
    with Live(spinner, console=screen, auto_refresh=False, transient=True) as live:

        def show(progress: "Progress") -> None:
            spinner.update(text=Text(_line(progress)))
            live.refresh()

        yield show


def _line(progress: "Progress") -> str:
    return (
        f"{progress.seconds:.1f} s  cost {figure(progress.upper_bound)}  "
        f"bound {figure(progress.lower_bound)}  gap {percent(progress.gap)}  {progress.stage}"
    )
