"""A first schedule for a large network, by the penalty alternating direction method.

IPOPT finds flows and pressures that break the chosen modes' rules least; then each arc takes the
mode that suits those best. A rule that stays broken weighs more in the next round.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows, activity
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace
from gascvx.solvers.ipopt import LocalSolver
from gascvx.solvers.linear import LinearRelaxation

_BROKEN = 2e-3
_ROUNDS = 40
_IPOPT = {"tol": 1e-6, "mu_init": 1e-2, "expect_infeasible_problem": "no"}


def alternate(work: Workspace) -> None:
    """Until a guess can be polished into a verified point."""
    for guess in alternating_guesses(work.program, work.search):
        if work.try_guess(guess) is not None:
            return


def alternating_guesses(program: Program, search: Search) -> Iterator[Floats]:
    """Points that all but keep every rule, each from other weights, until the time is up."""
    random = np.random.default_rng(search.seed)
    if not program.binary.any():
        return
    start = LinearRelaxation(program).solve(search.deadline, rounds=1).point
    if start is None:
        return
    rules = program.rows[program.rows.is_guarded & ~program.rows.implied]
    if not len(rules):
        return
    solver = LocalSolver(_elastic(program, rules), search.remaining, iterations=150, **_IPOPT)
    while not search.is_over:
        if (guess := _attempt(program, rules, solver, search, start, random)) is not None:
            yield guess


def _attempt(
    program: Program,
    rules: Rows,
    solver: LocalSolver,
    search: Search,
    start: Floats,
    random: np.random.Generator,
) -> Floats | None:
    binary = program.binary
    weights = random.uniform(0.5, 2.0, len(rules))
    cost = program.cost / max(np.abs(program.cost).max(initial=0.0), 1e-9)
    point = np.append(start, np.zeros(len(rules)))
    modes = np.where(binary, start, 0.0)
    for _ in range(_ROUNDS):
        holds = np.clip(1 - rules.guard @ modes - rules.guard_offset, 0.0, 1.0)
        pull = np.where(binary, 1 - 2 * modes, 0.0)
        point = solver.solve(point, np.append(0.1 * cost + pull, weights * holds + 1e-4))
        state = point[: program.width]
        excess = Rows.plain(rules.matrix, rules.lower, rules.upper).violation(state)
        modes = _best_modes(program, rules, weights * excess, modes, search.deadline)
        broken = (rules.guard @ modes + rules.guard_offset < 0.5) & (excess > _BROKEN)
        if not broken.any():
            return np.where(binary, modes, state)
        if search.is_over:
            break
        weights[broken] *= random.uniform(2.0, 4.0, broken.sum())
        weights = np.minimum(weights, 1e3)  # IPOPT loses sight of the rest beyond that
    return None


def _elastic(program: Program, rules: Rows) -> Program:
    """No binaries, and for each rule a last column that says by how much it is broken."""
    count, box = len(rules), (program.lower, program.upper)
    plain = program.rows[~program.rows.is_guarded & ~program.rows.implied]
    slack = sp.eye_array(count, format="csr")
    rows = Rows.plain(
        sp.block_array([[plain.matrix, None], [rules.matrix, slack], [rules.matrix, -slack]]),
        np.concatenate([plain.lower, rules.lower, np.full(count, -np.inf)]),
        np.concatenate([plain.upper, np.full(count, np.inf), rules.upper]),
    )
    least, most = activity(rules.matrix, *box)
    return replace(
        program,
        lower=np.append(program.lower, np.zeros(count)),
        upper=np.append(program.upper, 1 + np.maximum(rules.lower - least, most - rules.upper)),
        binary=np.zeros(program.width + count, dtype=bool),
        period=np.append(program.period, np.full(count, -1)),
        cost=np.append(program.cost, np.zeros(count)),
        rows=rows[np.isfinite(rows.lower) | np.isfinite(rows.upper)],
    )


def _best_modes(
    program: Program, rules: Rows, penalty: Floats, modes: Floats, deadline: float
) -> Floats:
    """The binaries that switch the most expensive rules off; in a tie, they stay."""
    binary, rows = program.binary, program.rows
    among_binaries = rows[~rows.is_guarded & (abs(rows.matrix) @ ~binary == 0)]
    cost = np.where(binary, 1e-5 * (1 - 2 * modes) - rules.guard.T @ penalty, 0.0)
    choice = replace(
        program, rows=among_binaries, terms=(), cost=cost / np.abs(cost).max(initial=1e-9)
    )
    point = LinearRelaxation(choice).solve_integer(deadline, 0.0).point
    return np.round(modes if point is None else point * binary)
