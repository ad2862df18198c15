"""HiGHS on a program's linear relaxation, with bounds that we recompute from its duals."""

import time
from dataclasses import replace

import highspy
import numpy as np

from gascvx.modeling.affine import Floats, Integers, Interval
from gascvx.modeling.envelope import linear_rows, separate
from gascvx.modeling.highs_model import add_rows, highs_model, run
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import FAINT_DROP, LIMIT_MARGIN, PROOF_MARGIN, Infeasible
from gascvx.modeling.rows import Rows
from gascvx.modeling.safeguard import (
    cost_unit,
    negligible_price,
    safe_cost,
    safe_sides,
    without_flat_terms,
)
from gascvx.solvers.outcome import Outcome, Stop

_Status = highspy.HighsModelStatus


class LinearRelaxation:
    """An LP that holds every point of the program, kept warm between solves."""

    def __init__(self, program: Program) -> None:
        # Planes round a flat curve would turn the last digits of its result into bounds.
        self.program = program = without_flat_terms(program, FAINT_DROP)
        self.lower, self.upper = program.lower.copy(), program.upper.copy()
        self.rows = Rows.empty(program.width)
        bare = replace(program, rows=self.rows).with_cost(np.zeros(program.width))
        self._highs = highs_model(bare, integer=False)
        # HiGHS's presolve has called feasible LPs with narrow boxes infeasible, and ours has run.
        self._set(presolve="off")
        self._everything = np.arange(program.width, dtype=np.int32)
        self.duals = np.zeros(0)  # of the last solve
        self.add(linear_rows(program))

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def add(self, rows: Rows) -> None:
        rows = add_rows(self._highs, rows, self.program.box)
        self.rows = Rows.stack([self.rows, rows])
        self._transposed = self.rows.matrix.T
        self.duals = np.append(self.duals, np.zeros(len(rows)))

    def rebox(self, lower: Floats, upper: Floats) -> None:
        """Other bounds inside the program's. The planes stay as they are."""
        self.lower, self.upper = lower.copy(), upper.copy()
        self._highs.changeColsBounds(len(lower), self._everything, *safe_sides(lower, upper))

    def minimise(self, cost: Floats, deadline: float) -> Outcome:
        """One LP solve. The outcome leaves out the program's constant."""
        highs = self._highs
        size = float(np.abs(cost).max(initial=0.0))
        unit = size if 0 < size < 1 else cost_unit(cost)
        highs.changeColsCost(len(cost), self._everything, cost / unit)
        self._set(time_limit=highs.getRunTime() + max(deadline - time.monotonic(), 1e-3))
        status = run(highs)
        if status == _Status.kInfeasible:
            return Outcome("infeasible", np.inf) if self._is_refuted() else Outcome("failed")
        solution = highs.getSolution()
        # "Unknown" can be an optimum that misses a tolerance, and our bound takes any multipliers.
        nearly = status == _Status.kUnknown and highs.getInfo().max_primal_infeasibility < 1e-5
        if not (status == _Status.kOptimal or nearly) or not solution.dual_valid:
            return Outcome("limit" if status == _Status.kTimeLimit else "failed")
        point = np.array(solution.col_value)
        self.duals = np.array(solution.row_dual) * unit
        bound = float(self._dual_summands(cost, self.duals, 1e-10 * unit).sum())
        return Outcome("solved", bound, point, float(cost @ point))

    def _dual_summands(self, cost: Floats, duals: Floats, rounding: float) -> Floats:
        """Their sum is a bound for any multipliers, however inexact (Neumaier and Shcherbina)."""
        side = np.where(duals > 0, self.rows.lower, self.rows.upper)
        usable = np.isfinite(side)
        reduced = cost - self._transposed @ (duals * usable)
        end = np.where(reduced > 0, self.lower, self.upper)
        # A column with no bound needs a reduced cost of 0, which floats only come near.
        if (is_open := np.isinf(end)).any():
            negligible = negligible_price(cost, (self.lower, self.upper), rounding)
            end[is_open & (np.abs(reduced) <= negligible)] = 0.0
        return np.append(duals[usable] * side[usable], reduced * end)

    def _is_refuted(self) -> bool:
        """Whether a Farkas ray bears out HiGHS's verdict, by a margin."""
        _, found, ray = self._highs.getDualRay()
        if not found or not np.any(ray):
            return False
        ray = np.asarray(ray) / np.abs(ray).max()
        summands = self._dual_summands(np.zeros(self.program.width), ray, 1e-10)
        return bool(summands.sum() > PROOF_MARGIN + LIMIT_MARGIN * np.abs(summands).sum())

    def solve(self, deadline: float, rounds: int = 5) -> Outcome:
        """Minimise the program's cost, adding tangents while they raise the bound."""
        program, best = self.program, Outcome("limit")
        for remaining in reversed(range(rounds)):
            outcome = self.minimise(program.cost, deadline)
            if outcome.point is None:
                return outcome if outcome.stop == "infeasible" or best.point is None else best
            bound = max(best.bound, outcome.bound + program.constant)
            stalled = bound - best.bound <= 1e-6 * abs(bound)
            best = Outcome("solved", bound, outcome.point, program.value(outcome.point))
            if stalled or not remaining:
                break
            cuts = separate(program, outcome.point)
            if not len(cuts):
                break
            self.add(cuts)
        return best

    def ranges(self, columns: Integers, deadline: float) -> Interval:
        """Minimise and maximise each column in turn. Raises `Infeasible`."""
        self._set(simplex_strategy=4)  # a new cost leaves the basis feasible
        binary = self.program.binary
        pending = np.ones((2, len(columns)), dtype=bool)
        for side, k in np.ndindex(pending.shape):
            if not pending[side, k]:
                continue
            column, cost = int(columns[k]), np.zeros(self.program.width)
            cost[column] = (1.0, -1.0)[side]
            outcome = self.minimise(cost, deadline)
            if outcome.stop == "infeasible":
                raise Infeasible
            if outcome.stop == "limit" or time.monotonic() > deadline:
                break
            if outcome.point is None:
                continue
            # A box that closes in on a point gains nothing, and misleads solvers' tolerances.
            bound = outcome.bound - 1e-4 * abs(outcome.bound) - 1e-6
            bound = np.ceil(outcome.bound - 1e-5) if binary[column] else bound
            if side == 0:
                self.lower[column] = np.clip(bound, self.lower[column], self.upper[column])
            else:
                self.upper[column] = np.clip(-bound, self.lower[column], self.upper[column])
            if binary[column]:
                self._highs.changeColBounds(column, self.lower[column], self.upper[column])
            # A bound that this point touches cannot move, so it needs no LP of its own.
            at, low, high = outcome.point[columns], self.lower[columns], self.upper[columns]
            near = np.minimum(1e-3 * (high - low), 1.0) + 1e-7
            near[binary[columns]] = 1e-6
            pending &= np.array([at > low + near, at < high - near])
        self._set(simplex_strategy=1)
        return self.lower, self.upper

    def solve_integer(self, deadline: float, gap: float) -> Outcome:
        """The relaxation with its binaries, by branch and cut. It ends this object's use."""
        program, highs = self.program, self._highs
        if not program.binary.any():
            return self.solve(deadline)
        safe = safe_cost(program)
        highs.changeColsCost(program.width, self._everything, safe.program.cost)
        highs.changeObjectiveOffset(safe.program.constant)
        highs.changeColsIntegrality(
            program.width, self._everything, program.binary.astype(np.uint8)
        )
        self._set(time_limit=max(deadline - time.monotonic(), 0.01), mip_rel_gap=gap)
        status, info = run(highs), highs.getInfo()
        if status == _Status.kInfeasible:
            return Outcome("infeasible", np.inf)
        if status not in (_Status.kOptimal, _Status.kTimeLimit, _Status.kSolutionLimit):
            return Outcome("failed", message=highs.modelStatusToString(status))
        stop: Stop = "solved" if status == _Status.kOptimal else "limit"
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Outcome(stop, safe.bound(info.mip_dual_bound))
        point = np.array(highs.getSolution().col_value)
        return Outcome(stop, safe.bound(info.mip_dual_bound), point, program.value(point))
