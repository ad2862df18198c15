"""The least widening of limits found that admits a schedule."""

import numpy as np

from gascvx.network.case import Case
from gascvx.network.instance import Floats, Instance
from gascvx.problem.explanation.elastic import elastic_model
from gascvx.problem.explanation.limits import Limits
from gascvx.problem.explanation.sentences import limit_at, rounded
from gascvx.problem.explanation.trials import Trials
from gascvx.results.conflict import Limit
from gascvx.results.operation import Operation
from gascvx.results.schedule import Schedule
from gascvx.results.verifier import TOLERANCE, verify

_GAP = 0.01
_HEADROOM = 10.0
_FIRST_REACH = 0.1  # of the highest pressure bound


def least_widening(
    case: Case, limits: Limits, needed: float, trials: Trials, share: float
) -> tuple[Limit, ...] | None:
    """`needed` is a guess at the largest amount, in bar. A narrow reach is searched faster."""
    instance = case.instance
    room = limits.room(instance, _HEADROOM)
    units = max(2 * needed, _FIRST_REACH * instance.nodes.pressure_max.max())
    while trials.remaining:
        reach = np.minimum(units * limits.unit, room)
        search = trials.solve(elastic_model(case, limits, reach), share, _GAP)
        if search.incumbent:
            return _widening_for(instance, limits, search.incumbent.schedule)
        if not np.isposinf(search.lower) or np.array_equal(reach, room):
            break
        units *= 4
    return None


def _widening_for(
    instance: Instance, limits: Limits, schedule: Schedule
) -> tuple[Limit, ...] | None:
    """What the schedule needs, rounded up, if the verifier passes it on exactly those figures."""
    excess = _excess(Operation.of(instance, schedule), limits)
    worst = excess.max(axis=1)
    noise = TOLERANCE * np.where(limits.is_flow, instance.largest_load, limits.value) / 2
    give = np.array([rounded(amount, up=True) for amount in np.where(worst > noise, worst, 0.0)])
    give = np.where(limits.is_flow | (limits.outward > 0), give, np.minimum(give, limits.value))
    if not give.any() or verify(limits.widen(instance, give), schedule):
        return None
    chosen = sorted(
        np.flatnonzero(give).tolist(), key=lambda index: -give[index] / limits.unit[index]
    )
    return tuple(limit_at(limits, at, int(excess[at].argmax()), give[at]) for at in chosen)


def _excess(run: Operation, limits: Limits) -> Floats:
    """How far the schedule passes each limit in each period; 0 where the limit does not apply."""
    suction, discharge = run.suction_and_discharge()
    flow = run.flow.copy()
    flow[run.instance.active.arc] = np.where(
        run.mode == "off", np.nan, flow[run.instance.active.arc]
    )
    quantities = {
        "pressure": run.pressure,
        "flow": flow,
        "suction": np.where(run.on, suction, np.nan),
        "discharge": np.where(run.on, discharge, np.nan),
    }
    pairs = zip(limits.name, limits.position, strict=True)
    seen = np.array([quantities[name.split("_")[0]][at] for name, at in pairs])
    return np.nan_to_num(limits.outward[:, None] * (seen - limits.by_period))
