"""A linear rule that holds only while a binary expression is 1."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets.algebra import Constraints, Expression, Rows, times
from gascvx.sets.base import ArraySet
from gascvx.sets.intervals import intersect
from gascvx.sets.parameters import Flags, Floats
from gascvx.sets.protocol import Equations, Interval


class Conditional(ArraySet):
    """The points (x, when) with x ≥ 0 where `when` is 1; with `equal`, x = 0 there.

    `reach` is a range that x never leaves. Only the relaxation needs it, as its big-M.
    """

    reach: Interval
    equal: Flags

    def __init__(self, reach: tuple[ArrayLike, ArrayLike], equal: bool = False) -> None:
        super().__init__(reach=tuple(np.asarray(end, dtype=float) for end in reach), equal=equal)

    def relax(self, value: Any, when: Any, *, integer: bool = False) -> Constraints:
        """Exact where `when` is 0 or 1. It is the caller's, so `integer` adds nothing."""
        rule, (value, when) = self._flatten(value, when)
        rows = Rows()
        low, high = rule.reach
        rows.at_most(times(np.minimum(low, 0.0), 1 - when), value)
        rows.at_most(value, times(np.maximum(high, 0.0), 1 - when), rule.equal)
        return rows.constraints

    def exact(self, equations: Equations, value: Expression, when: Expression) -> None:
        equations.add(value == 0 if self.equal else value >= 0, unless=1 - when)

    def within(self, value: tuple[Floats, Floats], when: Interval) -> Self:
        return self._replace(reach=intersect(self.reach, value))
