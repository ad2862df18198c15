"""An LP that takes in its lazy rows as points break them.

Its rows over the whole day make the simplex method crawl, even from a warm basis. So each solve is
Clarabel's, and each bound is recomputed from the duals.
"""

import time
from collections.abc import Iterator

import numpy as np

from gascvx.modeling.affine import Affine, Floats
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.conic.cones import Cones
from gascvx.modeling.presolve import presolve, rescale
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import Rows
from gascvx.problem.stages.packing.sheet import Sheet
from gascvx.solvers.clarabel import answers

_BROKEN = 1e-4  # in the scaled program


class LazyLp:
    """A sheet's LP, presolved. It takes and gives values on the sheet's columns."""

    def __init__(self, sheet: Sheet) -> None:
        reduction = presolve(sheet.program())
        self._reduction = reduction.then(rescale(reduction.program))
        self._program = self._reduction.program
        self._pool = self._reduced(sheet.rows(lazy=True))
        # Rows on the same columns are cuts on one curve, of which a round takes the best.
        probe = np.random.default_rng(0).random(self._program.width)
        self._family = np.unique((self._pool.matrix != 0) @ probe, return_inverse=True)[1]
        self._taken = np.zeros(len(self._pool), dtype=bool)
        self.point = np.zeros(len(sheet.lower))  # of the last solve

    def add(self, rows: Rows) -> None:
        self._program = self._program.with_rows(self._reduced(rows))

    def bounds(self, cost: Floats, deadline: float, keep: bool = True) -> Iterator[float]:
        """A lower bound on cost · x for each round of lazy rows. Raises `Infeasible`.

        Without `keep`, later calls do not get these rounds' rows, which would slow them down.
        """
        expansion, width = self._reduction.expansion, self._program.width
        constant = float(cost @ expansion.offset)
        costed = self._program.with_cost(expansion.matrix(width).T @ cost, constant)
        if not width:
            yield constant
            return
        nothing = Affine.of_columns(np.arange(0))
        no_cones, identity = (
            Cones(nothing, nothing, nothing, np.zeros(0)),
            Affine.of_columns(np.arange(width)),
        )
        taken = self._taken if keep else self._taken.copy()
        while time.monotonic() < deadline:
            linear = costed.with_rows(self._pool[taken])
            answer = next(answers(ConicProgram(linear, no_cones, identity), deadline))
            if answer.bound == np.inf:
                raise Infeasible
            self.point = self._reduction.expand(answer.iterate)
            excess = self._pool.violation(answer.iterate) * ~taken
            worst = np.full(len(excess), _BROKEN)
            np.maximum.at(worst, self._family, excess)
            broken = excess == worst[self._family]
            taken |= broken
            yield answer.bound
            if not broken.any():
                return

    def _reduced(self, rows: Rows) -> Rows:
        rows = rows.through(self._reduction.expansion, self._program.width)
        return rows[rows.lengths > 0].normalised()
