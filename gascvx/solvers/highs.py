"""HiGHS on a linear program with binaries, to which rows can be added between solves."""

import time
from collections.abc import Callable

import highspy
import numpy as np

from gascvx.modeling.affine import Floats, Interval
from gascvx.modeling.highs_model import add_rows, highs_model, run
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.solvers.outcome import Outcome, Stop
from gascvx.solvers.progress import Progress

_Status = highspy.HighsModelStatus
_STOPS: dict[highspy.HighsModelStatus, Stop] = {
    _Status.kOptimal: "solved",
    _Status.kInfeasible: "infeasible",
    _Status.kTimeLimit: "limit",
    _Status.kInterrupt: "limit",
}
_DEVEX = 1  # steepest edge would work out its weights anew after every added row


class Highs:
    """The continuous relaxation is kept warm; each search starts afresh with all rows so far."""

    def __init__(self, linear: Program) -> None:
        self._linear = linear
        self._added: list[Rows] = []
        self._binaries = np.flatnonzero(linear.binary).astype(np.int32)
        self._relaxed = highs_model(linear, integer=False)
        self._relaxed.setOptionValue("simplex_dual_edge_weight_strategy", _DEVEX)

    def __len__(self) -> int:
        return int(self._relaxed.getNumRow())

    def add(self, rows: Rows) -> None:
        if len(rows):
            self._added.append(add_rows(self._relaxed, rows, self._linear.box))

    def relax(self, deadline: float, box: Interval | None = None) -> Outcome:
        """The LP, with the binaries' bounds taken from the box."""
        highs, binaries = self._relaxed, self._binaries
        if (seconds := deadline - time.monotonic()) <= 0:
            return Outcome("limit")
        lower, upper = box or (self._linear.lower, self._linear.upper)
        highs.changeColsBounds(len(binaries), binaries, lower[binaries], upper[binaries])
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        outcome = _run(highs)
        if outcome.stop != "solved":
            return Outcome(outcome.stop, message=outcome.message)
        # At an optimal basis the primal and the dual objective are one number.
        return Outcome("solved", outcome.value, outcome.point, outcome.value)

    def branch(self, progress: Progress, gap: float, on_point: Callable[[Floats], None]) -> Outcome:
        """Branch and cut from the best point so far, until `progress` is closed or out of time."""
        if not len(self._binaries):  # HiGHS would report a dual bound of 0 for an LP
            outcome = self.relax(progress.deadline)
            progress.raise_bound(outcome.bound)
            return outcome
        outcome = self._search(progress, gap, on_point, presolve="choose")
        if outcome.stop == "infeasible":
            # Presolve can misjudge bounds that leave next to no room, so ask again without it.
            outcome = self._search(progress, gap, on_point, presolve="off")
        return outcome

    def _search(
        self, progress: Progress, gap: float, on_point: Callable[[Floats], None], presolve: str
    ) -> Outcome:
        highs = highs_model(self._linear.with_rows(*self._added))
        highs.setOptionValue("presolve", presolve)
        highs.setOptionValue("time_limit", max(progress.seconds_left, 1e-3))
        highs.setOptionValue("mip_rel_gap", gap)
        if progress.point is not None:
            columns = np.arange(self._linear.width, dtype=np.int32)
            start = np.where(self._linear.binary, np.round(progress.point), progress.point)
            highs.setSolution(len(columns), columns, start)

        def watch(event: highspy.HighsCallbackEvent) -> None:
            progress.raise_bound(event.data_out.mip_dual_bound)
            event.interrupt(progress.is_over)

        highs.cbMipInterrupt.subscribe(watch)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: on_point(np.array(event.data_out.mip_solution))
        )
        outcome = _run(highs)
        by_presolve = presolve != "off" and highs.getInfo().mip_node_count <= 0
        if outcome.stop == "solved" and by_presolve and progress.point is not None:
            # HiGHS calls the start optimal where its presolve holds that there is no point at all.
            return Outcome("infeasible")
        if outcome.stop in ("solved", "limit"):
            progress.raise_bound(highs.getInfo().mip_dual_bound)
        return outcome


def _run(highs: highspy.Highs) -> Outcome:
    status, info = run(highs), highs.getInfo()
    if status not in _STOPS:
        return Outcome("failed", message=f"HiGHS: {highs.modelStatusToString(status).lower()}")
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Outcome(_STOPS[status])
    point = np.array(highs.getSolution().col_value)
    return Outcome(_STOPS[status], point=point, value=info.objective_function_value)
