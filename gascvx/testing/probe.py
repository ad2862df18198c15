"""Measure a relaxation with a conic solver: its distance from points, and its support function."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import product
from typing import Any

import cvxpy as cp
import numpy as np

from gascvx.errors import InputError
from gascvx.modeling.affine import Floats, Integers
from gascvx.sets import Regulation
from gascvx.testing.proof import Form, Verdict, first_cut_off
from gascvx.testing.wording import labelled

_MOST_BINARIES = 8
# Degenerate boxes leave a cone no interior. Where one setting stalls there, another gets through.
_ATTEMPTS: tuple[dict[str, Any], ...] = (
    {},
    {"max_step_fraction": 0.8},
    {"equilibrate_enable": False, "max_step_fraction": 0.9},
)


class Probe:
    """One set in coordinates where its true points span about [0, 1]. A point is a row."""

    def __init__(self, one_set: Any, count: int, seed: int) -> None:
        self.set = one_set
        true = np.column_stack(one_set.sample(max(count, 1000), seed=seed))
        self.origin, size = true.min(axis=0), np.abs(true).max(axis=0)
        # A coordinate that hardly moves must not magnify the solver's rounding.
        self.unit = np.maximum(np.ptp(true, axis=0), np.where(size > 1e-4, size / 10, 1.0))
        self.points = (true[:count] - self.origin) / self.unit

    def shown(self, point: Floats) -> str:
        return labelled(self.set, self.origin + self.unit * point)

    def confirm(
        self, form: str | None, suspects: Integers, tolerance: float, *, integer: bool
    ) -> tuple[Verdict, int | None]:
        """Whether one of these true points is provably cut off, and which."""

        def judge(chosen: Integers) -> Verdict:
            points = self.origin + self.unit * self.points[chosen]
            return Form(self.set, form).verdict(list(points.T), tolerance * self.unit, integer)

        return first_cut_off(judge, suspects)

    def proven_support(self, form: str | None, direction: Floats) -> tuple[float, float]:
        """A range for `support` in the neighbourhood of the set, from a scaled solve."""
        centre, cost = self.origin + self.unit / 2, -direction / self.unit
        outcome = Form(self.set, form).least(cost, list(centre[:, None]), 2 * self.unit, False)
        return cost @ self.origin - outcome.value, cost @ self.origin - outcome.bound

    def relax(self, point: cp.Variable, form: str | None, integer: bool) -> list[cp.Constraint]:
        arguments = [self.origin[k] + self.unit[k] * point.T[k] for k in range(len(self.unit))]
        constraints = Form(self.set, form).relax(*arguments, integer=integer)
        if not all(isinstance(one, cp.Constraint) and one.is_dcp() for one in constraints):
            raise AssertionError("the relaxation has a constraint that is not DCP")
        if integer and isinstance(self.set, Regulation):  # its binaries are the caller's
            constraints += [mode == cp.Variable(boolean=True) for mode in arguments[3:]]
        if not integer and _binaries(constraints):
            raise AssertionError("the relaxation has binaries although integer=False")
        return constraints

    def distances(self, form: str | None) -> Floats:
        """From each true point to the relaxation, in the 1-norm; NaN where the solver fails."""
        try:
            return self._least(form, self.points, lambda free, points: cp.abs(free - points))
        except cp.SolverError:
            return np.full(len(self.points), np.nan)

    def support(self, form: str | None, directions: Floats) -> Floats:
        """The relaxation's largest value in each direction."""
        try:
            return -self._least(form, -directions, cp.multiply)
        except cp.SolverError:
            return np.array([self.proven_support(form, aim)[1] for aim in directions])

    def _least(self, form: str | None, rows: Floats, terms: Callable[..., Any]) -> Floats:
        """For each row, the least sum of terms(free point, row), in one problem if that solves."""
        free = cp.Variable(rows.shape)
        sums = cp.sum(terms(free, rows), axis=1)
        try:
            value = _solve(cp.Problem(cp.Minimize(cp.sum(sums)), self.relax(free, form, False)))
        except cp.SolverError:
            if len(rows) == 1:
                raise
            return np.concatenate(
                [self._least(form, half, terms) for half in np.array_split(rows, 2)]
            )
        return np.full(len(rows), value) if np.isinf(value) else sums.value


class Pieces:
    """The convex pieces of a mixed-integer relaxation: one for each value of its binaries."""

    def __init__(self, probe: Probe, form: str | None) -> None:
        point = cp.Variable(len(probe.unit))
        constraints = probe.relax(point, form, True)
        binaries = _binaries(constraints)
        self.binaries = sum(variable.size for variable in binaries)
        if self.binaries > _MOST_BINARIES:
            raise InputError(f"{self.binaries} binaries are too many to try all their values")
        self._fixed = {id(variable): cp.Parameter(variable.shape) for variable in binaries}
        constraints = [constraint.tree_copy(self._fixed) for constraint in constraints]
        self._given = cp.Parameter(point.shape)
        self._nearest = cp.Problem(cp.Minimize(cp.norm1(point - self._given)), constraints)
        self._farthest = cp.Problem(cp.Maximize(self._given @ point), constraints)

    def each(self) -> Iterator[tuple[int, ...]]:
        """Fix the binaries at each of their values in turn."""
        for values in product((0, 1), repeat=self.binaries):
            digits = iter(values)
            for parameter in self._fixed.values():
                parameter.value = np.fromiter(digits, float, parameter.size).reshape(
                    parameter.shape
                )
            yield values

    def distance(self, point: Floats) -> float:
        """NaN where the solver fails."""
        self._given.value = point
        try:
            return _solve(self._nearest)
        except cp.SolverError:
            return np.nan

    def support(self, direction: Floats) -> float:
        self._given.value = direction
        return _solve(self._farthest)


def _binaries(constraints: list[cp.Constraint]) -> list[cp.Variable]:
    variables = cp.Problem(cp.Minimize(0), constraints).variables()
    return [variable for variable in variables if variable.attributes["boolean"]]


def _solve(problem: cp.Problem) -> float:
    """The optimum, which is infinite if there is none."""
    answered = False
    for settings in _ATTEMPTS:
        with warnings.catch_warnings(), suppress(cp.SolverError):
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            problem.solve(solver=cp.CLARABEL, warm_start=False, max_threads=1, **settings)
            answered = problem.status != cp.USER_LIMIT
            if problem.status not in cp.settings.INACCURATE:
                break
    if not answered:
        raise cp.SolverError("Clarabel could not solve over this relaxation; check its scaling")
    return float(problem.value)
