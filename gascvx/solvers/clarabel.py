"""Clarabel on a continuous conic program. Bounds and refutations are recomputed from its duals,
so they hold whatever its status says."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import clarabel
import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.propagation import LIMIT_MARGIN, PROOF_MARGIN
from gascvx.modeling.safeguard import negligible_price, safe_rows
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.progress import Progress

FEASIBLE = 1e-6  # the largest violation of a point that counts, on the scaled program
_TANGENT_ROUNDS = 40
_ROTATION = np.array([[0.5, 0.5, 0.0], [0.5, -0.5, 0.0], [0.0, 0.0, 1.0]])


@dataclass(frozen=True)
class Answer:
    status: str
    bound: float  # inf where the duals prove that there is no point
    iterate: Floats  # the last one, feasible or not
    duals: Floats  # (u, v, w) for each cone: of the optimum, or of the refutation


def solve(program: ConicProgram, progress: Progress) -> Outcome:
    status = "MaxTime"
    for answer in answers(program, progress.deadline):
        if answer.bound == np.inf:
            return progress.outcome("infeasible")
        progress.raise_bound(answer.bound)
        if program.violation(answer.iterate) <= FEASIBLE:
            progress.offer(answer.iterate)
        if progress.is_closed or progress.is_near:
            return progress.outcome("solved")
        status = answer.status
    if not progress.seconds_left:
        return progress.outcome("limit")
    if status == "DualInfeasible":
        return progress.outcome("failed", "the objective has no lower bound")
    return progress.outcome("failed", f"Clarabel fell short of the gap ({status})")


def answers(program: ConicProgram, deadline: float) -> Iterator[Answer]:
    """One solve, and for a caller who is not content with it, more with planes for power cones.

    Clarabel often stalls on hundreds of power cones that the rows cut down to thin slices. Those
    are just the cones that a few rounds of tangents describe well.
    """
    answer = _interior_point(program, deadline)
    yield answer
    quadratic = program.cones.is_quadratic
    if quadratic.all() or answer.status == "DualInfeasible":
        return
    powers, ones = program.cones[~quadratic], np.ones((~quadratic).sum())
    outer = replace(program, cones=program.cones[quadratic])
    tangents = powers.tangents(ones, ones, program.width)
    for _ in range(_TANGENT_ROUNDS):
        if not len(tangents) or time.monotonic() >= deadline:
            return
        tangents = safe_rows(tangents, program.linear.box)
        outer = replace(outer, linear=outer.linear.with_rows(tangents))
        answer, duals = _interior_point(outer, deadline), np.zeros((len(quadratic), 3))
        duals[quadratic] = answer.duals
        yield replace(answer, duals=duals)
        tangents = powers.separate(answer.iterate, FEASIBLE / 2)


def _interior_point(program: ConicProgram, deadline: float) -> Answer:
    """One solve, with the binaries taken as continuous."""
    linear, form = program.linear, _StandardForm(program)
    size = float(np.abs(linear.cost).max(initial=0.0)) or 1e-9
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, "qdldl"
    settings.time_limit = max(deadline - time.monotonic(), 1e-3)
    no_squares = sp.csc_matrix((program.width, program.width))
    data = linear.cost / size, sp.csc_matrix(-form.matrix), form.offset, form.cones
    solution = clarabel.DefaultSolver(no_squares, *data, settings).solve()

    status, duals = str(solution.status), np.nan_to_num(solution.z, posinf=0.0, neginf=0.0)
    iterate = np.clip(np.nan_to_num(solution.x), linear.lower, linear.upper)
    if "PrimalInfeasible" in status:
        rows, cones = form.split(duals / max(np.abs(duals).max(), 1e-300))
        slack = 1e-8 if status == "PrimalInfeasible" else 0.0
        wider = program.with_linear(linear.widened(LIMIT_MARGIN))
        refuted = wider.dual_bound(np.zeros(program.width), rows, cones, slack) > PROOF_MARGIN
        return Answer(status, np.inf if refuted else -np.inf, iterate, cones)
    rows, cones = form.split(duals * size)
    slack = negligible_price(linear.cost, linear.box, 1e-7 * size) if status == "Solved" else 0.0
    bound = min(program.dual_bound(linear.cost, rows, cones, slack), size * solution.obj_val_dual)
    # An early stall leaves a bound that is true, but so low that it would only be noise.
    telling = bound >= linear.cost @ iterate - abs(linear.value(iterate)) - 1
    return Answer(status, bound + linear.constant if telling else -np.inf, iterate, cones)


class _StandardForm:
    """matrix @ x + offset in Clarabel's cones: equations, inequalities and bounds, then ours."""

    def __init__(self, program: ConicProgram) -> None:
        cones = program.cones
        plain, sides, equations, self._to_rows = program.one_sided()
        quadratic = sp.diags_array(1.0 * cones.is_quadratic)
        power = sp.diags_array(1.0 * ~cones.is_quadratic)
        self._turn = sp.csr_array(sp.kron(quadratic, _ROTATION) + sp.kron(power, np.eye(3)))
        self._turn.eliminate_zeros()
        entries, offset = cones.stacked(program.width)
        self.matrix = sp.vstack([plain, self._turn @ entries], format="csc")
        self.offset = np.append(sides, self._turn @ offset)
        self.cones = [
            clarabel.ZeroConeT(equations),
            clarabel.NonnegativeConeT(len(sides) - equations),
            *(
                clarabel.SecondOrderConeT(3) if alpha == 0.5 else clarabel.PowerConeT(alpha)
                for alpha in cones.exponent.tolist()
            ),
        ]

    def split(self, duals: Floats) -> tuple[Floats, Floats]:
        """The multipliers of the program's rows, and of its cones."""
        plain = self._to_rows.shape[1]
        return self._to_rows @ duals[:plain], (self._turn.T @ duals[plain:]).reshape(-1, 3)
