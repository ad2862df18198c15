"""The master problem of the split by period: each period is a mixture of its known points.

Nothing here needs to be exact. It proposes prices, branches and guesses, and proves nothing.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.solvers.linear import LinearRelaxation
from gascvx.solvers.quadratic import solve_quadratic

_CHEAPEST, _NEWEST = 16, 10


@dataclass(frozen=True, eq=False)
class Coupling:
    """What holds the periods together."""

    rows: Rows
    periods: list[Integers]  # each period's columns
    shared: Flags  # the periods' columns that those rows use, and their binaries
    outside: Flags  # the columns of no period

    def with_rows(self, rows: Rows) -> "Coupling":
        return replace(self, rows=Rows.stack([self.rows, rows]))


@dataclass(frozen=True, eq=False)
class Mixture:
    value: float
    mean: Floats  # by column of the whole program
    spread: Floats  # the mean distance of the mixed points from their mean
    weights: list[Floats]  # for each period, of its points


class Master:
    """Columns: the coupling's own, a weight for each point, and mixture − shared column."""

    def __init__(
        self, program: Program, coupling: Coupling, points: list[Floats], penalty: Floats
    ) -> None:
        self.coupling, self.points = coupling, points
        self._program, self._penalty = program, penalty
        self._own = np.flatnonzero(coupling.shared | coupling.outside)
        self._shared = np.flatnonzero(coupling.shared)
        self._starts = len(self._own) + np.cumsum([0, *map(len, points)])
        pairs = list(zip(coupling.periods, points, strict=True))
        order = np.argsort(np.concatenate([each[coupling.shared[each]] for each, _ in pairs]))
        mix = sp.block_diag([known[:, coupling.shared[each]].T for each, known in pairs], "csr")
        mix.data[np.abs(mix.data) < 1e-7] = 0.0  # noise, for which the LP would relax a row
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
        bounded = np.flatnonzero(~self.coupling.shared[self._own])
        weights = np.arange(self._starts[0], self._starts[-1])
        box = sp.eye_array(self._matrix.shape[1], format="csr")[np.append(bounded, weights)]
        lower = [self._sides[0], program.lower[self._own[bounded]], np.zeros(len(weights))]
        upper = [self._sides[1], program.upper[self._own[bounded]], np.full(len(weights), np.inf)]
        rows = Rows.plain(sp.vstack([self._matrix, box]), *map(np.concatenate, (lower, upper)))
        linear = np.append(self._cost, centre[shared])
        curvature = np.append(np.zeros(len(self._cost)), step[shared])
        answer = solve_quadratic(linear, curvature, rows)
        if answer is None:
            return None
        point, duals = answer
        prices = program.cost.copy()
        prices[shared] = duals[: len(shared)]
        return prices, float(linear @ point + curvature @ point**2 + program.constant)

    @cached_property
    def _relaxation(self) -> LinearRelaxation:
        """The mixtures as an LP, in which a shared column may miss its mixture at a price."""
        program, penalty = self._program, self._penalty[self._shared]
        rest = self._starts[-1] - len(self._own) + 2 * len(penalty)
        matrix = sp.hstack([self._matrix, -self._matrix[:, self._starts[-1] :]])
        return LinearRelaxation(
            Program(
                np.append(program.lower[self._own], np.zeros(rest)),
                np.append(program.upper[self._own], np.full(rest, np.inf)),
                np.zeros(matrix.shape[1], dtype=bool),
                np.zeros(matrix.shape[1], dtype=np.int64),
                np.concatenate([self._cost, penalty, penalty]),
                program.constant,
                Rows.plain(matrix, *self._sides),
                (),
            )
        )

    def best(
        self, deadline: float, allowed: list[Flags] | None = None, exact_modes: bool = False
    ) -> Mixture | None:
        """The cheapest mixture of the allowed points, or None if there is none."""
        relaxation, program = self._relaxation, self._program
        upper = relaxation.program.upper.copy()
        if allowed is not None:
            upper[self._starts[0] : self._starts[-1]][~np.concatenate(allowed)] = 0.0
        if exact_modes:
            upper[self._starts[-1] :][np.tile(program.binary[self._shared], 2)] = 0.0
        relaxation.rebox(relaxation.program.lower, upper)
        outcome = relaxation.minimise(relaxation.program.cost, deadline)
        if outcome.point is None:
            return None
        mean, spread = np.zeros(program.width), np.zeros(program.width)
        mean[self._own], *weights, _ = np.split(outcome.point, self._starts)
        for each, known, weight in zip(self.coupling.periods, self.points, weights, strict=True):
            mean[each] = weight @ known
            spread[each] = weight @ np.abs(known - mean[each])
        return Mixture(outcome.value + program.constant, mean, spread, weights)

    def with_rows(self, rows: Rows) -> "Master":
        return Master(self._program, self.coupling.with_rows(rows), self.points, self._penalty)

    def near(self, mixture: Mixture, prices: Floats) -> "Master":
        """With only the points that are mixed, cheap at these prices, or new: its QP is quicker."""
        points = []
        for each, known, weights in zip(
            self.coupling.periods, self.points, mixture.weights, strict=True
        ):
            kept = weights > 1e-9
            kept[np.argsort(known @ prices[each])[:_CHEAPEST]] = kept[-_NEWEST:] = True
            points.append(known[kept])
        return Master(self._program, self.coupling, points, self._penalty)

    def within(self, box: Program) -> list[Flags]:
        """For each period, which of its points lie in the box."""
        return [
            np.maximum(box.lower[each] - known, known - box.upper[each]).max(axis=1) <= 1e-6
            for each, known in zip(self.coupling.periods, self.points, strict=True)
        ]
