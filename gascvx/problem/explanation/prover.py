"""Proofs that some of a case's limits cannot hold together, with all the others lifted."""

import time
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gascvx.modeling.affine import Floats, Integers, Interval
from gascvx.modeling.lowering import lower_model
from gascvx.modeling.presolve import presolve, rescale
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible, Propagator, margin
from gascvx.network.case import Case
from gascvx.network.instance import Instance
from gascvx.problem.explanation.elastic import add_gauges
from gascvx.problem.explanation.limits import Limits, without_limits
from gascvx.problem.variants import model_of
from gascvx.search.tightening import tighten
from gascvx.solvers.linear import LinearRelaxation
from gascvx.solvers.scip_global import LEAN, solve_global


class Effort(IntEnum):
    PROPAGATE = 0
    RELAX = 1
    TIGHTEN = 2
    BRANCH = 3


class Period(NamedTuple):
    """The period whose limits and supplies are imposed on a program of one period."""

    position: int
    supply: Interval


class Prover:
    """One program without limits, on which any of them can be imposed as a column's bound."""

    def __init__(self, case: Case, instance: Instance, limits: Limits, headroom: float) -> None:
        """Raises `Infeasible` if there is no schedule even without limits."""
        self._limits = limits
        model = model_of(case, without_limits(instance, headroom))
        gauge = add_gauges(model, limits)
        lowered = lower_model(model)
        self._gauges, self._supply = lowered.columns[gauge.id], lowered.columns[model.supply.id]
        self._whole = _without_floor(lowered.program, lowered.columns[model.potential.id].ravel())
        # These columns get their bounds later, so presolve must not pick values for them.
        imposed = np.append(self._gauges, self._supply)
        self._reduction = presolve(self._whole, read_elsewhere=imposed)
        self._propagator = Propagator(self._reduction.program)

    def refutes(self, give: Floats, period: Period | None, effort: Effort, deadline: float) -> bool:
        """Whether no schedule exists when each limit is relaxed by its amount; inf lifts it."""
        try:
            box = self._propagator.run(*self._box(give, period))
            program = self._reduction.program.boxed(*box)
            return effort > Effort.PROPAGATE and _solvers_refute(program, effort, deadline)
        except Infeasible:
            return True

    def _box(self, give: Floats, period: Period | None) -> Interval:
        limits, expansion = self._limits, self._reduction.expansion
        low, high = np.full(self._whole.width, -np.inf), np.full(self._whole.width, np.inf)
        held = np.isfinite(give)
        bound = limits.in_model_units(limits.moved(np.where(held, give, 0.0)))
        if period is not None:
            bound = bound[:, [period.position]]
            low[self._supply], high[self._supply] = period.supply
        below, above = held & (limits.outward < 0), held & (limits.outward > 0)
        low[self._gauges[below]], high[self._gauges[above]] = bound[below], bound[above]
        program = self._reduction.program
        lower, upper = program.lower.copy(), program.upper.copy()
        expansion.restrict((low, high), lower, upper)
        # Presolve has settled some columns, such as the flows of a tree.
        value, known = expansion.offset, expansion.is_constant
        doubt = 10 * margin(value)
        if (known & ((value < low - doubt) | (value > high + doubt))).any():
            raise Infeasible
        return lower, upper


def _without_floor(program: Program, potentials: Integers) -> Program:
    """Potentials may fall below 0, so that a proof has to name where the pressure runs out."""
    lower, rows = program.lower.copy(), program.rows
    lower[potentials] = -program.upper[potentials]
    on_potential = np.diff(rows.matrix[:, potentials].indptr) > 0
    repeats_bound = (rows.lengths == 1) & ~rows.is_guarded & on_potential
    return replace(program, lower=lower, rows=rows[~repeats_bound])


def _solvers_refute(program: Program, effort: Effort, deadline: float) -> bool:
    """May raise `Infeasible` instead of returning True."""
    program = rescale(presolve(program).program).program
    if not program.width:
        return False
    if LinearRelaxation(program).solve(deadline).stop == "infeasible":
        return True
    if effort >= Effort.TIGHTEN:
        program = tighten(program, deadline, rounds=2)
    if effort < Effort.BRANCH:
        return False
    seconds = deadline - time.monotonic()
    return solve_global(program, time_limit=seconds, gap=0.0, settings=LEAN).stop == "infeasible"
