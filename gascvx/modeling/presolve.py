"""Exact reduction of a program: fixed columns go, and columns tied by an equation become one.

On a gas network this contracts short pipes and open valves, folds dead ends and trees into the
node that they hang from, and gives pipes in series one flow. Every bound is carried over.
"""

from dataclasses import dataclass, replace

import numpy as np

from gascvx.modeling.affine import Affine, Floats, Integers
from gascvx.modeling.big_m import cut_big_m, trim_big_m
from gascvx.modeling.elimination import eliminate, is_fixed
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import LIMIT_MARGIN, Infeasible, propagate
from gascvx.modeling.simplification import simplify
from gascvx.modeling.units import column_units

_PASSES = 30
_SPAN, _UNITS = 64.0, (2.0**-8, 2.0**6)
_NONE = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Reduction:
    """A smaller program with the same points, and the map from its columns to the original's."""

    program: Program
    expansion: Affine

    @classmethod
    def identity(cls, program: Program) -> "Reduction":
        return cls(program, Affine.of_columns(np.arange(program.width)))

    def expand(self, point: Floats) -> Floats:
        return self.expansion.value(point)

    def project(self, point: Floats) -> Floats:
        """The reduced counterpart of an original point, moved into the box."""
        reduced = self.expansion.solve(point, self.program.width)
        return np.clip(reduced, self.program.lower, self.program.upper)

    def then(self, inner: "Reduction") -> "Reduction":
        return Reduction(inner.program, self.expansion.through(inner.expansion))


def presolve(
    program: Program, *, tighten: bool = True, read_elsewhere: Integers = _NONE
) -> Reduction:
    """Reduce until nothing changes; `tighten` propagates bounds too.

    Raises `Infeasible` only if the program stays so with its limits a hair wider. If it does not,
    that wider program is the one reduced. `read_elsewhere` names columns that cones read.
    """
    try:
        return _reduce(cut_big_m(program, read_elsewhere), tighten)
    except Infeasible:
        return _reduce(cut_big_m(program, read_elsewhere).widened(LIMIT_MARGIN), tighten)


def _reduce(program: Program, tighten: bool) -> Reduction:
    reduction = _magnified(program)
    for passes in range(_PASSES):
        before = reduction.program
        reduction = reduction.then(Reduction(*eliminate(simplify(before))))
        after = reduction.program
        # Structure first, while it goes fast: propagation is much cheaper on what is left.
        if tighten and (after.width > 0.8 * before.width or passes > 3):
            after = propagate(after)
            reduction = replace(reduction, program=after)
        same = after.width == before.width and len(after.rows) == len(before.rows)
        if same and not is_fixed(after).any():
            break
    program = reduction.program if tighten else _bounded(reduction.program)
    return replace(reduction, program=simplify(trim_big_m(program)))


def _bounded(program: Program) -> Program:
    """Bounds for the columns that have none, or none that tells their size. The others stay.

    Big-M rows need the first kind, and scaling the second.
    """
    implied = propagate(program, rounds=12)
    sizes = np.abs(implied.box).max(axis=0)
    generous = np.where(sizes > 0, 2.0**10 * sizes, np.inf)
    lower, upper = (
        np.where(np.isinf(own) | (np.abs(own) > generous), tight, own)
        for own, tight in zip(program.box, implied.box, strict=True)
    )
    return program.boxed(lower, upper)


def rescale(program: Program) -> Reduction:
    """Columns in units that suit a solver's absolute tolerances: ranges of about 64."""
    return _in_units(program, _units(program))


def _magnified(program: Program) -> Reduction:
    """Smaller units at once for columns so small that presolve would take them for rounding."""
    rows, sizes = program.rows, np.abs(program.box).max(axis=0)
    is_lopsided = np.abs(rows.matrix.data) < 1e-7 * np.repeat(rows.largest, rows.lengths)
    if not is_lopsided.any() and not ((sizes > 0) & (sizes < 1e-7)).any():
        return Reduction.identity(program)
    unit = _units(propagate(replace(program, rows=rows.in_own_units()), rounds=30))
    return _in_units(program, np.where(unit < _UNITS[0], unit, 1.0))


def _units(program: Program) -> Floats:
    with np.errstate(invalid="ignore"):
        size = np.maximum(np.abs(program.lower), np.abs(program.upper))
        natural = np.maximum((program.upper - program.lower) / _SPAN, size / 1024)
    return column_units(program, natural, *_UNITS, _SPAN)


def _in_units(program: Program, unit: Floats) -> Reduction:
    columns = np.arange(program.width)
    expansion = Affine(columns, unit, np.zeros(program.width))
    scaled = program.through(expansion, columns)
    return Reduction(replace(scaled, rows=scaled.rows.normalised()), expansion)
