"""A result as pandas tables."""

from dataclasses import asdict, fields
from typing import Any

import pandas as pd

from gascvx.results.conflict import Limit
from gascvx.results.operation import expected_ids
from gascvx.results.result import ResultData

HISTORY = ("seconds", "stage", "lower_bound", "upper_bound", "gap")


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
        periods = pd.RangeIndex(1, result.case.instance.periods + 1, name="period")
        for name, series in vars(result.schedule).items():
            if name in expected_ids(result.case.instance):
                found[name] = pd.DataFrame(series, index=periods)
    if parts := result.cost_parts:
        found["cost"] = pd.Series(parts).rename_axis("part").to_frame("cost")
    if result.conflict is not None:
        limits = [asdict(limit) for limit in result.conflict.limits]
        found["conflict"] = pd.DataFrame(limits, columns=[key.name for key in fields(Limit)])
    return found
