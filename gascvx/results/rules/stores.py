"""A store's limits, its level from period to period, and its direction."""

import numpy as np

from gascvx.results.operation import Operation
from gascvx.results.rules.slack import Violations, during, flow_slack
from gascvx.results.violation import beyond


def stores(run: Operation) -> Violations:
    stores, slack = run.instance.stores, flow_slack(run)
    for rule, value, low, high, unit in (
        ("injection", run.injection, 0.0, stores.injection_rate, "1000 m³/h"),
        ("withdrawal", run.withdrawal, 0.0, stores.withdrawal_rate, "1000 m³/h"),
        ("level", run.level, stores.level_min[:, None], stores.size, "1000 m³"),
    ):
        excess = np.maximum(low - value, value - high[:, None])
        yield from beyond(rule, stores.ids, excess, slack, f"it is {{}} ({unit}) out of its limits")

    gained = stores.injection_efficiency[:, None] * run.injection
    lost = stores.withdrawal_factor[:, None] * run.withdrawal
    change = np.diff(run.level, prepend=stores.initial[:, None])
    error = np.abs(change - run.instance.period_hours * (gained - lost))
    fault = "the level is {} (1000 m³) off what went in and out"
    yield from beyond("store_balance", stores.ids, error, slack, fault)

    last = np.arange(run.instance.periods) == run.instance.periods - 1
    missed = np.maximum(
        stores.final_min[:, None] - run.level, run.level - stores.final_max[:, None]
    )
    fault = "the store ends {} (1000 m³) away from its final level"
    yield from beyond("final_level", stores.ids, during(last, missed), slack, fault)

    has_losses = (stores.injection_efficiency < 1) | (stores.withdrawal_factor > 1)
    both = during(has_losses[:, None], np.minimum(run.injection, run.withdrawal))
    fault = "the store has losses, and both injects and withdraws at least {} (1000 m³/h)"
    yield from beyond("store_direction", stores.ids, both, slack, fault)
