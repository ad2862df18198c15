"""A result in words and rounded numbers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gascvx.report.style import FLOW_UNIT
from gascvx.results.conflict import LIMIT_WORDS, Limit
from gascvx.results.result import ResultData

UNKNOWN = "–"
_TITLES = {
    "optimal": "Optimal schedule",
    "feasible": "Valid schedule, not proven optimal",
    "infeasible": "No schedule exists",
    "unknown": "No schedule found",
    "bound": "Lower bound only",
}
_STOPS = {
    "time_limit": "The time limit ended the search.",
    "interrupted": "The search was interrupted.",
    "polish_failed": "The relaxation's modes gave no valid schedule.",
    "solver_failed": "A solver failed.",
}


@dataclass(frozen=True)
class Verdict:
    title: str
    meaning: str
    figures: dict[str, str]


def verdict(result: ResultData) -> Verdict:
    figures = {
        "Cost": number(result.upper_bound),
        "Proven lower bound": number(result.lower_bound),
        "Gap": percent(result.gap),
        "Solve time": seconds(result.seconds["total"]),
    }
    meaning = f"{_meaning(result)} {_STOPS.get(result.stop_reason, '')}".strip()
    return Verdict(
        _TITLES[result.status], meaning, {} if result.status == "infeasible" else figures
    )


def _meaning(result: ResultData) -> str:
    if result.status == "infeasible":
        return result.conflict.reason if result.conflict else "The case is proven infeasible."
    proof = "No lower bound was proven."
    if result.lower_bound is not None:
        proof = f"No schedule costs less than {number(result.lower_bound)}."
    if result.status == "optimal" and result.gap and "gap" in result.options:
        return f"{proof} The gap is within the {percent(result.options['gap'])} asked for."
    if result.schedule is not None:
        return proof
    if result.status == "unknown":
        return f"That is no proof that none exists. {proof}"
    return f"{proof} A bound does not say that a schedule exists."


def setting(result: ResultData) -> list[str]:
    """What was solved, in a few phrases."""
    instance = result.case.instance
    return [
        count(len(instance.nodes.ids), "node"),
        count(len(instance.arcs.ids), "arc"),
        f"{count(instance.periods, 'period')} of {instance.hours:g} h",
        f"stress {result.case.stress:g}",
        f"objective {result.objective_name}",
    ]


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def number(value: float | None) -> str:
    """Six digits, enough to show a gap of 0.01 %, and no rounding noise around 0."""
    if value is None or not math.isfinite(value):
        return UNKNOWN
    if abs(value) >= 1e5:
        return f"{value:,.0f}"
    return f"{round(value, 6) + 0.0:,.6g}"


def percent(fraction: float | None) -> str:
    if fraction is None or not math.isfinite(fraction):
        return UNKNOWN
    if 0 < fraction < 1e-6:
        return "< 0.0001 %"
    return f"{100 * fraction:{'.3g' if fraction < 1 else ',.0f'}} %"


def seconds(value: float | None) -> str:
    if value is None or not math.isfinite(value):
        return UNKNOWN
    return f"{value:,.{2 if value < 10 else 1}f} s"


def runs(flags: Iterable[bool]) -> list[tuple[int, int]]:
    """The first and last period, counted from 1, of each stretch of true values."""
    edges = np.flatnonzero(np.diff(np.fromiter(flags, int), prepend=0, append=0)).tolist()
    return [(start + 1, end) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def spans(stretches: list[tuple[int, int]], most: int = 4) -> str:
    """Such as "1–6, 9, 17–20"."""
    words = [str(first) if first == last else f"{first}–{last}" for first, last in stretches]
    return ", ".join(words[:most]) + (", …" if len(words) > most else "")


def limit_row(limit: Limit, amount: str = "Must give by at least") -> dict[str, str]:
    unit = f"× {FLOW_UNIT}" if limit.is_flow else "bar"
    return {
        "Element": limit.element,
        "Limit": LIMIT_WORDS[limit.name],
        "Value": f"{number(limit.value)} {unit}",
        "Period": "whole horizon" if limit.period is None else str(limit.period),
        amount: UNKNOWN if limit.excess is None else f"{number(limit.excess)} {unit}",
    }
