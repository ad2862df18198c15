"""A gas model's reduced program, and the way from its points to verified schedules."""

import time
from dataclasses import dataclass, replace

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.lowering import Lowered, lower_model
from gascvx.modeling.model import Model
from gascvx.modeling.presolve import Reduction, presolve, rescale
from gascvx.modeling.program import Program
from gascvx.problem.extraction import schedule_fields
from gascvx.problem.gas_model import GasModel
from gascvx.results.cost import cost_parts
from gascvx.results.schedule import Schedule
from gascvx.results.verifier import verify
from gascvx.search.polish import TOLERANCE, polish
from gascvx.search.state import Incumbent, Search

# An interior point stays a hair inside its bounds, which is all of the gap at an optimum of 0.
_RESIDUE = 1e-2


def reduce_model(model: Model, *, tighten: bool) -> tuple[Lowered, Reduction]:
    """Lower, presolve and scale. Raises `Infeasible`."""
    lowered = lower_model(model)
    reduction = presolve(lowered.program, tighten=tighten)
    return lowered, reduction.then(rescale(reduction.program))


@dataclass(frozen=True, eq=False)
class Workspace:
    search: Search
    model: GasModel
    lowered: Lowered
    reduction: Reduction
    cutoff: float = np.inf  # the program holds every point that costs at most this

    @property
    def program(self) -> Program:
        return self.reduction.program

    @property
    def incumbent_point(self) -> Floats | None:
        incumbent = self.search.incumbent
        return None if incumbent is None else self.reduction.project(incumbent.point)

    def reduced(self, reduction: Reduction, cutoff: float = np.inf) -> "Workspace":
        return replace(
            self, reduction=self.reduction.then(reduction), cutoff=min(self.cutoff, cutoff)
        )

    def raise_bound(self, bound: float) -> None:
        """Take a lower bound on the program as one on the model."""
        self.search.raise_bound(min(bound, self.cutoff))

    def try_guess(self, guess: Floats, iterations: int = 300, as_is: bool = False) -> Floats | None:
        """Polish a guess and offer its schedule. Returns the point if the verifier passed it.

        With `as_is`, a guess that IPOPT cannot polish is tried as it stands.
        """
        started = time.monotonic()
        point = polish(self.program, guess, self.search.deadline, iterations)
        if point is None and as_is and self.program.violation(guess) <= 10 * TOLERANCE:
            point = guess
        incumbent = None if point is None else self._verified(self.reduction.expand(point))
        self.search.offer(incumbent)
        if point is not None and incumbent and 1e-7 < abs(incumbent.cost) < _RESIDUE:
            exact = polish(self.program, point, self.search.deadline, iterations, 1e-12)
            if exact is not None:
                self.search.offer(self._verified(self.reduction.expand(exact)))
        self.search.count_polish(time.monotonic() - started)
        return None if incumbent is None else point

    def _verified(self, point: Floats) -> Incumbent | None:
        model, program = self.model, self.lowered.program
        point = np.clip(point, program.lower, program.upper)
        values = self.lowered.values(point)
        schedule = Schedule(**schedule_fields(model.block, values))
        if verify(model.instance, schedule):
            return None
        # The program leaves the fuel's equations out when nothing depends on them.
        values[model.fuel.id] = np.reshape(list(schedule.fuel.values()), model.fuel.shape)
        if model.objective_name == "custom":
            return Incumbent(program.value(point), schedule, point, values)
        cost = sum(cost_parts(model.instance, schedule, model.objective_name).values())
        return Incumbent(cost, schedule, point, values)
