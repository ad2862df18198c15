"""Show how far a sweep is, how long is left, and how its cases ended."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from typing import TYPE_CHECKING

from gascvx import columns
from gascvx.cli.terminal import complain, say, show, width
from gascvx.results.words import count, figure, percent

if TYPE_CHECKING:
    from gascvx.sweep.folder import Row

PIPED_EVERY = 10.0  # seconds between lines
MOST_ROWS = 20
_FIGURES: dict[str, Callable[[float], str]] = {
    "upper_bound": figure,
    "gap": percent,
    "shortage": figure,
}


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
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    screen = Console(stderr=True, force_terminal=sys.stderr.isatty())
    pace, due = Pace(done, total), 0.0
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
            failure = f"{row['nomination']} failed: {row['reason']}"
            if screen.is_terminal:  # rich keeps the bar below what it prints itself
                screen.out("\n".join(columns.wrapped(failure, screen.width)), highlight=False)
            else:
                complain(failure)
        if screen.is_terminal:
            bar.update(task, completed=pace.done, description=str(pace), refresh=True)
        elif row and time.monotonic() >= due:
            complain(str(pace), "")
            due = time.monotonic() + PIPED_EVERY

    with bar if screen.is_terminal else nullcontext():
        yield step


def print_outcome(rows: "list[Row]") -> None:
    """Who goes short, the cases if they are few, and the count of each verdict."""
    short = [row for row in rows if row["shortage"]]
    if short:
        say(f"Exits go short in {len(short)} of {count(len(rows), 'case')}.", "bold red")
    if len(rows) <= MOST_ROWS:
        _print_table(rows, with_shortage=bool(short))
    elif short:
        _print_table(sorted(short, key=lambda row: -row["shortage"])[:MOST_ROWS], True)
    verdicts = Counter(row["status"] for row in rows)
    say(", ".join(f"{times} {status}" for status, times in verdicts.most_common()), "bold")


def _print_table(rows: "list[Row]", with_shortage: bool) -> None:
    head = ["nomination", "stress", "objective", "status", "cost", "gap", "short (1000 m³)"]
    cells = [
        [row["nomination"], f"{row['stress']:g}", row["objective"], row["status"]]
        + ["-" if row[key] is None else form(row[key]) for key, form in _FIGURES.items()]
        for row in rows
    ]
    shown = slice(None if with_shortage else -1)
    right = [False, True, False, False, True, True, True]
    show(columns.table(head[shown], [row[shown] for row in cells], right[shown], width(), keys=3))
