"""Show how far a sweep is, and how long is left."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from typing import TYPE_CHECKING

from rich.progress import BarColumn, Progress, TextColumn

from gascvx.cli.terminal import console, printable

if TYPE_CHECKING:
    from gascvx.sweep.folder import Row

PIPED_EVERY = 10.0  # seconds between lines


class Pace:
    """Cases ended, and the time left at this run's mean rate."""

    def __init__(self, done: int, total: int) -> None:
        self.done, self.total = done, total
        self._done_before, self._started = done, time.monotonic()

    def __str__(self) -> str:
        tally = f"{self.done} of {self.total} cases"
        if self.done == self._done_before:
            return tally
        each = (time.monotonic() - self._started) / (self.done - self._done_before)
        return f"{tally}, {timedelta(seconds=round(each * (self.total - self.done)))} left"


@contextmanager
def sweep_progress(done: int, total: int) -> Iterator["Callable[[Row | None], None]"]:
    """A callback for each ended case: a bar on a terminal, a line now and then in a pipe."""
    screen, pace, due = console(stderr=True), Pace(done, total), 0.0
    # No thread redraws it, since the workers are forks of this process.
    bar = Progress(
        BarColumn(),
        TextColumn("{task.description}"),
        console=screen,
        auto_refresh=False,
        transient=True,
    )
    task = bar.add_task(str(pace), total=total, completed=done)

    def step(row: "Row | None") -> None:
        nonlocal due
        if row:
            pace.done += 1
        if row and row["status"] == "error":
            screen.print(printable(f"{row['nomination']} failed: {row['reason']}"), soft_wrap=True)
        if screen.is_terminal:
            bar.update(task, completed=pace.done, description=str(pace), refresh=True)
        elif row and time.monotonic() >= due:
            screen.print(str(pace))
            due = time.monotonic() + PIPED_EVERY

    with bar if screen.is_terminal else nullcontext():
        yield step
