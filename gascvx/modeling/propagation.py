"""Bound propagation: interval arithmetic through all rows and terms at once, round after round."""

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats, Interval
from gascvx.modeling.program import Program
from gascvx.modeling.rows import entry_rows
from gascvx.modeling.terms import SignedSquare, Term

# A contradiction must be this large, relative to the numbers involved, to count as a proof.
PROOF_MARGIN = 1e-7
# And it must outlast a widening of every limit by this share: 1e-8, also where a limit is squared.
LIMIT_MARGIN = 2.5e-8
FIXED_WIDTH = 1e-9  # presolve takes a column with a narrower range as a constant
FAINT_DROP = 1e-3  # of a signed square's result, which is a pipe's drop in bar²
_ROUNDING = 1e-13


class Infeasible(Exception):
    """The program provably has no point."""


def margin(*values: Floats) -> Floats:
    """How far apart two numbers of this size must be to differ beyond doubt."""
    sizes = np.abs(values)
    return PROOF_MARGIN * (1.0 + np.where(np.isfinite(sizes), sizes, 0.0).max(axis=0))


def propagate(program: Program, rounds: int = 200) -> Program:
    """The program on a box that still holds all its points. Raises `Infeasible`."""
    return program.boxed(*Propagator(program).run(program.lower, program.upper, rounds))


class Propagator:
    """Propagation on one program, for as many boxes as one likes."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._rows = _Sums(program.rows.matrix)
        self._guards = _Sums(program.rows.guard)

    def run(self, lower: Floats, upper: Floats, rounds: int = 200) -> Interval:
        lower, upper = self._settle(lower, upper, lower.copy(), upper.copy())
        with np.errstate(all="ignore"):
            for _ in range(rounds):
                low, high = lower.copy(), upper.copy()
                self._through_rows(low, high)
                low, high = self._settle(lower, upper, low, high)
                self._through_terms(low, high)
                low, high = self._settle(lower, upper, low, high)
                step = np.where(np.isfinite(upper - lower), 1e-3 * (upper - lower), 0.0) + 1e-9
                moved = ((low > lower + step) | (high < upper - step)).any()
                lower, upper = low, high
                if not moved:
                    break
        return lower, upper

    def _through_rows(self, lower: Floats, upper: Floats) -> None:
        rows = self._program.rows
        least, most = self._rows.load(lower, upper)
        doubt = margin(least, most)
        broken = (least > rows.upper + doubt) | (most < rows.lower - doubt)
        holds = self._guards.load(lower, upper)[1] + rows.guard_offset < 0.5
        if (broken & holds).any():
            raise Infeasible
        self._rows.narrow(holds & (most > rows.upper), rows.upper, 1.0, lower, upper)
        self._rows.narrow(holds & (least < rows.lower), rows.lower, -1.0, lower, upper)
        if broken.any():
            self._guards.narrow(broken, 1.0 - rows.guard_offset, -1.0, lower, upper)

    def _through_terms(self, lower: Floats, upper: Floats) -> None:
        for term in self._program.terms:
            intervals = term.intervals(lower, upper)
            padded = [
                (low - _rounding(low, one.offset), high + _rounding(high, one.offset))
                for one, (low, high) in zip(term.operands, intervals, strict=True)
            ]
            implied = term.narrow([_blurred(term, padded[0]), *padded[1:]])
            # Only the result decides: a root blows rounding errors up near 0.
            (least, most), (low, high) = implied[0], intervals[0]
            doubt = margin(low, high, term.operands[0].offset)
            if ((least > high + doubt) | (most < low - doubt)).any():
                raise Infeasible
            for one, (start, end), (low, high) in zip(
                term.operands, implied, intervals, strict=True
            ):
                one.restrict((np.minimum(start, high), np.maximum(end, low)), lower, upper)

    def _settle(self, lower: Floats, upper: Floats, low: Floats, high: Floats) -> Interval:
        """Round the binaries, and treat bounds that cross by a hair as meeting."""
        binary = self._program.binary
        low[binary], high[binary] = np.ceil(low[binary] - 1e-6), np.floor(high[binary] + 1e-6)
        crossed = np.flatnonzero(low > high)
        if len(crossed):
            start, end = low[crossed], high[crossed]
            if (start > end + 10 * margin(start, end)).any():
                raise Infeasible
            middle = np.clip((start + end) / 2, lower[crossed], upper[crossed])
            low[crossed] = high[crossed] = middle
        return low, high


def _blurred(term: Term, result: Interval) -> Interval:
    """The result's range, as far as it can be trusted to narrow the inputs.

    A constant is only known to FIXED_WIDTH. A faint drop along a pipe is the difference of two
    large numbers, and a widening of their limits by a hair would outweigh it.
    """
    blur = FIXED_WIDTH * term.operands[0].is_constant
    if isinstance(term, SignedSquare):
        size = np.maximum(-result[0], result[1])
        blur = np.where((size > 0) & (size < FAINT_DROP), FAINT_DROP / 10, blur)
    return result[0] - blur, result[1] + blur


def _rounding(value: Floats, offset: Floats) -> Floats:
    return _ROUNDING * (np.abs(value) + np.abs(offset))


class _Sums:
    """The rows of a matrix, and what a limit on each sum implies for its summands."""

    def __init__(self, matrix: sp.csr_array) -> None:
        self._count = matrix.shape[0]
        self._row, self._column, self._factor = entry_rows(matrix), matrix.indices, matrix.data
        # Dividing by a tiny coefficient would magnify the doubt about the other summands.
        self._doubt = 10 * FIXED_WIDTH * (np.abs(matrix.data) < 1e-3)
        self._ends: dict[float, tuple[np.ndarray, ...]] = {}

    def load(self, lower: Floats, upper: Floats) -> Interval:
        """Take a box, and return each sum's range on it."""
        at_lower, at_upper = self._factor * lower[self._column], self._factor * upper[self._column]
        least = self._add_up(1.0, np.minimum(at_lower, at_upper))
        return least, -self._add_up(-1.0, -np.maximum(at_lower, at_upper))

    def _add_up(self, sign: float, parts: Floats) -> Floats:
        infinite = np.isinf(parts)
        parts[infinite] = 0.0
        total = np.bincount(self._row, parts, self._count)
        size = np.bincount(self._row, np.abs(parts), self._count)
        infinities = np.bincount(self._row[infinite], None, self._count)
        self._ends[sign] = parts, infinite, total, size, infinities
        return np.where(infinities > 0, -np.inf, total)

    def narrow(self, rows: Flags, limit: Floats, sign: float, lower: Floats, upper: Floats) -> None:
        """Apply sign · sum ≤ sign · limit for the flagged rows, in place."""
        parts, infinite, total, size, infinities = self._ends[sign]
        entries = np.flatnonzero(rows[self._row])
        entries = entries[infinities[self._row[entries]] == infinite[entries]]
        row, column = self._row[entries], self._column[entries]
        # A row that is broken by less than a proof needs leaves its summands no room, not less.
        room = sign * limit[row] - total[row]
        room = np.where(infinite[entries], room, np.maximum(room, 0.0))
        room += parts[entries] + _ROUNDING * (size[row] + np.abs(limit[row]))
        room += self._doubt[entries] * (1 + 0.01 * size[row])
        factor = sign * self._factor[entries]
        bound, caps = room / factor, factor > 0
        np.minimum.at(upper, column[caps], bound[caps])
        np.maximum.at(lower, column[~caps], bound[~caps])
