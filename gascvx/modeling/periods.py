"""A program split by period. Rows and terms that span periods are left out, so each part relaxes it."""

from dataclasses import dataclass, replace
from hashlib import blake2b

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Flags, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.rows import entry_rows

_NONE, _SEVERAL = -2, -1


@dataclass(frozen=True, eq=False)
class Block:
    """One period's program, with every period that has the very same one."""

    program: Program
    columns: Integers  # (periods, width): where each period's copy stands in the whole


@dataclass(frozen=True, eq=False)
class Split:
    blocks: list[Block]
    linking_rows: Flags


def split_by_period(program: Program) -> Split:
    rows = program.rows
    pattern = sp.csr_array(abs(rows.matrix) + abs(rows.guard))
    row_period = _common(program.period, entry_rows(pattern), pattern.indices, len(rows))
    inside = np.zeros(program.width + 1, dtype=bool)
    inside[pattern[np.flatnonzero(row_period >= 0)].indices] = True
    term_periods = []
    for term in program.terms:
        columns = np.array([operand.column for operand in term.operands])
        entry = np.broadcast_to(np.arange(len(term)), columns.shape)
        period = _common(program.period, entry[columns >= 0], columns[columns >= 0], len(term))
        inside[columns[:, period >= 0]] = True
        term_periods.append(period)

    alike: dict[bytes, tuple[Program, list[Integers]]] = {}
    for period in np.unique(program.period[inside[:-1]]):
        columns = np.flatnonzero(inside[:-1] & (program.period == period))
        terms = (t[of == period] for t, of in zip(program.terms, term_periods, strict=True))
        part = replace(program, rows=rows[row_period == period], terms=tuple(filter(len, terms)))
        part = _on_columns(part, columns)
        alike.setdefault(_fingerprint(part), (part, []))[1].append(columns)
    blocks = [Block(part, np.array(copies)) for part, copies in alike.values()]
    return Split(blocks, row_period < 0)


def _common(period: Integers, owner: Integers, column: Integers, count: int) -> Integers:
    """For each owner, the period that all its columns share; negative if there is none."""
    first, last = np.full(count, np.iinfo(np.int64).max), np.full(count, _NONE)
    np.minimum.at(first, owner, period[column])
    np.maximum.at(last, owner, period[column])
    return np.where(first == last, last, _SEVERAL)


def _on_columns(program: Program, columns: Integers) -> Program:
    """The program, whose rows and terms use no other columns, on these alone."""
    position = np.full(program.width, -1)
    position[columns] = np.arange(len(columns))
    rows = program.rows
    return Program(
        program.lower[columns],
        program.upper[columns],
        program.binary[columns],
        np.zeros(len(columns), dtype=np.int64),
        program.cost[columns],
        0.0,
        replace(rows, matrix=rows.matrix[:, columns], guard=rows.guard[:, columns]),
        tuple(
            replace(
                term,
                operands=tuple(
                    Affine(np.where(one.column < 0, -1, position[one.column]), one.scale, one.offset)
                    for one in term.operands
                ),
            )
            for term in program.terms
        ),
    )


def _fingerprint(program: Program) -> bytes:
    """Equal for programs with the same points; the cost is left out."""
    rows = program.rows
    arrays = [program.lower, program.upper, program.binary, rows.lower, rows.upper]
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
