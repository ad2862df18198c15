"""A first schedule: modes that serve the peak and the trough alike, held all day and polished."""

import time

import numpy as np
import scipy.sparse as sp

from gascvx.algorithms.polish import polish
from gascvx.algorithms.workspace import Workspace
from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.periods import Periods
from gascvx.modeling.presolve import presolve
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import Rows
from gascvx.solvers.linear import LinearRelaxation
from gascvx.solvers.scip_global import LEAN, solve_global


def hold_modes(work: Workspace, start: Floats, seconds: float, patience: float) -> None:
    """Search a day of two periods for `seconds`, but only `patience` once there is a point."""
    program, search = work.program, work.search
    modes = start[program.binary]
    if np.abs(modes - np.round(modes)).max(initial=0.0) < 1e-6:
        work.try_guess(start, iterations=150)
        if search.is_over or (search.incumbent and not len(modes)):
            return
    periods, weights = _extremes(work)
    part, columns = Periods(program).part(periods)
    extra = Rows.stack([_same_modes(work, periods), _stores_recover(work, periods, weights)])
    extra = extra.through(work.reduction.expansion, program.width)
    part = part.with_rows(Rows.plain(extra.matrix[:, columns], extra.lower, extra.upper))
    try:
        reduction = presolve(part.with_cost(_cost_of_holding(work, periods, weights)[columns]))
    except Infeasible:
        return  # the day may still be served by modes that change
    small, cutoff = reduction.program, np.inf

    def try_all_day(point: Floats) -> bool:
        guess = start.copy()
        guess[columns] = reduction.expand(point)
        return work.try_guess(_blend(work, guess, periods), iterations=150) is not None

    # The relaxation's modes are often right already, and cost far less than a global search.
    deadline = min(time.monotonic() + seconds, search.deadline)
    relaxed = LinearRelaxation(small).solve_integer(
        min(time.monotonic() + patience, deadline), 1e-4
    )
    point = None if relaxed.point is None else polish(small, relaxed.point, deadline, iterations=60)
    if point is not None and try_all_day(point):
        cutoff = small.value(point) - 1e-4 * abs(small.value(point))
    if search.is_over or relaxed.bound >= cutoff:
        return
    outcome = solve_global(
        small,
        time_limit=min(seconds if np.isinf(cutoff) else patience, search.remaining),
        gap=1e-4,
        cutoff=cutoff,
        settings=LEAN | {"limits/softtime": patience},
    )
    if outcome.value < cutoff and outcome.point is not None:
        try_all_day(outcome.point)


def _demand(work: Workspace) -> Floats:
    return -np.minimum(work.model.instance.nodes.load, 0.0).sum(axis=0)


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
    series = series[whole.binary[series[:, 0]]]
    unit = sp.eye_array(whole.width, format="csr")
    return Rows.plain(unit[series[:, periods[0]]] - unit[series[:, periods[-1]]], 0.0, 0.0)


def _stores_recover(work: Workspace, periods: Integers, weights: Floats) -> Rows:
    """What one period takes from a store, the other all but puts back."""
    model, columns, stores = work.model, work.lowered.columns, work.model.instance.stores
    unit = sp.eye_array(work.lowered.program.width, format="csr")
    gain = sum(
        sp.diags_array(weight * factor) @ unit[columns[rate.id][:, period]]
        for period, weight in zip(periods, weights, strict=True)
        for rate, factor in (
            (model.injection, stores.injection_efficiency),
            (model.withdrawal, -stores.withdrawal_factor),
        )
    )
    return Rows.plain(gain, -1e-3 * stores.withdrawal_rate, 1e-3 * stores.injection_rate)


def _cost_of_holding(work: Workspace, periods: Integers, weights: Floats) -> Floats:
    """The mean cost of a period, with its share of the start-ups."""
    model, columns, whole = work.model, work.lowered.columns, work.lowered.program
    cost = whole.cost.copy()
    for mode in (model.forward, model.reverse):
        cost[columns[mode.id]] += cost[columns[model.start.id]] / model.periods
    for period, weight in zip(periods, weights, strict=True):
        cost[whole.period == period] *= weight
    return work.reduction.expansion.matrix(work.program.width).T @ cost
