"""Minimum up and down times."""

import numpy as np

from gascvx.results.operation import Operation, expected_ids
from gascvx.results.rules.slack import Violations, during
from gascvx.results.violation import beyond


def minimum_times(run: Operation) -> Violations:
    active, ids = run.instance.active, expected_ids(run.instance)["mode"]
    on, was_on, period = run.on, run.was_on, np.arange(run.instance.periods)
    # The first period in which each arc may switch, as of the switches up to each period.
    free_from = period + np.where(on, active.min_up[:, None], active.min_down[:, None])
    free_from = np.column_stack([active.held_periods, free_from])
    last_switch = np.maximum.accumulate(np.where(on != was_on, period + 1, 0), axis=1)
    previous_switch = np.pad(last_switch[:, :-1], ((0, 0), (1, 0)))
    too_soon = np.take_along_axis(free_from, previous_switch, axis=1) - 1.0 * period
    early_stop = during(was_on & ~on & ~run.instance.arcs.out[active.arc], too_soon)
    early_start = during(on & ~was_on, too_soon)
    yield from beyond("min_up", ids, early_stop, 0.0, "it is switched off {} period(s) too soon")
    yield from beyond("min_down", ids, early_start, 0.0, "it is switched on {} period(s) too soon")
