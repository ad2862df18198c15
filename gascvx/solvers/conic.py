"""The way from a conic program to any back end, through the safeguard and back."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gascvx.modeling.affine import Affine, Floats, Interval
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.conic.cones import Cones
from gascvx.modeling.safeguard import SMALLEST, safeguard
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.progress import Progress

Backend = Callable[[ConicProgram, Progress], Outcome]


def solve_safely(
    backend: Backend,
    program: ConicProgram,
    time_limit: float,
    gap: float,
    on_progress: Callable[[Outcome], None] | None,
    start: Floats | None,
) -> Outcome:
    """Bounds and values come back in the program's own units."""
    if program.refuted:
        return Outcome("infeasible", np.inf)
    safe = safeguard(program.linear)
    guarded = replace(
        program, linear=safe.program, cones=_safe_cones(program.cones, safe.program.box)
    )

    def restored(outcome: Outcome) -> Outcome:
        value = np.inf if outcome.point is None else program.linear.value(outcome.point)
        return replace(outcome, bound=safe.bound(outcome.bound), value=value)

    def listener(outcome: Outcome) -> None:
        if on_progress:
            on_progress(restored(outcome))

    progress = Progress(guarded, time_limit, gap, listener)
    if start is not None:
        progress.offer(start)
    return restored((backend if program.width else _solve_empty)(guarded, progress))


def quadratic_weights(cones: Cones) -> tuple[Floats, Floats]:
    """a and b of a z² ≤ b x y, for plain operands. A b that a solver would drop is raised."""
    squares, products = cones.z.scale**2, cones.x.scale * cones.y.scale
    lift = np.maximum(1e-6 / products, 1.0)
    return np.minimum(squares * lift, 1e12), products * lift


def _solve_empty(program: ConicProgram, progress: Progress) -> Outcome:
    """Presolve has fixed everything, and not every solver takes an empty problem."""
    if program.violation(np.zeros(0)) > 1e-6:
        return progress.outcome("infeasible")
    progress.offer(np.zeros(0))
    progress.raise_bound(progress.value)
    return progress.outcome("solved")


def _safe_cones(cones: Cones, box: Interval) -> Cones:
    """An operand with a vanishing coefficient takes the value at which its cone is widest."""
    x, y, z = (operand.interval(*box) for operand in cones.operands)
    widest = x[1], y[1], np.clip(0.0, *z)
    first, second, third = map(_held, cones.operands, widest)
    held = Cones(first, second, third, cones.exponent)
    return held[np.isfinite(first.offset + second.offset)]


def _held(operand: Affine, value: Floats) -> Affine:
    tiny = ~operand.is_constant & (np.abs(operand.scale) < SMALLEST)
    column, offset = np.where(tiny, -1, operand.column), np.where(tiny, value, operand.offset)
    return Affine(column, operand.scale * ~tiny, offset)
