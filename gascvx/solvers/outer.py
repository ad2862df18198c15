"""Mixed-integer conic programs by outer approximation, in the manner of Pajarito.jl.

HiGHS searches a polyhedron that holds the cones, so its dual bound is valid in every round.
Clarabel solves the cones at the binaries that HiGHS proposes. That gives the points, and the
tangents that make the polyhedron exact for those binaries. With no cones, this is HiGHS alone.
"""

import time
from itertools import islice

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.conic.reduction import reduce
from gascvx.solvers.clarabel import FEASIBLE, answers
from gascvx.solvers.diving import Diver
from gascvx.solvers.highs import Highs
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.progress import Progress

_ROOT_ROUNDS = 8
_IDLE_DIVES = 2  # in a row that find nothing better
_MOST_DIVES = 10


def solve(program: ConicProgram, progress: Progress) -> Outcome:
    return _OuterApproximation(program, progress).run()


class _OuterApproximation:
    def __init__(self, program: ConicProgram, progress: Progress) -> None:
        self._program, self._progress = program, progress
        self._polyhedron = Highs(program.linear)
        self._tried: set[bytes] = set()

    def run(self) -> Outcome:
        progress = self._progress
        if progress.point is not None:
            self._polyhedron.add(self._program.cones.touching(progress.point))
        if len(self._program.cones) and self._is_refuted_by_cones():
            return progress.outcome("infeasible")
        self._bound_by_planes()
        if self._program.linear.binary.any():
            self._dive()
        while not progress.is_over:
            known = len(self._polyhedron)
            outcome = self._polyhedron.branch(progress, 0.8 * progress.gap, self._examine)
            if outcome.stop in ("infeasible", "failed"):
                return progress.outcome(outcome.stop, outcome.message)
            if outcome.point is not None:
                self._examine(outcome.point)
            if outcome.stop == "solved" and len(self._polyhedron) == known:
                break
        if progress.is_closed or progress.is_near:
            return progress.outcome("solved")
        if progress.seconds_left and outcome.stop == "solved":
            return progress.outcome("failed", "no tangent is left to add, yet a gap remains")
        return progress.outcome("limit")

    def _share(self, fraction: float) -> float:
        """The moment at which this much of the time that is left will have passed."""
        return time.monotonic() + fraction * self._progress.seconds_left

    def _is_refuted_by_cones(self) -> bool:
        """Solve the continuous relaxation, for an early bound and the first tangents."""
        program = self._program
        for answer in islice(answers(program, self._share(0.4)), 3):
            if answer.bound == np.inf:
                return True
            self._progress.raise_bound(answer.bound)
            if "Solved" in answer.status:
                self._polyhedron.add(program.cones.supporting(answer.duals, program.width))
                if program.violation(answer.iterate) <= FEASIBLE:
                    self._progress.offer(answer.iterate)
                break
        return False

    def _bound_by_planes(self) -> None:
        """Add tangents to the LP for as long as they raise its bound."""
        deadline, last = self._share(0.4), -np.inf
        for _ in range(_ROOT_ROUNDS):
            if self._progress.is_over:
                return
            outcome = self._polyhedron.relax(deadline)
            self._progress.raise_bound(outcome.bound)
            if outcome.point is None or outcome.bound <= last + 1e-6 * abs(outcome.bound):
                return
            self._polyhedron.add(self._program.cones.separate(outcome.point, 1e-4))
            last = outcome.bound

    def _dive(self) -> None:
        progress, idle = self._progress, 0
        diver = Diver(self._program, self._polyhedron, progress.gap)
        soon, at_last = self._share(0.3), self._share(0.8)
        for _ in range(_MOST_DIVES):
            before = progress.value
            deadline = at_last if progress.point is None else soon
            if progress.is_over or idle >= _IDLE_DIVES or time.monotonic() >= deadline:
                return
            if (point := diver.dive(deadline)) is not None:
                self._examine(point)
            idle = idle + 1 if progress.value >= before and np.isfinite(before) else 0

    def _examine(self, point: Floats) -> None:
        """Cut off a point of the polyhedron, and find the best true one with its binaries."""
        program, progress, binary = self._program, self._progress, self._program.linear.binary
        tangents = program.cones.separate(point, FEASIBLE)
        if not len(tangents):
            progress.offer(point)
            return
        self._polyhedron.add(tangents)
        choice = np.round(point[binary])
        key = np.packbits(choice > 0).tobytes()
        if key in self._tried or progress.is_over:
            return
        self._tried.add(key)
        fixed = program.linear.fixed(binary, choice)
        best = self._solve_fixed(reduce(program.with_linear(fixed)))
        if best is not None:
            progress.offer(best)
            self._polyhedron.add(program.cones.touching(best))
            return
        for _ in range(_ROOT_ROUNDS):  # tangents until the polyhedron refuses these binaries too
            outcome = self._polyhedron.relax(progress.deadline, (fixed.lower, fixed.upper))
            if outcome.point is None:
                return
            self._polyhedron.add(program.cones.separate(outcome.point, FEASIBLE))

    def _solve_fixed(self, reduced: ConicProgram) -> Floats | None:
        if reduced.refuted:
            return None
        best = None
        for answer in answers(reduced.padded(), self._progress.deadline):
            if answer.bound == np.inf:
                break
            point = answer.iterate[: reduced.width]
            if reduced.violation(point) <= FEASIBLE:
                best = reduced.expansion.value(point)
                if "Solved" in answer.status:
                    break
        return best
