"""Stages as values, and the one loop that runs them.

The rule for time: a stage gets a quarter of the time that is left, and gets as much again whenever
the gap has shrunk by a hundredth. The last stage gets all that is left. So does one that stops by
itself when it stalls, once a point is known.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.propagation import Infeasible
from gascvx.search.workspace import Narrowing, Workspace

Test = Callable[[Workspace], bool]

_SHARE = 0.25
_LEAST_SECONDS = 1.0
_ASTRAY = 0.05  # of a column's range: no tolerance explains a point this far outside the box


def always(work: Workspace) -> bool:
    return True


def lacks_point(work: Workspace) -> bool:
    return work.search.incumbent is None


def has_periods(work: Workspace) -> bool:
    return bool(work.program.period.max(initial=0) > 0)


def both(first: Test, second: Test) -> Test:
    return lambda work: first(work) and second(work)


@dataclass(frozen=True)
class Stage:
    """One step of a method.

    `run` reports bounds and points to the workspace as it goes, and watches `search.deadline`. It
    may return a `Narrowing` for the later stages, or a point of the program as their start. It
    raises `Infeasible` if the program that it was given has no point. A stage that cuts with the
    incumbent's cost must catch that itself, and claim its cutoff as the bound.
    """

    name: str
    run: Callable[[Workspace], Narrowing | Floats | None]
    applies: Test = always
    beside: Callable[[Workspace], object] | None = None  # on a spare core, while `run` lasts
    until_point: bool = False  # the first verified point ends it
    notices_stalls: bool = False
    forks: bool = True  # False for a stage that only runs other searches


def run_stages(work: Workspace, stages: Sequence[Stage]) -> Workspace:
    """Each stage that applies when its turn comes, until the gap is closed or the time is up."""
    search, first = work.search, work
    for stage in stages:
        if search.is_over or (search.point_suffices and search.incumbent):
            break
        if not stage.applies(work):
            continue
        gets_all = stage is stages[-1] or (stage.notices_stalls and not lacks_point(work))
        seconds = np.inf if gets_all else max(_SHARE * search.remaining, _LEAST_SECONDS)
        refuted = len(search.ledger.refuted)
        work = _after(work, stage, _run(work, stage, seconds))
        if len(search.ledger.refuted) > refuted:
            work = first  # an earlier narrowing may have caused the false claim
    return work


def _run(work: Workspace, stage: Stage, seconds: float) -> Narrowing | Floats | None:
    if not stage.forks:
        with work.search.entering(stage.name, seconds):
            return stage.run(work)

    def attempt(task: Callable[[Workspace], Any]) -> Any:
        try:
            return task(work)
        except Infeasible:
            work.raise_bound(np.inf)
            return None

    beside = partial(attempt, stage.beside) if stage.beside else None
    run = partial(attempt, stage.run)
    return work.search.run(stage.name, run, seconds, beside, stage.until_point, renewable=True)


def _after(work: Workspace, stage: Stage, answer: Narrowing | Floats | None) -> Workspace:
    if answer is None:
        return work
    if not isinstance(answer, Narrowing):
        return replace(work, hint=work.reduction.expand(answer))
    if _cuts_off_incumbent(work, answer):
        work.search.fail("it cut off a verified point, so its work was discarded")
        return work
    return work.narrowed(answer)


def _cuts_off_incumbent(work: Workspace, narrowing: Narrowing) -> bool:
    point, program = work.incumbent_point, work.program
    if point is None or work.search.upper > min(narrowing.cutoff, work.cutoff):
        return False
    reduction = narrowing.reduction
    distance = np.abs(reduction.expand(reduction.project(point)) - point)
    return bool((distance > _ASTRAY * np.maximum(program.upper - program.lower, 1.0)).any())
