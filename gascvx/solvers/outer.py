"""Mixed-integer conic programs by outer approximation, in the manner of Pajarito.jl.

HiGHS searches a polyhedron that holds the cones, so its dual bound is valid in every round.
Clarabel solves the cones at the binaries that HiGHS proposes. That gives the points, and its duals
give the tangents that make the polyhedron exact for those binaries.
"""

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.conic.reduction import reduce
from gascvx.modeling.rows import Rows
from gascvx.solvers.clarabel import FEASIBLE, interior_point
from gascvx.solvers.highs import Highs
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.progress import Progress


def solve(program: ConicProgram, progress: Progress) -> Outcome:
    return _OuterApproximation(program, progress).run()


class _OuterApproximation:
    def __init__(self, program: ConicProgram, progress: Progress) -> None:
        self.program, self.progress = program, progress
        self.master = Highs(program.linear)
        self.tried: set[bytes] = set()

    def run(self) -> Outcome:
        program, progress = self.program, self.progress
        root = interior_point(program, progress.seconds_left / 2)
        if root.bound == np.inf:
            return progress.outcome("infeasible")
        progress.raise_bound(root.bound)
        self.master.add(program.cones.supporting(root.duals, program.width))
        while not progress.is_over:
            known = len(self.master.linear.rows)
            outcome = self.master.branch(progress, progress.gap / 2, self.examine)
            if outcome.stop in ("infeasible", "failed"):
                return progress.outcome(outcome.stop, outcome.message)
            if outcome.point is not None:
                self.examine(outcome.point)
            if outcome.stop == "solved" and len(self.master.linear.rows) == known:
                break
        return progress.outcome("solved" if progress.is_closed or progress.is_near else "limit")

    def examine(self, point: Floats) -> None:
        """Cut off a point of the polyhedron, and find the best true one with its binaries."""
        program, binary = self.program, self.program.linear.binary
        if program.violation(point) <= FEASIBLE:
            self.progress.offer(point)
        self.master.add(program.cones.separate(point, FEASIBLE / 2))
        choice = np.round(point[binary])
        if (key := np.packbits(choice > 0).tobytes()) in self.tried or self.progress.is_over:
            return
        self.tried.add(key)
        fixed = program.with_linear(program.linear.fixed(binary, choice))
        answer = interior_point(fixed, self.progress.seconds_left)
        self.master.add(program.cones.supporting(answer.duals, program.width))
        if program.violation(answer.iterate) <= FEASIBLE:
            self.progress.offer(answer.iterate)
