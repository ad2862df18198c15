"""A program split by period. What spans periods is left out, so each part is a relaxation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import blake2b

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Flags, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows, entry_rows

_NONE, _SEVERAL = -2, -1


@dataclass(frozen=True, eq=False)
class Block:
    """One period's program, with every period that has the very same one."""

    program: Program
    columns: Integers  # (periods, width): where each period's copy stands in the whole


class Periods:
    """Which rows, terms and columns of a program belong to which period."""

    def __init__(self, program: Program) -> None:
        self._program = program
        rows = program.rows
        pattern = sp.csr_array(abs(rows.matrix) + abs(rows.guard))
        self._of_row = _common(program.period, entry_rows(pattern), pattern.indices, len(rows))
        self.linking_rows: Flags = self._of_row < 0
        inside = np.zeros(program.width + 1, dtype=bool)
        inside[pattern[np.flatnonzero(~self.linking_rows)].indices] = True
        self._of_term = []
        for term in program.terms:
            columns = np.array([operand.column for operand in term.operands])
            entry = np.broadcast_to(np.arange(len(term)), columns.shape)
            period = _common(program.period, entry[columns >= 0], columns[columns >= 0], len(term))
            inside[columns[:, period >= 0]] = True
            self._of_term.append(period)
        # A column that only linking rows use, such as a store's level, is in no part.
        self._of_column = np.where(inside[:-1], program.period, _SEVERAL)

    def part(self, periods: Sequence[int] | Integers) -> tuple[Program, Integers]:
        """The program of some periods, side by side, and its columns in the whole."""
        program = self._program
        columns = np.flatnonzero(np.isin(self._of_column, periods))
        pairs = zip(program.terms, self._of_term, strict=True)
        terms = tuple(filter(len, (term[np.isin(of, periods)] for term, of in pairs)))
        rows = program.rows[np.isin(self._of_row, periods)]
        part = on_columns(replace(program, rows=rows, terms=terms), columns)
        return replace(part, period=0 * part.period), columns

    def blocks(self) -> list[Block]:
        alike: dict[bytes, tuple[Program, list[Integers]]] = {}
        for period in np.unique(self._of_column[self._of_column >= 0]):
            part, columns = self.part([period])
            alike.setdefault(_fingerprint(part), (part, []))[1].append(columns)
        return [Block(part, np.array(copies)) for part, copies in alike.values()]

    def spanning(self, rows: Rows) -> Flags:
        """Which of some plain rows lie within no part."""
        matrix = rows.matrix
        return _common(self._of_column, entry_rows(matrix), matrix.indices, len(rows)) < 0

    def linked_columns(self) -> Flags:
        """The parts' columns that linking rows use too."""
        rows, used = self._program.rows[self.linking_rows], np.zeros(self._program.width, bool)
        used[rows.matrix.indices] = used[rows.guard.indices] = True
        return used & (self._of_column >= 0)


def _common(period: Integers, owner: Integers, column: Integers, count: int) -> Integers:
    """For each owner, the period that all its columns share; negative if there is none."""
    first, last = np.full(count, np.iinfo(np.int64).max), np.full(count, _NONE)
    np.minimum.at(first, owner, period[column])
    np.maximum.at(last, owner, period[column])
    return np.where(first == last, last, _SEVERAL)


def on_columns(program: Program, columns: Integers) -> Program:
    """The program, whose rows and terms use no other columns, on these alone."""
    position = np.full(program.width, -1)
    position[columns] = np.arange(len(columns))
    rows = program.rows
    return Program(
        program.lower[columns],
        program.upper[columns],
        program.binary[columns],
        program.period[columns],
        program.cost[columns],
        0.0,
        replace(rows, matrix=rows.matrix[:, columns], guard=rows.guard[:, columns]),
        tuple(
            replace(
                term,
                operands=tuple(
                    Affine(
                        np.where(one.column < 0, -1, position[one.column]), one.scale, one.offset
                    )
                    for one in term.operands
                ),
            )
            for term in program.terms
        ),
    )


def _fingerprint(program: Program) -> bytes:
    """Equal for programs with the same points; the cost is left out."""
    rows = program.rows
    arrays: list[np.ndarray] = [
        program.lower,
        program.upper,
        program.binary,
        rows.lower,
        rows.upper,
    ]
    for matrix in (rows.matrix, rows.guard):
        arrays += [matrix.indptr, matrix.indices, matrix.data]
    arrays.append(rows.guard_offset)
    for term in program.terms:
        arrays.append(term.parameter)
        arrays += [part for one in term.operands for part in (one.column, one.scale, one.offset)]
    digest = blake2b(repr([type(term) for term in program.terms]).encode())
    for array in arrays:
        digest.update(len(array).to_bytes(8) + (array + 0.0).tobytes())
    return digest.digest()
