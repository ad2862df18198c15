"""Each period on its own, at given prices: a proven least value, and points that come near it."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.periods import Block
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import Rows
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.scip_global import LEAN, solve_global

_POOL = 100
_SETTINGS = LEAN | {
    "nlp/disable": True,
    "presolving/maxrounds": 1,
    "propagating/probing/maxprerounds": 0,
    "misc/usesymmetry": 0,
    "separating/maxroundsroot": 5,
    # Strong branching on continuous columns too halves the nodes near a smooth optimum.
    "constraints/nonlinear/branching/external": True,
}


class Pricer:
    """Keeps the points found, in one pool for all periods that are alike."""

    def __init__(self, blocks: list[Block], workers: int) -> None:
        self._blocks, self._workers = blocks, workers
        self.periods: list[Integers] = [columns for block in blocks for columns in block.columns]
        self._kind = [k for k, block in enumerate(blocks) for _ in block.columns]
        self._pools = [np.zeros((0, block.program.width)) for block in blocks]
        self._explored: set[tuple[int, bytes]] = set()

    def remember(self, point: Floats) -> None:
        """Take a feasible point of the whole program apart."""
        for kind, block in enumerate(self._blocks):
            for columns in block.columns:
                self._keep(kind, point[columns])

    def _keep(self, kind: int, point: Floats) -> None:
        pool = self._pools[kind]
        self._pools[kind] = np.vstack([pool[np.abs(pool - point).max(axis=1) > 1e-6], point])

    def explore(self, modes: Floats, prices: Floats, deadline: float) -> None:
        """Give every kind of period a point with the binaries of `modes`, if it has one."""
        jobs = []
        for kind, block in enumerate(self._blocks):
            part, columns = block.program, block.columns[0]
            wanted = np.round(modes[columns][part.binary])
            key = kind, wanted.astype(bool).tobytes()
            known = np.round(self._pools[kind][:, part.binary])
            if key not in self._explored and not (known == wanted).all(axis=1).any():
                self._explored.add(key)
                jobs.append((kind, part.fixed(part.binary, wanted).with_cost(prices[columns])))

        def solve(job: tuple[int, Program]) -> Outcome:
            seconds = min(0.2, deadline - time.monotonic())
            if seconds <= 0 or (job[1].lower > job[1].upper).any():
                return Outcome("limit")
            return solve_global(job[1], time_limit=seconds, gap=0.01, settings=_SETTINGS)

        with ThreadPoolExecutor(self._workers) as threads:
            for (kind, _), outcome in zip(jobs, threads.map(solve, jobs), strict=True):
                if outcome.point is not None:
                    self._keep(kind, outcome.point)

    def points(self, lower: Floats, upper: Floats) -> list[Floats]:
        """For each period, the known points in the box."""
        inside = []
        for kind, columns in zip(self._kind, self.periods, strict=True):
            pool = self._pools[kind]
            fits = (pool >= lower[columns] - 1e-4) & (pool <= upper[columns] + 1e-4)
            inside.append(pool[fits.all(axis=1)][-_POOL:])
        return inside

    def cuts(self, prices: Floats, box: Program, slack: float, deadline: float) -> Rows:
        """Rows prices · x ≥ least, valid in the box, each within `slack` of the best there is.

        Raises `Infeasible` if some period has no point in the box.
        """
        lower, upper = box.lower, box.upper
        jobs: dict[tuple, tuple[int, Program, float]] = {}
        known = self.points(lower, upper)
        for kind, columns, points in zip(self._kind, self.periods, known, strict=True):
            part = self._blocks[kind].program.boxed(lower[columns], upper[columns])
            cost = _rounded(prices[columns], part, slack)
            best = float((points @ cost).min(initial=np.inf))
            key = kind, cost.tobytes(), part.lower.tobytes(), part.upper.tobytes()
            jobs.setdefault(key, (kind, part.with_cost(cost), best))
        share = (deadline - time.monotonic()) * self._workers / len(jobs)

        def solve(job: tuple[int, Program, float]) -> Outcome:
            _, part, best = job
            seconds = min(4 * share, deadline - time.monotonic())
            if seconds <= 0:
                return Outcome("limit")
            settings = _SETTINGS | {"limits/absgap": slack}
            return solve_global(
                part, time_limit=seconds, gap=0.0, cutoff=best - 0.9 * slack, settings=settings
            )

        with ThreadPoolExecutor(self._workers) as threads:
            outcomes = list(threads.map(solve, jobs.values()))
        rows = [Rows.empty(len(prices))]
        for (kind, part, _), outcome in zip(jobs.values(), outcomes, strict=True):
            if outcome.stop == "infeasible":
                raise Infeasible
            if outcome.point is not None:
                self._keep(kind, outcome.point)
            if np.isfinite(outcome.bound):
                rows.append(self._cut(kind, part, outcome.bound, lower, upper))
        return Rows.stack(rows).normalised()

    def _cut(self, kind: int, part: Program, least: float, lower: Floats, upper: Floats) -> Rows:
        """The row for every period of this kind whose box lies in the one that was searched."""
        columns = self._blocks[kind].columns
        columns = columns[((lower[columns] >= part.lower) & (upper[columns] <= part.upper)).all(1)]
        starts = np.arange(len(columns) + 1) * part.width
        entries = np.tile(part.cost, len(columns)), columns.ravel().copy(), starts
        return Rows.plain(sp.csr_array(entries, shape=(len(columns), len(lower))), least, np.inf)


def _rounded(cost: Floats, part: Program, slack: float) -> Floats:
    """Prices on a grid too fine to matter, so that near-equal ones make one solve."""
    width = np.clip(part.upper - part.lower, 1.0, 1e4)
    step = 2.0 ** np.floor(np.log2(0.05 * slack / width))
    return np.where(cost == part.cost, cost, np.round(cost / step) * step + 0.0)
