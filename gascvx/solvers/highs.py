"""HiGHS on a linear program with binaries, to which rows can be added between solves."""

from collections.abc import Callable

import highspy
import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.highs_model import add_rows, highs_model
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.solvers.outcome import Outcome, Stop
from gascvx.solvers.progress import Progress

_Status = highspy.HighsModelStatus
_STOPS: dict[_Status, Stop] = {
    _Status.kOptimal: "solved",
    _Status.kInfeasible: "infeasible",
    _Status.kTimeLimit: "limit",
    _Status.kInterrupt: "limit",
}


def solve(program: ConicProgram, progress: Progress) -> Outcome:
    highs = Highs(program.linear)
    outcome = highs.relax(progress.seconds_left)
    progress.raise_bound(outcome.bound)
    if program.linear.binary.any() and outcome.stop == "solved":
        outcome = highs.branch(progress, progress.gap, progress.offer)
    if outcome.point is not None:
        progress.offer(outcome.point)
    return progress.outcome(outcome.stop, outcome.message)


class Highs:
    """The continuous relaxation is kept warm; each search starts afresh with all rows so far."""

    def __init__(self, linear: Program) -> None:
        self.linear = linear
        self._relaxed = highs_model(linear, integer=False)

    def add(self, rows: Rows) -> None:
        add_rows(self._relaxed, rows)
        self.linear = self.linear.with_rows(rows)

    def relax(self, seconds: float) -> Outcome:
        highs = self._relaxed
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 1e-3))
        outcome = _run(highs)
        if outcome.stop != "solved":
            return Outcome(outcome.stop, message=outcome.message)
        # At an optimal basis the primal and the dual objective are one number.
        return Outcome("solved", outcome.value, outcome.point, outcome.value)

    def branch(self, progress: Progress, gap: float, on_point: Callable[[Floats], None]) -> Outcome:
        """Branch and cut from the best point so far, until `progress` is closed or out of time."""
        if not self.linear.binary.any():  # HiGHS would then report a dual bound of 0
            outcome = self.relax(progress.seconds_left)
            progress.raise_bound(outcome.bound)
            return outcome
        highs = highs_model(self.linear)
        highs.setOptionValue("time_limit", max(progress.seconds_left, 1e-3))
        highs.setOptionValue("mip_rel_gap", gap)
        if progress.point is not None:
            columns = np.arange(self.linear.width, dtype=np.int32)
            highs.setSolution(len(columns), columns, progress.point)

        def watch(event: highspy.HighsCallbackEvent) -> None:
            progress.raise_bound(event.data_out.mip_dual_bound)
            event.interrupt(progress.is_over)

        highs.cbMipInterrupt.subscribe(watch)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: on_point(np.array(event.data_out.mip_solution))
        )
        outcome = _run(highs)
        if outcome.stop in ("solved", "limit"):
            progress.raise_bound(highs.getInfo().mip_dual_bound)
        return Outcome("solved") if progress.is_closed else outcome


def _run(highs: highspy.Highs) -> Outcome:
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status not in _STOPS:
        return Outcome("failed", message=f"HiGHS: {highs.modelStatusToString(status).lower()}")
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Outcome(_STOPS[status])
    point = np.array(highs.getSolution().col_value)
    return Outcome(_STOPS[status], point=point, value=info.objective_function_value)
