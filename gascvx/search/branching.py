"""SCIP's spatial branch and bound on the whole program: `global`, and the last stage of `auto`."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.search.stage import has_periods
from gascvx.search.workspace import Workspace
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.scip_global import LEAN, solve_confirmed


def branch_and_bound(work: Workspace, settings: Mapping[str, Any] | None = None) -> None:
    # SCIP measures its gap from its own best point, which may be cheaper than any verified one.
    for share in (0.9, 0.1):
        if not _branch(work, settings, share * work.search.options.gap) or work.search.is_over:
            break


def _branch(work: Workspace, settings: Mapping[str, Any] | None, gap: float) -> bool:
    """Whether SCIP reached the gap."""
    search, polisher = work.search, _Polisher(work)

    def on_progress(outcome: Outcome) -> None:
        polisher.take(outcome.point)
        work.raise_bound(outcome.bound)

    def cutoff() -> float:
        search.catch_up()
        return min(search.target, work.cutoff)

    outcome = solve_confirmed(
        work.program,
        time_limit=search.remaining - min(0.02 * search.remaining, 2.0),  # for the last polish
        gap=gap,
        cutoff=cutoff(),
        settings=settings,
        on_progress=on_progress,
        ask_cutoff=cutoff,
    )
    polisher.finish(outcome.point)
    work.raise_bound(outcome.bound)
    if outcome.stop == "failed":
        search.fail(outcome.message)
    return outcome.stop == "solved"


def branch_briefly(work: Workspace, seconds: float = 1.0) -> None:
    """SCIP closes some problems at once that the later stages only creep up on."""
    limit = {"limits/time": min(seconds, 0.4 * work.search.remaining)}
    branch_and_bound(work, limit if has_periods(work) else LEAN | limit)


def branch_with_help(work: Workspace) -> None:
    """With a local search beside it, SCIP can do without its own expensive heuristics."""
    search = work.search
    is_helped = search.has_spare_core and search.incumbent and not has_periods(work)
    branch_and_bound(work, LEAN if is_helped and work.program.binary.any() else None)


class _Polisher:
    """Polishes SCIP's points as they come, in at most a fifth of the time."""

    def __init__(self, work: Workspace) -> None:
        self._work = work
        self._waiting: Floats | None = None
        self._done: Floats | None = None
        self._next_turn = 0.0

    def take(self, point: Floats | None) -> None:
        self._waiting = self._waiting if point is None else point
        started = time.monotonic()
        if self._waiting is not None and started >= self._next_turn:
            self.finish(self._waiting)
            self._next_turn = started + 5 * (time.monotonic() - started)

    def finish(self, point: Floats | None) -> None:
        point, self._waiting = self._waiting if point is None else point, None
        if point is not None and (self._done is None or not np.array_equal(point, self._done)):
            self._done = point
            self._work.try_guess(point, as_is=True)
