"""Optimisation-based bound tightening: each column's range over a linear relaxation."""

import time

import numpy as np

from gascvx.modeling.affine import Integers
from gascvx.modeling.periods import Periods
from gascvx.modeling.presolve import presolve, rescale
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import propagate
from gascvx.search.workspace import Narrowing, Workspace
from gascvx.solvers.linear import LinearRelaxation

_ROUNDS = 5


def tighten_program(work: Workspace) -> Narrowing:
    """To the points that cost no more than the incumbent, which is still among them."""
    search, program = work.search, work.program
    deadline = time.monotonic() + 0.8 * search.remaining
    cutoff = search.upper + 2e-4 * abs(search.upper) + 2e-3  # the verifier's slack, twice over
    if np.isfinite(cutoff) and program.cost.any():
        program = propagate(program.with_rows(program.cost_row(cutoff)))
    tight = tighten_periods(program, deadline, _ROUNDS)
    reduction = presolve(work.program.boxed(*tight.box))
    return Narrowing(reduction.then(rescale(reduction.program)), cutoff)


def tighten(
    program: Program, deadline: float, rounds: int, extra: Integers | None = None
) -> Program:
    """Rounds over the binaries, the terms' inputs and `extra`, while the box shrinks.

    Raises `Infeasible`.
    """
    wanted = program.binary.copy()
    wanted[program.nonlinear_inputs()] = True
    if extra is not None:
        wanted[extra] = True
    for _ in range(rounds):
        before = program.upper - program.lower
        columns = np.flatnonzero(wanted & (before > 1e-4))
        if not len(columns) or time.monotonic() > deadline:
            break
        program = propagate(program.boxed(*LinearRelaxation(program).ranges(columns, deadline)))
        with np.errstate(invalid="ignore"):
            left = np.nan_to_num((program.upper - program.lower)[columns] / before[columns])
        if left.mean() > 0.985 and left.min() > 0.5:
            break
    return program


def tighten_periods(program: Program, deadline: float, rounds: int) -> Program:
    """`tighten` on each period alone, and only once for periods that are alike."""
    periods = Periods(program)
    blocks, linked = periods.blocks(), periods.linked_columns()
    lower, upper = program.lower.copy(), program.upper.copy()
    for done, block in enumerate(blocks):
        now = time.monotonic()
        share = now + (deadline - now) / (len(blocks) - done)
        part = tighten(block.program, share, rounds, np.flatnonzero(linked[block.columns].any(0)))
        lower[block.columns], upper[block.columns] = part.lower, part.upper
    return propagate(program.boxed(lower, upper))
