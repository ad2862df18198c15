"""The largest stress that can be served: bisection between a verified schedule and a proof."""

from collections.abc import Iterator

import numpy as np

from gascvx.network.case import Case
from gascvx.problem.explanation.trials import Trials
from gascvx.problem.gas_model import GasModel

_PRECISION = 2e-3
_LOWEST = 1e-3  # of the case's stress, or of 1 if that is less
_MOST_UNDECIDED = 4
_SHARE = 0.15


def stress_ranges(case: Case, trials: Trials) -> Iterator[tuple[float | None, float]]:
    """Ever narrower pairs of a stress with a verified schedule and a higher one with a proof."""
    served, refuted, lowest = 0.0, case.stress, _LOWEST * min(case.stress, 1.0)
    undecided: list[float] = []
    yield None, refuted
    while trials.remaining and len(undecided) < _MOST_UNDECIDED:
        stress = _next(served, refuted, [one for one in undecided if served < one < refuted])
        if stress is None or stress <= lowest:
            return
        search = trials.solve(GasModel(case.with_stress(stress)), _SHARE)
        if search.incumbent:
            served = stress
        elif np.isposinf(search.lower):
            refuted = stress
        else:
            undecided.append(stress)
        yield served or None, refuted


def _next(served: float, refuted: float, undecided: list[float]) -> float | None:
    """The middle of the wider gap next to what is known, in four digits so that it prints whole."""
    gaps = [(served, min(undecided, default=refuted)), (max(undecided, default=served), refuted)]
    low, high = max(gaps, key=lambda gap: gap[1] - gap[0])
    if high - low <= _PRECISION * high:
        return None
    nominal_first = low == 0 and high > 1.1
    return 1.0 if nominal_first else float(f"{(low + high) / 2:.4g}")
