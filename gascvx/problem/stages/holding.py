"""A first schedule: modes that serve the peak and the trough alike, held all day and polished."""

import time
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.periods import Periods
from gascvx.modeling.presolve import Reduction, presolve
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import Rows
from gascvx.problem.block import GasBlock
from gascvx.problem.stages.networks import networks
from gascvx.search.alternation import alternating_guesses
from gascvx.search.linearising import can_linearise, linearise
from gascvx.search.local_search import improve
from gascvx.search.polish import polish
from gascvx.search.stage import Stage, both, has_periods
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace
from gascvx.solvers.linear import LinearRelaxation
from gascvx.solvers.scip_global import LEAN, solve_global

_PATIENCE = 0.5  # seconds, for a better point once there is one
_FIRST_TRY = 3.0  # seconds, after which tightening is the better bet


def hold_modes(work: Workspace) -> None:
    """Search the short day by its relaxation's modes and then by SCIP."""
    search, start = work.search, work.start
    # With no relaxation's point this is the second try, on a tightened program.
    seconds = _FIRST_TRY if work.hint is not None else max(_FIRST_TRY, 0.4 * search.remaining)
    modes = start[work.program.binary]
    if np.abs(modes - np.round(modes)).max(initial=0.0) < 1e-6:
        work.try_guess(start, iterations=150)
        if search.is_over or (search.incumbent and not len(modes)):
            return
    day = _ShortDay.of(work, start)
    if day is None:
        return
    small, cutoff = day.program, np.inf

    # The relaxation's modes are often right already, and cost far less than a global search.
    now = time.monotonic()
    deadline = min(now + seconds, search.deadline)
    relaxed = LinearRelaxation(small).solve_integer(min(now + _PATIENCE, deadline), 1e-4)
    point = None if relaxed.point is None else polish(small, relaxed.point, deadline, iterations=60)
    if point is not None and day.serves(point):
        cutoff = small.value(point) - 1e-4 * abs(small.value(point))
    if search.is_over or relaxed.bound >= cutoff:
        return
    outcome = solve_global(
        small,
        time_limit=min(seconds if np.isinf(cutoff) else _PATIENCE, search.remaining),
        gap=1e-4,
        cutoff=cutoff,
        settings=LEAN | {"limits/softtime": _PATIENCE},
    )
    if outcome.value < cutoff and outcome.point is not None:
        day.serves(outcome.point)


def hold_alternated_modes(work: Workspace) -> None:
    """The same by alternation, which does better on large networks."""
    day = _ShortDay.of(work, work.program.middle)
    if day is not None:
        any(map(day.serves, alternating_guesses(day.program, work.search)))


def hold_linearised_modes(work: Workspace) -> None:
    """The same by a sequence of MILPs, for meshes on which the relaxation's modes do not work."""
    day = _ShortDay.of(work, work.start)
    if day is not None and can_linearise(day.program):
        linearise(day)


def _share_a_horizon(work: Workspace) -> bool:
    return {block.periods for block in networks(work)} == {work.model.periods}


HOLD_MODES = Stage("schedule", hold_modes, _share_a_horizon, beside=improve)
HOLD_LINEARISED_MODES = Stage(
    "schedule",
    hold_linearised_modes,
    both(_share_a_horizon, has_periods),
    beside=hold_linearised_modes,
)
HOLD_ALTERNATED_MODES = Stage(
    "schedule", hold_alternated_modes, both(_share_a_horizon, has_periods), until_point=True
)


