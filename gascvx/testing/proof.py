"""Confirm a fault in a relaxation before it is reported.

A solver's distance to a badly scaled cone can be far off. Here the relaxation is compiled as for a
real solve, on a small box round the point, and only a proof of infeasibility counts against it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import cvxpy as cp
import numpy as np

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.conic import compile_conic
from gascvx.modeling.model import Membership, Model
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.registry import solve_conic

Verdict = Literal["kept", "cut off", "undecided"]

_SECONDS = 5.0


@dataclass(frozen=True)
class Form:
    """A set with one of its relaxations chosen; None is its default."""

    set: Any
    name: str | None

    def relax(self, *arguments: cp.Expression, integer: bool) -> list[cp.Constraint]:
        options = {} if self.name is None else {"form": self.name}
        return list(self.set.relax(*arguments, integer=integer, **options))

    def verdict(self, points: Sequence[Floats], room: Sequence[Any], integer: bool) -> Verdict:
        """Whether the relaxation comes within `room` of the points, given by argument."""
        outcome = self.least(np.zeros(len(points)), points, room, integer)
        if outcome.stop == "infeasible":
            return "cut off"
        return "undecided" if outcome.point is None else "kept"

    def least(
        self, cost: Floats, centre: Sequence[Floats], room: Sequence[Any], integer: bool
    ) -> Outcome:
        """Minimise a weighted sum of the arguments over the relaxation, within a box."""
        model = Model()
        boxes = zip(centre, room, strict=True)
        arguments = tuple(model.variable(np.shape(at), at - by, at + by) for at, by in boxes)
        model.memberships.append(Membership(self, arguments))  # type: ignore[arg-type]
        model.minimize(cost @ cp.hstack([cp.sum(one) for one in arguments]))
        program = compile_conic(model, {}, integer=integer)
        return solve_conic(program, time_limit=_SECONDS, gap=1e-7)


def first_cut_off(
    judge: Callable[[Integers], Verdict], suspects: Integers
) -> tuple[Verdict, int | None]:
    """The verdict on all suspects, and by halving the first of them that is cut off."""
    verdict = judge(suspects) if len(suspects) else "kept"
    if verdict != "cut off":
        return verdict, None
    if len(suspects) == 1 or judge(suspects[:1]) == "cut off":
        return verdict, int(suspects[0])
    while len(suspects) > 1:
        front, back = np.array_split(suspects, 2)
        suspects = front if judge(front) == "cut off" else back
    # Points can clash where each alone is kept, if the form shares a variable between them.
    return ("cut off", int(suspects[0])) if judge(suspects) == "cut off" else ("undecided", None)
