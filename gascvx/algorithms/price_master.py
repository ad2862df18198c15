"""The master problem of the split by period: mix known points of each period, and read off prices.

Nothing here needs to be exact. Prices only steer the search; any prices give a valid bound.
"""

from dataclasses import dataclass

import clarabel
import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows


@dataclass(frozen=True, eq=False)
class Mixture:
    value: float  # the most that the bound can be at these prices
    prices: Floats  # a cost for every column of the whole program
    weights: list[Floats]  # of each period's points


class PriceMaster:
    """A proximal bundle step (Kiwiel) on the prices of the columns that link periods."""

    def __init__(self, program: Program, linking: Rows, periods: list[Integers]) -> None:
        self._program, self._periods = program, periods
        inside = np.zeros(program.width, dtype=bool)
        inside[np.concatenate(periods)] = True
        used = np.zeros(program.width, dtype=bool)
        used[linking.matrix.indices] = True
        self.linked: Flags = used & inside
        self._columns = np.flatnonzero(self.linked | ~inside)
        self._copies = np.flatnonzero(self.linked[self._columns])
        outside = np.flatnonzero(~self.linked[self._columns])
        box = sp.eye_array(len(self._columns), format="csr")[outside]
        matrix = sp.vstack([linking.matrix[:, self._columns], box], format="csr")
        lower = np.append(linking.lower, program.lower[self._columns[outside]])
        upper = np.append(linking.upper, program.upper[self._columns[outside]])
        equal = lower == upper
        capped, floored = (np.flatnonzero(~equal & np.isfinite(side)) for side in (upper, lower))
        equal = np.flatnonzero(equal)
        self._equations = matrix[equal], upper[equal]
        self._inequalities = (
            sp.vstack([matrix[capped], -matrix[floored]]),
            np.append(upper[capped], -lower[floored]),
        )

    def solve(self, points: list[Floats], centre: Floats, stiffness: Floats) -> Mixture | None:
        """Minimise cost + centre · s + ½ stiffness · s², where s is mixture − linked value."""
        program, linked = self._program, np.flatnonzero(self.linked)
        mix, own_cost, owner = self._mixing(points)
        count, weights, slacks = len(self._columns), len(owner), len(linked)
        copies = sp.eye_array(count, format="csr")[self._copies]
        convexity = sp.csr_array((np.ones(weights), (owner, np.arange(weights))))
        matrix = sp.block_array(
            [
                [-copies, mix, -sp.eye_array(slacks)],
                [None, convexity, None],
                [self._equations[0], None, None],
                [self._inequalities[0], None, None],
                [None, -sp.eye_array(weights), None],
            ],
            format="csc",
        )
        sides = [np.zeros(slacks), np.ones(len(points)), self._equations[1]]
        equations = sum(map(len, sides))
        sides += [self._inequalities[1], np.zeros(weights)]
        cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(matrix.shape[0] - equations)]
        linear = np.concatenate([program.cost[self._columns], own_cost, centre[linked]])
        quadratic = sp.diags_array(np.append(np.zeros(count + weights), stiffness[linked]))
        size = max(float(np.abs(linear).max()), 1e-9)
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.max_threads = False, 1
        solution = clarabel.DefaultSolver(
            quadratic.tocsc() / size, linear / size, matrix, np.concatenate(sides), cones, settings
        ).solve()
        if "Solved" not in str(solution.status):
            return None
        x = np.array(solution.x)
        slack, prices = x[count + weights :], program.cost.copy()
        prices[linked] = size * np.array(solution.z[:slacks])
        value = linear @ x + stiffness[linked] @ slack**2 + program.constant
        ends = np.cumsum([len(each) for each in points])[:-1]
        return Mixture(float(value), prices, np.split(np.maximum(x[count : count + weights], 0), ends))

    def _mixing(self, points: list[Floats]) -> tuple[sp.csr_array, Floats, Integers]:
        """For each point: its linked values, its cost on the other columns, and its period."""
        pairs = list(zip(self._periods, points, strict=True))
        own = np.where(self.linked, 0.0, self._program.cost)
        blocks = [each[:, self.linked[columns]].T for columns, each in pairs]
        order = np.argsort(np.concatenate([columns[self.linked[columns]] for columns, _ in pairs]))
        return (
            sp.csr_array(sp.block_diag(blocks))[order],
            np.concatenate([each @ own[columns] for columns, each in pairs]),
            np.repeat(np.arange(len(points)), [len(each) for each in points]),
        )
