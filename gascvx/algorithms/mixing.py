"""The master problem of the split by period: each period is a mixture of its known points.

Nothing here needs to be exact. It proposes prices, branches and guesses, and proves nothing.
"""

from dataclasses import dataclass

import clarabel
import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.solvers.linear import LinearRelaxation


@dataclass(frozen=True, eq=False)
class Coupling:
    """What holds the periods together."""

    rows: Rows
    periods: list[Integers]  # each period's columns
    shared: Flags  # the periods' columns that those rows use, and their binaries
    outside: Flags  # the columns of no period


@dataclass(frozen=True, eq=False)
class Mixture:
    value: float
    mean: Floats  # by column of the whole program
    spread: Floats  # the mean distance of the mixed points from their mean
    heaviest: Floats  # in each period, the point of greatest weight


class Master:
    """Columns: the coupling's own, a weight for each point, and mixture − shared column."""

    def __init__(self, program: Program, coupling: Coupling, points: list[Floats]) -> None:
        self._program, self._coupling, self._points = program, coupling, points
        self._own = np.flatnonzero(coupling.shared | coupling.outside)
        self._shared = np.flatnonzero(coupling.shared)
        self._starts = len(self._own) + np.cumsum([0, *map(len, points)])
        pairs = list(zip(coupling.periods, points, strict=True))
        order = np.argsort(np.concatenate([each[coupling.shared[each]] for each, _ in pairs]))
        mix = sp.block_diag([known[:, coupling.shared[each]].T for each, known in pairs], "csr")
        convexity = sp.block_diag([np.ones((1, len(known))) for known in points])
        copies = sp.eye_array(program.width, format="csr")[self._shared][:, self._own]
        self._matrix = sp.block_array(
            [
                [-copies, sp.csr_array(mix)[order], -sp.eye_array(len(self._shared))],
                [None, convexity, None],
                [coupling.rows.matrix[:, self._own], None, None],
            ],
            format="csr",
        )
        sums = np.append(np.zeros(len(self._shared)), np.ones(len(points)))
        self._sides = np.append(sums, coupling.rows.lower), np.append(sums, coupling.rows.upper)
        private = np.where(coupling.shared, 0.0, program.cost)
        costs = [known @ private[each] for each, known in pairs]
        self._cost = np.concatenate([program.cost[self._own], *costs])

    def prices(self, centre: Floats, step: Floats) -> tuple[Floats, float] | None:
        """A proximal bundle step from `centre`, and the most that the bound can be there."""
        program, shared = self._program, self._shared
        # A shared column stays free, so that only the coupling rows can move its price.
        bounded = np.flatnonzero(~self._coupling.shared[self._own])
        weights = np.arange(self._starts[0], self._starts[-1])
        box = sp.eye_array(self._matrix.shape[1], format="csr")[np.append(bounded, weights)]
        lower = [self._sides[0], program.lower[self._own[bounded]], np.zeros(len(weights))]
        upper = [self._sides[1], program.upper[self._own[bounded]], np.full(len(weights), np.inf)]
        rows = Rows.plain(sp.vstack([self._matrix, box]), *map(np.concatenate, (lower, upper)))
        linear = np.append(self._cost, centre[shared])
        curvature = np.append(np.zeros(len(self._cost)), step[shared])
        answer = _solve_quadratic(linear, curvature, rows)
        if answer is None:
            return None
        point, duals = answer
        prices = program.cost.copy()
        prices[shared] = duals[: len(shared)]
        return prices, float(linear @ point + curvature @ point**2 + program.constant)

    def relaxation(self, penalty: Floats) -> LinearRelaxation:
        """The mixtures as an LP, in which a shared column may miss its mixture at a price."""
        program, slacks = self._program, len(self._shared)
        rest = self._starts[-1] - len(self._own) + 2 * slacks
        matrix = sp.hstack([self._matrix, -self._matrix[:, self._starts[-1] :]])
        return LinearRelaxation(
            Program(
                np.append(program.lower[self._own], np.zeros(rest)),
                np.append(program.upper[self._own], np.full(rest, np.inf)),
                np.append(program.binary[self._own], np.zeros(rest, dtype=bool)),
                np.zeros(matrix.shape[1], dtype=np.int64),
                np.concatenate([self._cost, penalty[self._shared], penalty[self._shared]]),
                program.constant,
                Rows.plain(matrix, *self._sides),
                (),
            )
        )

    def value_within(
        self, relaxation: LinearRelaxation, column: int, low: float, high: float, deadline: float
    ) -> float:
        """The LP's value when the points of one period must have a column in a range."""
        master = relaxation.program
        upper = master.upper.copy()
        for each, known, start in zip(
            self._coupling.periods, self._points, self._starts, strict=False
        ):
            if column in each:
                values = known[:, np.searchsorted(each, column)]
                upper[start + np.flatnonzero((values < low) | (values > high))] = 0.0
        relaxation.rebox(master.lower, upper)
        return relaxation.minimise(master.cost, deadline).value + master.constant

    def mixture(self, point: Floats, value: float) -> Mixture:
        mean, spread = np.zeros(self._program.width), np.zeros(self._program.width)
        mean[self._own] = point[: len(self._own)]
        heaviest = mean.copy()
        for each, known, start in zip(
            self._coupling.periods, self._points, self._starts, strict=False
        ):
            weights = point[start : start + len(known)]
            mean[each], heaviest[each] = weights @ known, known[weights.argmax()]
            spread[each] = weights @ np.abs(known - mean[each])
        return Mixture(value, mean, spread, heaviest)


def _solve_quadratic(linear: Floats, curvature: Floats, rows: Rows) -> tuple[Floats, Floats] | None:
    """Minimise linear · x + ½ curvature · x². Returns x and the equations' multipliers."""
    equal = rows.lower == rows.upper
    equations, capped, floored = (
        rows[chosen]
        for chosen in (equal, ~equal & (rows.upper < np.inf), ~equal & (rows.lower > -np.inf))
    )
    size = max(float(np.abs(linear).max()), 1e-9)
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    solution = clarabel.DefaultSolver(
        sp.diags_array(curvature / size, format="csc"),
        linear / size,
        sp.vstack([equations.matrix, capped.matrix, -floored.matrix], format="csc"),
        np.concatenate([equations.upper, capped.upper, -floored.lower]),
        [clarabel.ZeroConeT(len(equations)), clarabel.NonnegativeConeT(len(capped) + len(floored))],
        settings,
    ).solve()
    if "Solved" not in str(solution.status):
        return None
    return np.array(solution.x), size * np.array(solution.z)