@dataclass(eq=False)
class _ShortDay:
    """The trough and the peak side by side, with the same modes."""

    work: Workspace
    start: Floats
    periods: Integers
    columns: Integers
    reduction: Reduction
    incumbent_point: Floats | None = None  # the one that gave the best schedule

    @classmethod
    def of(cls, work: Workspace, start: Floats) -> "_ShortDay | None":
        periods, weights = _extremes(work)
        part, columns = Periods(work.program).part(periods)
        recovery = [_stores_recover(work, one, periods, weights) for one in networks(work)]
        extra = Rows.stack([_same_modes(work, periods), *recovery])
        extra = extra.through(work.reduction.expansion, work.program.width)
        part = part.with_rows(Rows.plain(extra.matrix[:, columns], extra.lower, extra.upper))
        try:
            reduction = presolve(part.with_cost(_cost_of_holding(work, periods, weights)[columns]))
        except Infeasible:
            return None  # the day may still be served by modes that change
        return cls(work, start, periods, columns, reduction)

    @property
    def search(self) -> Search:
        return self.work.search

    @property
    def program(self) -> Program:
        return self.reduction.program

    def try_guess(self, guess: Floats) -> Floats | None:
        point, before = polish(self.program, guess, self.search.deadline), self.search.upper
        if point is None or not self.serves(point):
            return None
        if self.search.upper < before:
            self.incumbent_point = point
        return point

    def serves(self, point: Floats) -> bool:
        """Whether a point of the short day can be polished into a schedule for the whole."""
        guess = self.start.copy()
        guess[self.columns] = self.reduction.expand(point)
        return self.work.try_guess(_blend(self.work, guess, self.periods), 150) is not None


def _demand(work: Workspace) -> Floats:
    return -np.minimum(np.vstack([one.instance.nodes.load for one in networks(work)]), 0).sum(
        axis=0
    )


def _towards_peak(work: Workspace) -> Floats:
    """Each period's demand, from 0 at the trough to 1 at the peak."""
    demand = _demand(work)
    return (demand - demand.min()) / max(np.ptp(demand), 1e-9)


def _extremes(work: Workspace) -> tuple[Integers, Floats]:
    """The trough and the peak, weighted so that their mean demand is the day's."""
    position = _towards_peak(work)
    if not position.any():
        return np.array([0]), np.array([1.0])
    share = position.mean()
    return np.array([position.argmin(), position.argmax()]), np.array([1 - share, share])


def _blend(work: Workspace, point: Floats, periods: Integers) -> Floats:
    """Every period between the trough's and the peak's values, by its demand."""
    whole, series = work.reduction.expand(point), work.lowered.series
    trough, peak = whole[series[:, periods[:1]]], whole[series[:, periods[-1:]]]
    whole[series] = trough + _towards_peak(work) * (peak - trough)
    return work.reduction.project(whole)


def _same_modes(work: Workspace, periods: Integers) -> Rows:
    series, whole = work.lowered.series, work.lowered.program
    # A store is to fill in the trough and to empty at the peak.
    filling = [work.lowered.columns[one.filling.id].ravel() for one in networks(work)]
    series = series[whole.binary[series[:, 0]] & ~np.isin(series[:, 0], np.concatenate(filling))]
    unit = sp.eye_array(whole.width, format="csr")
    return Rows.plain(unit[series[:, periods[0]]] - unit[series[:, periods[-1]]], 0.0, 0.0)


def _stores_recover(work: Workspace, block: GasBlock, periods: Integers, weights: Floats) -> Rows:
    """What one period takes from a store, the other all but puts back."""
    columns, stores = work.lowered.columns, block.instance.stores
    unit = sp.eye_array(work.lowered.program.width, format="csr")
    gain = sum(
        sp.diags_array(weight * factor) @ unit[columns[rate.id][:, period]]
        for period, weight in zip(periods, weights, strict=True)
        for rate, factor in (
            (block.injection, stores.injection_efficiency),
            (block.withdrawal, -stores.withdrawal_factor),
        )
    )
    return Rows.plain(gain, -1e-3 * stores.withdrawal_rate, 1e-3 * stores.injection_rate)


def _cost_of_holding(work: Workspace, periods: Integers, weights: Floats) -> Floats:
    """The mean cost of a period, with its share of the start-ups."""
    columns, whole = work.lowered.columns, work.lowered.program
    cost = whole.cost.copy()
    for block in networks(work):
        for mode in (block.forward, block.reverse):
            cost[columns[mode.id]] += cost[columns[block.start.id]] / block.periods
    for period, weight in zip(periods, weights, strict=True):
        cost[whole.period == period] *= weight
    return work.reduction.expansion.matrix(work.program.width).T @ cost
