"""Schedules from the points that pricing finds for single periods."""

import time
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.search.decomposition.mixing import Master, Mixture
from gascvx.search.decomposition.pricing import Pricer
from gascvx.search.workspace import Workspace

_SHARE = 0.25  # of the time, once there is a schedule
_MODES_HELD = 3
_MODES_TRIED = 6  # in one period of a dive


class Rounding:
    def __init__(self, work: Workspace, pricer: Pricer) -> None:
        self._work, self._pricer = work, pricer
        self._tried: dict[bytes, float] = {}  # the value at which each set of modes was polished
        self._started, self._spent = time.monotonic(), 0.0
        self._backwards = False

    def improve(self, master: Master, mixture: Mixture, prices: Floats) -> None:
        """Polish guesses, the likeliest first, while there is time to spare."""
        work, search, now = self._work, self._work.search, time.monotonic()
        allowed = now + _SHARE * (now - self._started) - self._spent
        if search.incumbent is not None and (allowed < now or mixture.value >= search.target):
            return
        for guess, value in self._guesses(master, mixture, prices):
            key = np.round(guess[work.program.binary]).astype(bool).tobytes()
            # Equal modes can hide several local optima, so a cheaper mixture gets another try.
            if key not in self._tried or value < min(self._tried[key], search.target):
                self._tried[key] = value - 0.1 * (value - search.lower)
                point = work.try_guess(guess, iterations=100)
                if point is not None:
                    self._pricer.remember(point)
            if search.is_over:
                break
        self._spent += time.monotonic() - now

    def _guesses(
        self, master: Master, mixture: Mixture, prices: Floats
    ) -> Iterator[tuple[Floats, float]]:
        """Points with whole modes, and what the master thinks that they cost."""
        work = self._work
        if mixture.spread[work.program.binary].max(initial=0.0) < 1e-6:
            yield mixture.mean, mixture.value
            return
        self._backwards = not self._backwards
        dived = self._dive(master)
        if dived is not None:
            yield dived.mean, dived.value
        for held in self._held_modes(master, mixture):
            # Minimum up and down times need the same modes in neighbouring periods' pools.
            self._pricer.explore(held, prices, work.search.deadline)
            yield held, np.inf

    def _dive(self, master: Master) -> Mixture | None:
        """Settle the modes one period after the other, each time as the rest's mixture likes."""
        search, binary = self._work.search, self._work.program.binary
        periods = master.coupling.periods
        allowed = [np.ones(len(points), dtype=bool) for points in master.points]
        current = master.best(search.deadline, exact_modes=True)
        order = np.argsort([self._work.program.period[columns[0]] for columns in periods])
        for k in order[::-1] if self._backwards else order:
            if current is None or search.is_over:
                return None
            modes = np.round(master.points[k][:, binary[periods[k]]])
            group = np.unique(modes, axis=0, return_inverse=True)[1].ravel()
            weights = np.bincount(group, current.weights[k])
            if weights.max() > 1 - 1e-7:
                allowed[k] = group == weights.argmax()
                continue
            enough = current.value + 1e-3 * (min(search.upper, 2 * current.value) - search.lower)
            current, chosen = None, allowed[k]
            for candidate in np.argsort(-weights, kind="stable")[:_MODES_TRIED]:
                allowed[k] = group == candidate
                tried = master.best(search.deadline, allowed, exact_modes=True)
                if tried is not None and (current is None or tried.value < current.value):
                    current, chosen = tried, allowed[k]
                if current is not None and current.value <= enough:
                    break
            allowed[k] = chosen
        return current

    def _held_modes(self, master: Master, mixture: Mixture) -> list[Floats]:
        """The points whose modes weigh most in the mixture, each repeated all day."""
        work = self._work
        series = work.lowered.series
        is_mode = work.lowered.program.binary[series[:, 0]]
        votes: dict[bytes, float] = defaultdict(float)
        examples: dict[bytes, Floats] = {}
        periods = zip(master.coupling.periods, master.points, mixture.weights, strict=True)
        for columns, points, weights in periods:
            own = work.reduction.expansion[series[:, work.program.period[columns[0]]]]
            point = mixture.mean.copy()
            for used in np.flatnonzero(weights > 1e-3):
                point[columns] = points[used]
                state = own.value(point)
                key = (state[is_mode] > 0.5).tobytes()
                votes[key] += weights[used]
                examples.setdefault(key, state)
        held, whole = [], work.reduction.expand(mixture.mean)
        for key in sorted(votes, key=votes.__getitem__, reverse=True)[:_MODES_HELD]:
            whole[series] = examples[key][:, None]
            held.append(work.reduction.project(whole))
        return held
