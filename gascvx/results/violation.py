"""A broken rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gascvx.network.instance import Floats


@dataclass(frozen=True)
class Violation:
    """A rule that a schedule breaks. It prints as a sentence."""

    rule: str  # such as "pressure_max", "pipe_equation" or "min_up"
    element: str | None  # the file's own id; None for the result as a whole
    period: int | None  # counted from 1
    fault: str

    def __str__(self) -> str:
        place = "" if self.element is None else f" at {self.element!r}"
        time = "" if self.period is None else f" in period {self.period}"
        return f"Rule {self.rule} is broken{place}{time}: {self.fault}."


def beyond(
    rule: str, ids: Sequence[str], excess: Floats, tolerance: Floats | float, fault: str
) -> Iterator[Violation]:
    """One violation for each (element, period) whose excess passes the tolerance.

    `fault` may hold `{}` for the excess. An excess that overflowed to NaN counts as broken.
    """
    for row, period in zip(*np.nonzero(~(excess <= tolerance)), strict=True):
        amount = f"{excess[row, period]:.4g}"
        yield Violation(rule, ids[row], int(period) + 1, fault.format(amount))
