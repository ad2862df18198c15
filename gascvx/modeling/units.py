"""A unit for each column, so that a solver's absolute tolerances suit the values that matter.

A column's bounds usually tell its size. Far from 1 they cannot be trusted: an upper bound of 1e12
may be an energy in joules, or only a generous limit on a small flow. There the rows decide.
"""

import numpy as np

from gascvx.modeling.affine import Flags, Floats, Interval
from gascvx.modeling.program import Program
from gascvx.modeling.sparse import entry_rows, row_maxima
from gascvx.modeling.terms import SignedSquare

_FAR = 2.0**6  # a unit leaves the usual range only to move by more than this factor
_WAVES = 12


def column_units(
    program: Program, natural: Floats, least: float, most: float, span: float
) -> Floats:
    """Powers of two. `natural` is the unit in which each column's bounds reach `span`.

    That unit is kept between `least` and `most`, unless the rows show that it is far off.
    """
    is_open = ~np.isfinite(natural)
    usual = np.where(is_open | program.binary, 1.0, np.clip(natural, least, most))
    large = ~program.binary & (is_open | (natural > _FAR * most))
    small = ~program.binary & (program.upper > program.lower) & (natural < least / _FAR)
    for term in program.terms:
        if isinstance(term, SignedSquare):  # its tiny result is a difference of large numbers
            result = term.operands[0]
            small[result.column[~result.is_constant]] = False
    unit = usual.copy()
    if large.any():
        needed = np.fmin(_needed_sizes(program, large) / span, natural)
        unit = np.where(large & (needed > _FAR * usual), needed, unit)
    if small.any() or is_open.any():
        smallest, largest = _matching_units(program, np.where(small, natural, unit))
        matching = np.where(small, np.maximum(smallest, natural), largest)
        shrinks = (small | (is_open & (unit == usual))) & (matching > 0)
        unit = np.where(shrinks & (matching < np.minimum(usual, least) / _FAR), matching, unit)
    return np.exp2(np.round(np.log2(unit)))


def _needed_sizes(program: Program, doubtful: Flags) -> Floats:
    """How far from 0 the cost, a term or a row can drive each of the doubtful columns."""
    low, high = (np.abs(np.where(np.isfinite(side), side, 0.0)) for side in program.box)
    size = np.where(program.cost > 0, low, np.where(program.cost < 0, high, 0.0))
    size = first = np.maximum(size, np.abs(np.clip(0.0, *program.box)))
    for _ in range(_WAVES):
        reach = np.where(doubtful, size, np.inf)
        driven = _driven(program, (np.clip(-reach, *program.box), np.clip(reach, *program.box)))
        grown = doubtful & (driven > 16 * size) & np.isfinite(driven)
        if not grown.any():
            return np.where(size > 0, size, np.maximum(low, high))
        size = np.where(grown, driven, size)
        first = np.where(first > 0, first, size)
    return first  # the columns drive each other in a circle, which says nothing of their size


def _driven(program: Program, box: Interval) -> Floats:
    """The size that each column may need, to make up for the others within the box."""
    rows, driven = program.rows, np.zeros(program.width + 1)
    row, column, factor = entry_rows(rows.matrix), rows.matrix.indices, rows.matrix.data
    ends = factor * np.array([box[0][column], box[1][column]])
    for sign, side in ((1.0, rows.upper), (-1.0, rows.lower)):
        parts = (sign * ends).max(axis=0)
        excess = (np.bincount(row, parts, len(rows)) - sign * side)[row] - parts
        room = np.where(sign * factor > 0, -program.lower[column], program.upper[column])
        np.maximum.at(driven, column, np.minimum(excess / np.abs(factor), room))
    for term in program.terms:
        with np.errstate(all="ignore"):
            start, end = term.narrow(term.intervals(*box))[0]
        np.fmax.at(driven, term.operands[0].column, np.fmax(np.abs(start), np.abs(end)) / term.unit)
    return driven[:-1]


def _matching_units(program: Program, unit: Floats) -> tuple[Floats, Floats]:
    """The least and largest unit in which a column weighs as much as the rest of a row."""
    matrix = program.rows.matrix
    row, column = entry_rows(matrix), matrix.indices
    weight = np.abs(matrix.data) * unit[column] * ~program.binary[column]  # a tiny M is rounding
    top = row_maxima(matrix, weight)
    leads = weight == top[row]
    rest = (
        np.bincount(row, weight * ~leads, len(top)) + (np.bincount(row, leads, len(top)) - 1) * top
    )
    others = np.where(leads, rest[row], top[row]) / np.abs(matrix.data)
    smallest, largest = np.full(program.width, np.inf), np.zeros(program.width)
    np.minimum.at(smallest, column[others > 0], others[others > 0])
    np.maximum.at(largest, column, others)
    return np.where(np.isinf(smallest), 0.0, smallest), largest
