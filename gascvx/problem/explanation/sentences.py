"""A clash in the user's words."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import groupby
from typing import cast

import numpy as np

from gascvx.network.instance import Instance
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
        float(limits.value[index]),
        None if period is None else period + 1,
        None if excess is None else float(excess),
    )


def told(clash: Clash, limits: Limits, instance: Instance) -> Conflict:
    when = "Over the horizon" if clash.period is None else f"In period {clash.period + 1}"
    if not len(clash.chosen):
        return Conflict(
            "No schedule exists even with the pressure bounds and flow limits lifted far out of "
            "the way."
        )
    if len(clash.chosen) > _MOST_LISTED:
        reason = (
            f"{when} the limits cannot all hold; the time ran out before a few were singled out."
        )
        if clash.shared > 0 and not limits.is_flow[clash.chosen].any():
            reason += f" Some must give by more than {rounded(clash.shared, up=False):g} bar."
        return Conflict(reason)

    amounts = [rounded(one, up=False) if 0 < one < np.inf else None for one in clash.alone]
    pairs = zip(clash.chosen, amounts, strict=True)
    named = [limit_at(limits, index, clash.period, amount) for index, amount in pairs]
    helped = clash.period is not None and instance.stores.ids
    sentences = [f"{when}{', whatever the stores do,' if helped else ''} {_claim(named)}."]
    sentences += _amounts(named, [bool(one) for one in np.isinf(clash.alone)])
    if others := [period + 1 for period in clash.periods if period != clash.period]:
        plural = "s" if len(others) > 1 else ""
        sentences.append(f"The same conflict is proven in period{plural} {_spans(others)}.")
    return Conflict(" ".join(sentences), tuple(named))


def _claim(named: list[Limit]) -> str:
    if len(named) > _MOST_SPELT_OUT:
        return f"the {len(named)} limits listed cannot hold together"
    phrases = [f"{_name(limit)} ({limit.value:.6g} {_unit(limit)})" for limit in named]
    return f"{_joined(phrases)} cannot hold{' together' if len(named) > 1 else ''}"


def _amounts(named: list[Limit], hopeless: list[bool]) -> list[str]:
    sentences = []
    if measured := [limit for limit in named if limit.excess is not None]:
        first, *others = measured[:_MOST_SPELT_OUT]
        subject = "It" if len(named) == 1 else f"On its own, {_name(first)}"
        ways = [f"{subject} would have to give by at least {first.excess:g} {_unit(first)}"]
        ways += [f"{_name(one)} by at least {one.excess:g} {_unit(one)}" for one in others]
        sentences.append(f"{'; '.join(ways)}.")
    if spent := [limit.element for limit, flag in zip(named, hopeless, strict=True) if flag]:
        sentences.append(
            f"Allowing 0 bar at {_joined(spent[:_MOST_SPELT_OUT], 'or')} is not enough."
        )
    return sentences


def _name(limit: Limit) -> str:
    return f"the {LIMIT_WORDS[limit.name]} of {limit.element}"


def _unit(limit: Limit) -> str:
    return "× 1000 m³/h" if limit.is_flow else "bar"


def _joined(phrases: list[str], word: str = "and") -> str:
    *rest, last = phrases
    return f"{', '.join(rest)} {word} {last}" if rest else last


def _spans(periods: list[int]) -> str:
    """Such as "7-16, 18"."""
    runs = [[p for _, p in run] for _, run in groupby(enumerate(periods), lambda x: x[1] - x[0])]
    words = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(words[:8]) + (" and more" if len(words) > 8 else "")
