"""Narrower ranges for a quantity in each period, by minimising it over the day's LP."""

import time
from itertools import islice

import numpy as np

from gascvx.modeling.affine import Integers
from gascvx.problem.stages.packing.lazy_lp import LazyLp
from gascvx.problem.stages.packing.sheet import Sheet

_ROUNDS = 2  # of lazy rows
_WORTH = 0.02  # of a range: a smaller gain is a failure
_PATIENCE = 3  # failures, after which a series that has gained nothing is given up
_SHARE = 0.7  # of the time left, so that the smaller box is still used
_MARGIN = 1e-4  # keeps a box from closing in on a point


class Probe:
    """`lower` and `upper` hold every point of the LP."""

    def __init__(self, lp: LazyLp, sheet: Sheet, deadline: float) -> None:
        self._lp, self._deadline = lp, deadline
        self._until = deadline - (1 - _SHARE) * (deadline - time.monotonic())
        self.lower, self.upper = sheet.lower.copy(), sheet.upper.copy()
        self._reached = {1.0: lp.point, -1.0: -lp.point}

    @property
    def is_late(self) -> bool:
        return time.monotonic() > self._until

    def narrow(self, columns: Integers, sign: float, enough: float = np.inf) -> bool:
        """The lower bounds, or with sign −1 the upper ones. Whether any gain was worth it.

        A lower bound above `enough` is left as it is.
        """
        gains: list[bool] = []
        # Neighbouring periods are alike, so the first tries are spread over the day.
        for column in columns[np.argsort(np.arange(len(columns)) * 0.382 % 1)]:
            if self.is_late or (len(gains) == _PATIENCE and not any(gains)):
                break
            end, width = self._end(column, sign), self.upper[column] - self.lower[column]
            # An earlier point of the LP may be as good as at the bound.
            if end <= enough and self._reached[sign][column] - end > _WORTH * width + 1e-3:
                self._minimise(column, sign, enough)
                gains.append(self._end(column, sign) > min(end + _WORTH * width, enough))
        return any(gains)

    def _end(self, column: int, sign: float) -> float:
        return float(self.lower[column] if sign > 0 else -self.upper[column])

    def _minimise(self, column: int, sign: float, enough: float) -> None:
        cost = np.zeros(len(self.lower))
        cost[column] = sign
        least = -np.inf
        for bound in islice(self._lp.bounds(cost, self._deadline, keep=False), _ROUNDS):
            if (least := max(least, bound)) > enough + _MARGIN:
                break
        if np.isfinite(least):
            value = sign * (least - _MARGIN * (1 + abs(least)))
            side = self.lower if sign > 0 else self.upper
            side[column] = np.clip(value, self.lower[column], self.upper[column])
        for way, seen in self._reached.items():
            self._reached[way] = np.minimum(seen, way * self._lp.point)
