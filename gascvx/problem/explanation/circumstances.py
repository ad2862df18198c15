"""Words for a period, and for the outages and held states that hold in it."""

import numpy as np

from gascvx.network.instance import Flags, Instance
from gascvx.network.validation import listing

_MOST_NAMED = 5


def in_period(instance: Instance, period: int, arcs: Flags | None = None) -> str:
    """Such as "In period 4 (10:00), with main out,". `arcs` are the only ones worth naming."""
    label = instance.period_labels[period]
    when = f"In period {period + 1}" + (f" ({label})" if label != str(period + 1) else "")
    out, active = instance.arcs.out[:, period], instance.active.arc
    on, off = np.zeros_like(out), np.zeros_like(out)
    on[active], off[active] = instance.must_be_on[:, period], ~instance.may_be_on[:, period]
    states = {"out": out, "held on by min_up": on, "held off by min_down": off & ~out}
    phrases = [
        f"{named_arcs(instance, at)} {state}"
        for state, flags in states.items()
        if len(at := np.flatnonzero(flags if arcs is None else flags & arcs))
    ]
    return f"{when}, with {joined(phrases)}," if phrases else when


def named_arcs(instance: Instance, arcs: np.ndarray) -> str:
    ids = [instance.arcs.ids[arc] for arc in arcs]
    return joined(ids) if len(ids) <= _MOST_NAMED else listing(ids, _MOST_NAMED)


def joined(phrases: list[str], word: str = "and") -> str:
    *rest, last = phrases
    return f"{', '.join(rest)} {word} {last}" if rest else last
