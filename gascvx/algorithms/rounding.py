"""Schedules from the points that pricing finds for single periods."""

import logging
import time
from collections.abc import Iterator

import numpy as np

from gascvx.algorithms.heuristics import hold
from gascvx.algorithms.mixing import Master, Mixture
from gascvx.algorithms.pricing import Pricer
from gascvx.algorithms.workspace import Workspace
from gascvx.modeling.affine import Floats

_log = logging.getLogger("gascvx")
_SHARE = 0.25  # of the time, once there is a schedule


class Rounding:
    def __init__(self, work: Workspace, pricer: Pricer) -> None:
        self._work, self._pricer = work, pricer
        self._tried: set[bytes] = set()
        self._started, self._spent = time.monotonic(), 0.0
        self._mixing_spent = 0.0
        self._calls = 0

    def improve(self, master: Master, mixture: Mixture, prices: Floats, penalty: Floats) -> None:
        """Polish guesses, the likeliest first, while there is time to spare."""
        work, search, now = self._work, self._work.search, time.monotonic()
        allowed = now + _SHARE * (now - self._started) - self._spent
        if search.incumbent is None:
            allowed = max(allowed, now + 1.0)
        self._calls += 1
        for k, guess in enumerate(self._guesses(master, mixture, prices, penalty)):
            key = np.round(guess[work.program.binary]).astype(bool).tobytes()
            # Equal modes can hide several local optima, so the mixture itself gets another try.
            if key not in self._tried or (k == 0 and self._calls % 2):
                self._tried.add(key)
                t = time.monotonic()
                point = work.try_guess(guess, iterations=100)
                _log.debug(
                    f"      guess {k} {point is not None and work.program.value(point)} {time.monotonic() - t:.2f}"
                )
                if point is not None:
                    self._pricer.remember(point)
            if search.is_over or time.monotonic() > allowed:
                break
        self._spent += time.monotonic() - now

    def _guesses(
        self, master: Master, mixture: Mixture, prices: Floats, penalty: Floats
    ) -> Iterator[Floats]:
        work, program = self._work, self._work.program
        whole_modes = mixture.spread[program.binary].max(initial=0.0) < 1e-6
        yield mixture.mean if whole_modes else mixture.heaviest
        if not whole_modes and self._mixing_spent <= 0.4 * self._spent:
            started = time.monotonic()
            deadline = min(work.search.deadline, started + 0.5 + 0.5 * self._mixing_spent)
            best = master.relaxation(penalty).solve_integer(deadline, 1e-3, presolve="on")
            self._mixing_spent += time.monotonic() - started
            _log.debug(
                f"      milp {best.stop} {best.bound} {best.value} {time.monotonic() - started:.2f}"
            )
            if best.point is not None:
                yield master.mixture(best.point, best.value).mean
        yield from self._held_modes(prices)

    def _held_modes(self, prices: Floats) -> Iterator[Floats]:
        """Each known point's modes held all day; first those that many periods price well."""
        work, program = self._work, self._work.program
        series = work.lowered.series
        modes = work.reduction.expansion[series[work.lowered.program.binary[series[:, 0]]].ravel()]
        found: dict[bytes, tuple[float, Floats, int]] = {}
        point = np.clip(0.0, program.lower, program.upper)
        known = self._pricer.points(program.lower, program.upper)
        for columns, points in zip(self._pricer.periods, known, strict=True):
            period = int(program.period[columns[0]])
            own = modes[np.arange(period, len(modes), work.model.periods)]
            best: dict[bytes, tuple[float, Floats]] = {}
            for rank, row in enumerate(points[np.argsort(points @ prices[columns])]):
                point[columns] = row
                best.setdefault(
                    (own.value(point) > 0.5).tobytes(), (1 / (1 + len(best)), point.copy())
                )
            for key, (vote, example) in best.items():
                votes, *first = found.get(key, (0.0, example, period))
                found[key] = (votes + vote, *first)
        for _, example, period in sorted(found.values(), key=lambda entry: -entry[0]):
            yield hold(work, example, period)
