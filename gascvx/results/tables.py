"""A result as pandas tables."""

from dataclasses import asdict, fields
from typing import Any

import numpy as np
import pandas as pd

from gascvx.network.instance import Instance
from gascvx.results.conflict import Limit
from gascvx.results.operation import Operation, expected_ids
from gascvx.results.result import ResultData
from gascvx.results.schedule import MACHINE_QUANTITIES, Schedule
from gascvx.results.set_points import set_points
from gascvx.results.switching import switches

HISTORY = ("seconds", "stage", "lower_bound", "upper_bound", "gap")
_ALWAYS = ("pressure", "supply", "flow", "mode", "fuel", "injection", "withdrawal", "level")
TABLE_NAMES = (
    *("summary", "history", "cost", "conflict", *_ALWAYS, "shortage", "line_pack"),
    *("marginal_price", "set_points", "switches", "configuration", "machines"),
)


def headline(result: ResultData) -> dict[str, Any]:
    """The verdict in one row."""
    return {
        "status": result.status,
        "objective": result.objective_name,
        "lower_bound": result.lower_bound,
        "upper_bound": result.upper_bound,
        "gap": result.gap,
        "seconds": result.seconds["total"],
    }


def tables(result: ResultData) -> dict[str, pd.DataFrame]:
    """`summary` and `history`, and as far as they are known the schedule, cost and conflict."""
    steps = [[getattr(step, name) for name in HISTORY] for step in result.history]
    found = {
        "summary": pd.DataFrame([headline(result)]),
        "history": pd.DataFrame(steps, columns=HISTORY),
    }
    if result.schedule is not None:
        found |= _schedule_tables(result, result.schedule)
    if parts := result.cost_parts:
        found["cost"] = pd.Series(parts).rename_axis("part").to_frame("cost")
    if result.conflict is not None:
        limits = [asdict(limit) for limit in result.conflict.limits]
        found["conflict"] = pd.DataFrame(limits, columns=[key.name for key in fields(Limit)])
    return found


def _schedule_tables(result: ResultData, schedule: Schedule) -> dict[str, pd.DataFrame]:
    instance = result.case.instance
    run, index = Operation.of(instance, schedule), _period_index(instance)
    found = {}
    for name, ids in expected_ids(instance).items():
        values = getattr(run, name)
        values = values if name in ("pressure", "mode") else run.quiet(values)
        found[name] = pd.DataFrame(values.T, index, list(ids))
    found["marginal_price"] = pd.DataFrame(result.marginal_price, index, dtype=float)
    found["configuration"] = pd.DataFrame(schedule.configuration, index)
    found["set_points"] = _stacked([asdict(one) for one in set_points(instance, schedule)], index)
    machines = [
        {"station": station, "machine": machine}
        | {name: np.array(series[name], dtype=float) for name in MACHINE_QUANTITIES}
        for station, by_machine in schedule.machines.items()
        for machine, series in by_machine.items()
    ]
    found["machines"] = _stacked(machines, index)
    changes = [asdict(switch) for switch in switches(instance, schedule)]
    at = [change.pop("period") - 1 for change in changes]
    found["switches"] = pd.DataFrame(changes, index[at])
    return {name: table for name, table in found.items() if name in _ALWAYS or table.size}


def _period_index(instance: Instance) -> pd.Index:
    if instance.start is None and instance.clock is None:
        return pd.RangeIndex(1, instance.periods + 1, name="period")
    return pd.Index(instance.period_labels, name="period")


def _stacked(elements: list[dict[str, Any]], index: pd.Index) -> pd.DataFrame:
    """A row for each element and period."""
    if not elements:
        return pd.DataFrame()
    return pd.concat([pd.DataFrame(columns, index) for columns in elements])
