"""Schedules from single periods: solve one for its modes, hold them all day, and polish."""

import logging
import time
import numpy as np

from gascvx.algorithms.workspace import Workspace
from gascvx.modeling.affine import Floats
from gascvx.modeling.periods import split_by_period
from gascvx.solvers.scip_global import LEAN, solve_global

_log = logging.getLogger("gascvx")


def hold_modes(work: Workspace, start: Floats, seconds: float) -> None:
    """Try the modes of the most ordinary period, then of the peak, then of the trough."""
    program, search = work.program, work.search
    by_period = {
        int(program.period[columns[0]]): (block, columns)
        for block in split_by_period(program).blocks
        for columns in block.columns
    }
    demand = -np.minimum(work.model.instance.nodes.load, 0.0).sum(axis=0)
    telling = np.abs(demand - demand.mean()).argmin(), demand.argmax(), demand.argmin()
    cost, guess = _cost_of_holding(work, start), start.copy()
    if not program.binary.any() or not by_period:
        work.try_guess(start)
    for period in dict.fromkeys(map(int, telling)):
        if search.is_over or period not in by_period:
            continue
        block, columns = by_period[period]
        t=time.monotonic()
        outcome = solve_global(
            block.program.with_cost(cost[columns]),
            time_limit=min(seconds, search.remaining),
            gap=1e-2,
            settings=LEAN | {"limits/stallnodes": 100},
        )
        _log.debug(f"period {period} {outcome.stop} {outcome.bound} {outcome.value} {time.monotonic()-t:.2f}")
        if outcome.stop == "infeasible":
            work.raise_bound(np.inf)
        elif outcome.point is not None:
            guess[columns] = outcome.point
            p=work.try_guess(hold(work, guess, period))
            _log.debug(f"   polish {p is not None and program.value(p)} {time.monotonic()-t:.2f}")


def hold(work: Workspace, point: Floats, period: int) -> Floats:
    """The point with one period's values repeated in all the others."""
    whole, series = work.reduction.expand(point), work.lowered.series
    whole[series] = whole[series[:, [period]]]
    return work.reduction.project(whole)


def _cost_of_holding(work: Workspace, start: Floats) -> Floats:
    """A period's cost, with its share of the start-ups and a charge for leaning on the stores."""
    model, columns = work.model, work.lowered.columns
    cost = work.lowered.program.cost.copy()
    share = cost[columns[model.start.id]] / model.periods
    cost[columns[model.forward.id]] += share
    cost[columns[model.reverse.id]] += share
    # What one period takes from a store, the others must put back in the same modes.
    typical = max(abs(work.program.value(start)), 1.0) / model.periods
    for rate in (model.injection, model.withdrawal):
        cost[columns[rate.id]] += 30 * typical / model.instance.largest_load
    return work.reduction.expansion.matrix(work.program.width).T @ cost
