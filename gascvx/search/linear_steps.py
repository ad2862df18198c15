"""One step of a sequence of MILPs.

Each signed square is replaced by a line through the last point, which it may miss at a price. A
trust region limits the line's error. The other terms keep their relaxation. Errors and misses are
shares of the largest square, and a price is in units of the whole range of the cost.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.envelope import linear_rows
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.modeling.terms import SignedSquare
from gascvx.solvers.milp import solve_milp

_GAP = 0.02


@dataclass(frozen=True, eq=False)
class Step:
    point: Floats
    miss: float  # of the lines, in all
    burden: Floats  # by column: what it adds to the cost, or what its line's miss does


class Steps:
    def __init__(self, program: Program) -> None:
        self._program = program
        (self._squares,) = (term for term in program.terms if isinstance(term, SignedSquare))
        others = tuple(term for term in program.terms if term is not self._squares)
        self._rows = linear_rows(replace(program, terms=others))
        self._size = max(float(np.abs(self._squares.intervals(*program.box)[0]).max()), 1e-9)
        reach = float(np.abs(program.cost) @ (program.upper - program.lower))
        self._unit = max(reach, 1e-9) / 1e3
        # The price of a miss has to stand out of HiGHS's tolerances too.
        self._per_miss = 1e3 / self._size

    def at_rest(self) -> Floats:
        """The middle of the box, with the binaries and the squares' inputs as near 0 as can be."""
        program, inputs = self._program, self._squares.operands[1]
        point = np.where(program.binary, program.lower, program.middle)
        point[inputs.column] = inputs.solve(np.zeros(len(inputs)), program.width)[inputs.column]
        return np.clip(point, program.lower, program.upper)

    def take(
        self,
        point: Floats,
        error: float,
        price: float,
        deadline: float,
        free: Integers | None = None,
    ) -> Step:
        """The next point, in which only the `free` binaries may differ."""
        program, count = self._program, len(self._squares)
        result, argument = self._squares.operands
        factor, at = self._squares.parameter, argument.value(point)
        radius = np.sqrt(error * self._size / factor)
        # The tangent at 0 would let any flow pass for nothing.
        floor = np.minimum(0.25 * radius, 0.05 * np.sqrt(self._size / factor))
        slope = 2 * factor * np.maximum(np.abs(at), floor)
        lines = result.matrix(program.width) - sp.diags_array(slope) @ argument.matrix(
            program.width
        )
        side = factor * at * np.abs(at) - slope * (at - argument.offset) - result.offset

        lower, upper = program.lower.copy(), program.upper.copy()
        argument.restrict((at - radius, at + radius), lower, upper)
        lower, upper = np.minimum(lower, point), np.maximum(upper, point)
        is_free = np.isin(np.arange(program.width), [] if free is None else free)
        held = program.binary & ~is_free
        lower[held] = upper[held] = np.round(point[held])
        unit = sp.eye_array(count, format="csr")
        matrix = sp.block_array([[self._rows.matrix, None, None], [lines, unit, -unit]])
        sides = (np.append(one, side) for one in (self._rows.lower, self._rows.upper))
        step = Program(
            np.pad(lower, (0, 2 * count)),
            np.append(upper, np.full(2 * count, 4 * self._size)),
            np.pad(is_free, (0, 2 * count)),
            np.pad(program.period, (0, 2 * count)),
            np.append(program.cost / self._unit, np.full(2 * count, price * self._per_miss)),
            program.constant / self._unit,
            Rows.plain(matrix, *sides).normalised(),
            (),
        )
        missed = side - lines @ point
        start = np.concatenate([point, np.maximum(missed, 0.0), np.maximum(-missed, 0.0)])
        found = solve_milp(step, start, deadline, _GAP)
        if found is None:
            found = start
        moved = np.clip(found[: program.width], program.lower, program.upper)
        misses = found[program.width :].reshape(2, count).sum(axis=0)
        best_end = np.where(program.cost > 0, program.lower, program.upper)
        burden = program.cost * (moved - best_end) / self._unit
        np.add.at(burden, argument.column, price * self._per_miss * misses)
        return Step(moved, float(misses.sum()) / self._size, np.maximum(burden, 0.0))
