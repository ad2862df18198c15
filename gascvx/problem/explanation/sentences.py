"""A clash in the user's words."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import groupby
from typing import cast

import numpy as np

from gascvx.network.case import Case
from gascvx.network.demand import among
from gascvx.network.instance import Instance
from gascvx.problem.explanation.circumstances import in_period, joined
from gascvx.problem.explanation.clash import Clash
from gascvx.problem.explanation.limits import Limits
from gascvx.results.conflict import LIMIT_WORDS, Conflict, Limit, LimitName

_MOST_SPELT_OUT = 4
_MOST_LISTED = 40


def rounded(amount: float, *, up: bool) -> float:
    """Four digits, on the side on which the claim stays true."""
    context = Context(prec=4, rounding=ROUND_CEILING if up else ROUND_FLOOR)
    return float(context.create_decimal(repr(float(amount))))


def limit_at(limits: Limits, index: int, period: int | None, excess: float | None) -> Limit:
    return Limit(
        str(limits.element[index]),
        cast(LimitName, str(limits.name[index])),
        float(limits.value[index] if period is None else limits.by_period[index, period]),
        None if period is None else period + 1,
        None if excess is None else float(excess),
    )


def told(clash: Clash, limits: Limits, instance: Instance) -> Conflict:
    when = "Over the horizon" if clash.period is None else in_period(instance, clash.period)
    if not len(clash.chosen):
        opening = f"{when} no" if when.endswith(",") else "No"
        return Conflict(
            f"{opening} schedule exists even with the pressure bounds and flow limits lifted."
        )
    if len(clash.chosen) > _MOST_LISTED:
        reason = f"{when} the limits cannot all hold. The time ran out before a few were found."
        if clash.shared > 0 and not limits.is_flow[clash.chosen].any():
            reason += f" Some must be relaxed by more than {rounded(clash.shared, up=False):g} bar."
        return Conflict(reason)

    amounts = [rounded(one, up=False) if 0 < one < np.inf else None for one in clash.alone]
    pairs = zip(clash.chosen, amounts, strict=True)
    named = [limit_at(limits, index, clash.period, amount) for index, amount in pairs]
    if clash.period is not None and instance.stores.ids:
        when = f"{when.rstrip(',')}, whatever the stores do,"
    varying = np.ptp(limits.by_period[clash.chosen], axis=1) * (clash.period is None) > 0
    sentences = [f"{when} {_claim(named, varying.tolist())}."]
    sentences += _amounts(named, [bool(one) for one in np.isinf(clash.alone)])
    if others := [period + 1 for period in clash.periods if period != clash.period]:
        plural = "s" if len(others) > 1 else ""
        sentences.append(f"The same limits conflict in period{plural} {_spans(others)}.")
    return Conflict(" ".join(sentences), tuple(named))


def shortage_advice(case: Case) -> list[str]:
    """Nothing, once every exit with a fixed load may go short."""
    nodes = case.instance.nodes
    fixed = (nodes.supply_min == nodes.supply_max).all(axis=1) & (nodes.load < 0).any(axis=1)
    if not (fixed & ~among(nodes.ids, case.study.ranged_nodes)).any():
        return []
    where = "at the top of" if nodes.can_go_short.any() else "in"
    return [f"To see who would go short, set shortage_price {where} the study."]


def _claim(named: list[Limit], varying: list[bool]) -> str:
    if len(named) > _MOST_SPELT_OUT:
        return f"the {len(named)} limits listed cannot hold together"
    phrases = [
        f"{_name(limit)} ({limit.value:.6g} {_unit(limit)}{' at its tightest' if varies else ''})"
        for limit, varies in zip(named, varying, strict=True)
    ]
    return f"{joined(phrases)} cannot hold{' together' if len(named) > 1 else ''}"


def _amounts(named: list[Limit], hopeless: list[bool]) -> list[str]:
    sentences = []
    if measured := [limit for limit in named if limit.excess is not None]:
        first, *others = measured[:_MOST_SPELT_OUT]
        subject = "It" if len(named) == 1 else f"To end this conflict, {_name(first)}"
        ways = [f"{subject} would have to {_move(first)}"]
        ways += [f"or {_name(one)} {_move(one)}" for one in others]
        sentences.append(f"{', '.join(ways)}.")
    if spent := [limit.element for limit, flag in zip(named, hopeless, strict=True) if flag]:
        sentences.append(
            f"Allowing 0 bar at {joined(spent[:_MOST_SPELT_OUT], 'or')} is not enough."
        )
    return sentences


def _move(limit: Limit) -> str:
    way = "fall" if limit.name.endswith("min") else "rise"
    return f"{way} by at least {limit.excess:g} {_unit(limit)}"


def _name(limit: Limit) -> str:
    return f"the {LIMIT_WORDS[limit.name]} of {limit.element}"


def _unit(limit: Limit) -> str:
    return "× 1000 m³/h" if limit.is_flow else "bar"


def _spans(periods: list[int]) -> str:
    """Such as "7-16, 18"."""
    runs = [[p for _, p in run] for _, run in groupby(enumerate(periods), lambda x: x[1] - x[0])]
    words = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(words[:8]) + (" and more" if len(words) > 8 else "")
