"""The best of both bounds so far, and the running of stages under one clock."""

import logging
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import wait
from typing import Any, TypeVar

import numpy as np

from gascvx.errors import InputError
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import UnboundedError
from gascvx.search.block import Values
from gascvx.search.ledger import Incumbent, Ledger, Step
from gascvx.search.options import Options
from gascvx.solvers import isolation

_T = TypeVar("_T")
_log = logging.getLogger("gascvx")
_TICK = 0.2
_GRACE = 1.0  # seconds past its deadline in which a stage may still hand in what it has
_REAL_GAIN = 0.01  # of the gap


class Search:
    """Always a minimisation.

    A stage runs in a child on a copy of this object, which passes every gain to the original.
    """

    def __init__(self, options: Options, progress: Callable[[Step], None] | None = None) -> None:
        self.options, self.progress = options, progress
        self._started = time.monotonic()
        self.deadline = self._end = self._started + options.time_limit
        self.ledger = Ledger()
        self.guess: Values | None = None  # a relaxation's point
        self.witness: Incumbent | None = None  # verified, but not the method's own find
        self.point_suffices = False  # no stage begins once there is one
        self.has_ray = False  # from any point, the cost can fall without end
        self.stage_seconds: dict[str, float] = defaultdict(float)
        self.polish_seconds = 0.0
        self.failures: list[str] = []
        self._stage, self._turn, self._place = "start", 0, 0
        self._allowance, self._renewed_at = 0.0, np.inf
        self._send: isolation.Send | None = None
        self._bulletin: isolation.Bulletin | None = None

    @property
    def lower(self) -> float:
        """inf once the model is proven infeasible."""
        return self.ledger.lower

    @property
    def incumbent(self) -> Incumbent | None:
        return self.ledger.incumbent

    @property
    def upper(self) -> float:
        return self.ledger.upper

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
    def seed(self) -> tuple[int, int]:
        """Differs from stage to stage, and between a stage and the task beside it."""
        return self._turn, self._place

    @property
    def is_decided(self) -> bool:
        return self.lower >= self.target or (self.has_ray and self.incumbent is not None)

    @property
    def is_over(self) -> bool:
        return self.is_decided or self.remaining <= 0

    def allow(self, seconds: float) -> None:
        """Set the clock anew."""
        self.deadline = self._end = time.monotonic() + seconds

    def lift_stage_limit(self) -> None:
        """Let the running stage have all the time that is left."""
        self.deadline = self._end

    def raise_bound(self, bound: float) -> None:
        if self.has_ray and bound < np.inf:
            return  # the stages then search without the cost
        if self.ledger.claim(float(bound), self._stage, self._turn):
            self._changed("raise_bound", float(bound))

    def offer(self, incumbent: Incumbent | None) -> None:
        if incumbent is not None and self.ledger.offer(incumbent):
            if self._bulletin and not self._send:
                self._bulletin.post(incumbent)
            self._changed("offer", incumbent)

    def keep_guess(self, values: Values) -> None:
        self.guess = values
        if self._send:
            self._send(("keep_guess", values))

    def count_polish(self, seconds: float) -> None:
        self.polish_seconds += seconds
        if self._send:
            self._send(("count_polish", seconds))

    def fail(self, cause: str) -> None:
        """Note that the running stage was lost."""
        self.failures.append(f"The stage '{self._stage}' failed: {cause.rstrip('.')}.")
        if self._send:
            self._send(("fail", cause))

    def catch_up(self) -> None:
        """In a stage, take over a better point that was found beside it."""
        news = self._bulletin.read() if self._bulletin else None
        if news is not None:
            self.ledger.offer(news)

    def _changed(self, action: str, value: object) -> None:
        gap = self.upper - self.lower
        if self._allowance and gap < (1 - _REAL_GAIN) * self._renewed_at:
            self.deadline = min(self._end, time.monotonic() + self._allowance)
            self._renewed_at = gap
        if self._send:
            self._send((action, value))
            return
        self.ledger.record(self._now())
        self.show()

    def _now(self) -> Step:
        return Step(self.elapsed, self._stage, min(self.lower, self.upper), self.upper)

    def show(self) -> None:
        if self.progress:
            self.progress(self._now())

    def run(
        self,
        name: str,
        stage: Callable[[], _T],
        seconds: float = np.inf,
        beside: Callable[[], object] | None = None,
        until_point: bool = False,
        renewable: bool = False,
        isolated: bool = True,
    ) -> _T | None:
        """The stage's value; None if it failed, ran out of time, or the search ended first.

        `beside` runs on a spare core, if there is one, for as long as the stage does. With
        `until_point`, the first verified point ends both. With `renewable`, the seconds start
        again whenever the gap shrinks. A stage that raises `Infeasible` claims that the whole
        model has no point. One that is not `isolated` runs in this process, and cannot be ended.
        """
        if self.is_over:
            return None
        with self.entering(name, seconds, renewable):
            tasks = [stage, beside] if beside and self.has_spare_core else [stage]
            forks = isolated and isolation.CAN_FORK
            finished = self._supervise(tasks, until_point) if forks else _attempt(stage)
            self._take(finished.error)
            return finished.value

    @contextmanager
    def entering(self, name: str, seconds: float, renewable: bool = False) -> Iterator[None]:
        """Inside, time and claims count for this stage."""
        started, deadline = time.monotonic(), self.deadline
        self._stage, self.deadline = name, min(deadline, started + seconds)
        self._turn += 1
        self._allowance, self._renewed_at = seconds if renewable else 0.0, self.upper - self.lower
        try:
            self.show()
            yield
        finally:
            self.deadline, self._allowance = deadline, 0.0
            self.stage_seconds[name] += time.monotonic() - started

    def _take(self, error: BaseException | None) -> None:
        if isinstance(error, Infeasible):
            self.raise_bound(np.inf)
        elif isinstance(error, UnboundedError):
            raise InputError(f"{error}; give the model's variables bounds")
        elif isinstance(error, InputError):
            raise error
        elif error is not None:
            _log.debug("stage %s failed", self._stage, exc_info=error)
            self.fail(f"{error or type(error).__name__}")

    def _supervise(self, tasks: list[Callable[[], Any]], until_point: bool) -> isolation.Finished:
        """Until the first of the tasks has finished."""

        def in_child(task: Callable[[], Any], send: isolation.Send) -> Any:
            self._send, self._place = send, tasks.index(task)
            return task()

        self._bulletin = isolation.Bulletin() if len(tasks) > 1 else None
        children: list[isolation.Child] = []
        try:
            children += (isolation.Child(partial(in_child, task)) for task in tasks)
            running = {child.connection: child for child in children}
            while not self.is_decided and time.monotonic() < self.deadline + _GRACE:
                if (until_point and self.incumbent) or self.ledger.distrusts(self._turn):
                    break
                ready = wait(list(running), _TICK)
                if not ready:
                    self.show()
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
