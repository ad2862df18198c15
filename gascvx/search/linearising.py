"""Points for large programs, by a sequence of MILPs whose error shrinks. It proves nothing."""

import time
from typing import Protocol

import numpy as np

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.terms import SignedSquare
from gascvx.search.linear_steps import Step, Steps
from gascvx.search.regions import by_distance, column_graph
from gascvx.search.stage import has_periods
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace

_ERRORS: tuple[float, ...] = (0.45, 0.15, 0.05, 0.017, 0.006)
_RESTART = 2  # the level from which a known point is improved
_FIRST_PRICE, _LAST_PRICE = 0.3, 300.0
_MILPS = 25  # share the stage's time
_LEAST_SECONDS = 1.0  # for a MILP
_LPS_A_MILP = 40  # with less time than this many LPs take, HiGHS gets nowhere
_PAUSE = 6  # between polishes on the way, as a multiple of the time that one takes
_IDLE_REGIONS = 2  # in a row end a level
_FRUITLESS_DESCENTS = 3


class Ground(Protocol):
    """A workspace, or a smaller program that stands in for its own."""

    @property
    def search(self) -> Search: ...

    @property
    def program(self) -> Program: ...

    @property
    def incumbent_point(self) -> Floats | None: ...

    def try_guess(self, guess: Floats) -> Floats | None: ...


def can_linearise(program: Program) -> bool:
    has_squares = any(isinstance(term, SignedSquare) for term in program.terms)
    return bool(has_squares and np.isfinite(program.box).all() and program.binary.any())


def is_far_from_closed(work: Workspace) -> bool:
    search = work.search
    is_far = search.incumbent is None or search.upper - search.lower > 0.9 * abs(search.upper)
    return is_far and can_linearise(work.program) and not has_periods(work)


def linearise(work: Ground, resume: bool = False) -> None:
    """From no flow at all, and then from the best point for as long as that helps.

    With `resume`, it begins at the best point if there is one.
    """
    search, descent = work.search, _Descent(work)
    best, errors, fruitless = work.incumbent_point if resume else None, _ERRORS, 0
    point = descent.steps.at_rest() if best is None else best
    while not search.is_over:
        before = search.upper
        point = descent.run(point, errors)
        search.catch_up()
        best = work.incumbent_point
        gained = best is not None and before - search.upper >= 0.01 * abs(search.upper)
        fruitless = 0 if gained else fruitless + 1
        # With all binaries free, the same steps would end at the same point.
        if fruitless >= (1 if descent.frees_all else _FRUITLESS_DESCENTS):
            return
        if not gained:
            descent.widen()
        point = point if best is None else best
        errors = _ERRORS[_RESTART:] if gained or best is None else _ERRORS


class _Descent:
    """Where HiGHS cannot finish with all binaries free, it gets a region round a heavy burden."""

    def __init__(self, work: Ground) -> None:
        self._work, self._search, self.steps = work, work.search, Steps(work.program)
        self._graph = column_graph(work.program)
        self._binaries = np.flatnonzero(work.program.binary)
        self._random = np.random.default_rng(work.search.seed)
        self._seconds, self._share = max(work.search.remaining / _MILPS, _LEAST_SECONDS), 1.0
        self._price, self._next_polish = _FIRST_PRICE, 0.0

    @property
    def frees_all(self) -> bool:
        return self._share == 1

    def widen(self) -> None:
        """More time for each MILP, which lets the regions grow."""
        self._seconds *= 2
        self._share = min(1.0, 2 * self._share)

    def run(self, point: Floats, errors: tuple[float, ...]) -> Floats:
        step = Step(point, np.inf, np.ones(len(point)))
        if errors[0] == _ERRORS[0]:
            self._price = _FIRST_PRICE
        for error in errors:
            idle = 0
            while idle < _IDLE_REGIONS and not self._search.is_over:
                share, before, step = self._share, step, self._switch(step, error)
                if self.frees_all:
                    break
                if step.burden.sum() < 0.97 * before.burden.sum():
                    idle = 0
                    # A descent by regions is long, and its time may end before the last level.
                    if step.miss < 0.1 * error and time.monotonic() >= self._next_polish:
                        self._polish(step.point, error)
                elif self._share >= share or share * len(self._binaries) < 2:
                    idle += 1  # a region that was too large to finish says nothing of this level
            if error < _ERRORS[_RESTART] and step.miss < 0.1 * error:
                self._polish(step.point, error)
            if step.miss > 0.01 * error:
                self._price = min(4 * self._price, _LAST_PRICE)
        return step.point

    def _switch(self, step: Step, error: float) -> Step:
        """One MILP, and two LPs that bring its point back to the curves."""
        deadline = self._search.deadline
        limit = min(deadline, time.monotonic() + self._seconds)
        step = self.steps.take(step.point, error, self._price, limit, self._region(step))
        left = (limit - time.monotonic()) / self._seconds
        self._share = min(1.0, self._share * (0.4 if left < 0.1 else 1.4 if left > 0.6 else 1.0))
        started = time.monotonic()
        for share in (3, 10):
            step = self.steps.take(step.point, error / share, self._price, deadline)
        each = (time.monotonic() - started) / 2
        self._seconds = max(self._seconds, min(_LPS_A_MILP * each, self._search.remaining / 6))
        return step

    def _region(self, step: Step) -> Integers:
        weights = step.burden + 1e-12
        centres = self._random.choice(len(weights), 4, p=weights / weights.sum())
        nearest = by_distance(self._graph, self._binaries, centres, self._random)
        return nearest[: int(np.ceil(self._share * len(nearest)))]

    def _polish(self, point: Floats, error: float) -> None:
        started = time.monotonic()
        for share in (30, 300, 3000):
            point = self.steps.take(point, error / share, _LAST_PRICE, self._search.deadline).point
        self._work.try_guess(point)
        self._next_polish = time.monotonic() + _PAUSE * (time.monotonic() - started)
