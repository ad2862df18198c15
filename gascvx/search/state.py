"""The best of both bounds so far, and the running of stages under one clock."""

import logging
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import wait
from typing import Any, TypeVar

import numpy as np

from gascvx.errors import BoundError, InputError
from gascvx.modeling.affine import Floats
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import UnboundedError
from gascvx.results.result import Progress
from gascvx.results.schedule import Schedule
from gascvx.search.options import Options
from gascvx.solvers import isolation

_T = TypeVar("_T")
_log = logging.getLogger("gascvx")
_TICK = 0.2
_GRACE = 1.0  # seconds past its deadline in which a stage may still hand in what it has


@dataclass(frozen=True, eq=False)
class Incumbent:
    """A verified schedule, and its point in the model's full program."""

    cost: float
    schedule: Schedule
    point: Floats
    values: dict[int, Floats]  # of the model's variables, by id


class Search:
    """A stage runs in a child on a copy of this object, which passes every gain to the original."""

    def __init__(
        self, options: Options, progress: Callable[[Progress], None] | None = None
    ) -> None:
        self.options, self.progress = options, progress
        self._started = time.monotonic()
        self.deadline = self._started + options.time_limit
        self.lower = -np.inf  # inf once the model is proven infeasible
        self.incumbent: Incumbent | None = None
        self.guess: dict[int, Floats] | None = None  # a relaxation's point, by variable id
        self.history: list[Progress] = []
        self.stage_seconds: dict[str, float] = defaultdict(float)
        self.polish_seconds = 0.0
        self.failures: list[str] = []
        self._stage = "start"
        self._send: isolation.Send | None = None
        self._bulletin: isolation.Bulletin | None = None

    @property
    def upper(self) -> float:
        return self.incumbent.cost if self.incumbent else np.inf

    @property
    def target(self) -> float:
        """A lower bound that would close the gap. No point above it is worth finding."""
        if self.incumbent is None:
            return np.inf
        return self.upper - 0.98 * max(self.options.gap * abs(self.upper), 1e-6)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def has_spare_core(self) -> bool:
        return isolation.CAN_FORK and self.options.workers > 1

    @property
    def is_decided(self) -> bool:
        return self.lower >= self.target

    @property
    def is_over(self) -> bool:
        return self.is_decided or self.remaining <= 0

    def raise_bound(self, bound: float) -> None:
        if bound > self.lower:
            self.lower = float(bound)
            self._changed("raise_bound", self.lower)

    def offer(self, incumbent: Incumbent | None) -> None:
        if incumbent is not None and incumbent.cost < self.upper:
            self.incumbent = incumbent
            if self._bulletin and not self._send:
                self._bulletin.post(incumbent)
            self._changed("offer", incumbent)

    def keep_guess(self, values: dict[int, Floats]) -> None:
        self.guess = values
        if self._send:
            self._send(("keep_guess", values))

    def count_polish(self, seconds: float) -> None:
        self.polish_seconds += seconds
        if self._send:
            self._send(("count_polish", seconds))

    def _changed(self, action: str, value: object) -> None:
        if self._send:
            self._send((action, value))
            return
        if self.lower > self.upper + 1e-4 * abs(self.upper) + 1e-3:
            raise BoundError(
                f"the lower bound {self.lower:.8g} passes the cost {self.upper:.8g} of a valid "
                "schedule, so a relaxation in use cuts off true points"
            )
        # Bounds can creep up thousands of times; a reader needs only the steps that show.
        now, past = self._now(), self.history
        if len(past) > 1 and now.seconds < 1.02 * past[-2].seconds and action != "offer":
            creeping = past[-2].upper_bound == now.upper_bound and past[-2].stage == now.stage
            del past[len(past) - creeping :]
        past.append(now)
        self._show()

    def _now(self) -> Progress:
        lower, upper = (
            float(value) if np.isfinite(value) else None
            for value in (min(self.lower, self.upper), self.upper)
        )
        return Progress(self.elapsed, self._stage, lower, upper)

    def _show(self) -> None:
        if self.progress:
            self.progress(self._now())

    def run(
        self,
        name: str,
        stage: Callable[[], _T],
        seconds: float = np.inf,
        beside: Callable[[], object] | None = None,
        until_schedule: bool = False,
    ) -> _T | None:
        """The stage's value; None if it failed, ran out of time, or the search ended first.

        `beside` runs on a spare core, if there is one, for as long as the stage does.
        With `until_schedule`, the first schedule ends both.
        """
        if self.is_over:
            return None
        with self._entering(name, seconds):
            tasks = [stage, beside] if beside and self.has_spare_core else [stage]
            finished = (
                self._supervise(tasks, until_schedule) if isolation.CAN_FORK else _attempt(stage)
            )
            self._take(finished.error)
            return finished.value

    def _take(self, error: BaseException | None) -> None:
        if isinstance(error, Infeasible):
            # Stages may search below the incumbent's cost alone.
            self.raise_bound(self.target)
        elif isinstance(error, UnboundedError):
            raise InputError(f"{error}; give the model's variables bounds")
        elif isinstance(error, InputError | BoundError):
            raise error
        elif error is not None:
            _log.debug("stage %s failed", self._stage, exc_info=error)
            self.fail(f"{error or type(error).__name__}")

    def catch_up(self) -> None:
        """In a stage, take over a better schedule that was found beside it."""
        news = self._bulletin.read() if self._bulletin else None
        if news is not None and news.cost < self.upper:
            self.incumbent = news

    def fail(self, cause: str) -> None:
        """Note that the running stage was lost."""
        self.failures.append(f"The stage '{self._stage}' failed: {cause.rstrip('.')}.")
        if self._send:
            self._send(("fail", cause))

    @contextmanager
    def _entering(self, name: str, seconds: float) -> Iterator[None]:
        started, deadline = time.monotonic(), self.deadline
        self._stage, self.deadline = name, min(deadline, started + seconds)
        try:
            self._show()
            yield
        finally:
            self.deadline = deadline
            self.stage_seconds[name] += time.monotonic() - started

    def _supervise(
        self, tasks: list[Callable[[], Any]], until_schedule: bool
    ) -> isolation.Finished:
        """Until the first of the tasks has finished."""

        def in_child(task: Callable[[], Any], send: isolation.Send) -> Any:
            self._send = send
            return task()

        self._bulletin = isolation.Bulletin() if len(tasks) > 1 else None
        children: list[isolation.Child] = []
        try:
            children += (isolation.Child(partial(in_child, task)) for task in tasks)
            running = {child.connection: child for child in children}
            while not self.is_decided and time.monotonic() < self.deadline + _GRACE:
                if until_schedule and self.incumbent:
                    break
                ready = wait(list(running), _TICK)
                if not ready:
                    self._show()
                for child in (child for child in children if child.connection in ready):
                    message = child.receive()
                    if not isinstance(message, isolation.Finished):
                        getattr(self, message[0])(message[1])
                    elif child is children[0]:
                        return message
                    else:
                        del running[child.connection]
                        self._take(message.error)
            return isolation.Finished()
        finally:
            self._bulletin = None
            for child in children:
                child.stop()


def _attempt(stage: Callable[[], Any]) -> isolation.Finished:
    try:
        return isolation.Finished(stage())
    except Exception as error:
        return isolation.Finished(error=error)
