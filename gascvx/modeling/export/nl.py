"""The exact MINLP in AMPL's NL format, which Ipopt, Bonmin, Couenne, SCIP and BARON read.

The format is described in David Gay's "Writing .nl Files". It wants the nonlinear rows first, and
the columns in the order: nonlinear, nonlinear binary, linear, linear binary.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Floats, Integers
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.modeling.safeguard import safe_rows
from gascvx.modeling.terms import Term

_PLUS, _TIMES, _POWER, _ABS = "o0", "o2", "o5", "o15"


@dataclass(frozen=True)
class _Formulas:
    """An expression for each entry of a term, in prefix notation. Also the terms' `algebra`."""

    texts: list[str]

    @classmethod
    def of(cls, operand: Affine) -> "_Formulas":
        entries = operand.column.tolist(), operand.scale.tolist(), operand.offset.tolist()
        return cls([_affine(*entry) for entry in zip(*entries, strict=True)])

    def __mul__(self, other: "_Formulas | Floats") -> "_Formulas":
        return self._joined(_TIMES, other)

    def power(self, exponent: Floats) -> "_Formulas":
        return self._joined(_POWER, exponent)

    def fabs(self) -> "_Formulas":
        return _Formulas([f"{_ABS}\n{text}" for text in self.texts])

    def _joined(self, operator: str, other: "_Formulas | Floats") -> "_Formulas":
        right = other.texts if isinstance(other, _Formulas) else [f"n{x!r}" for x in other.tolist()]
        return _Formulas([f"{operator}\n{a}\n{b}" for a, b in zip(self.texts, right, strict=True)])


def _affine(column: int, scale: float, offset: float) -> str:
    if column < 0:
        return f"n{offset!r}"
    text = f"v{column}" if scale == 1 else f"{_TIMES}\nn{scale!r}\nv{column}"
    return f"{_PLUS}\n{text}\nn{offset!r}" if offset else text


def nl_text(program: Program) -> str:
    program, nonlinear = _in_nl_order(program)
    linear = safe_rows(program.rows[~program.rows.implied].unguarded(*program.box), program.box)
    curved = [part for term in program.terms for part in _term_rows(term, program.width)]
    rows = Rows.stack([*(part for part, _ in curved), linear])
    formulas = [text for _, texts in curved for text in texts]
    objective = np.flatnonzero(program.cost)
    lines = [
        *_header(program, rows, len(formulas), nonlinear),
        *(f"C{k}\n{text}" for k, text in enumerate(formulas + ["n0"] * len(linear))),
        f"O0 0\nn{float(program.constant)!r}",
        *_pairs("x", np.arange(program.width), _start(program)),
        *_ranges("r", rows.lower, rows.upper),
        *_ranges("b", *program.box),
        *_jacobian(rows.matrix),
        *_pairs("G0 ", objective, program.cost[objective]),
    ]
    return "\n".join([*lines, ""])


def _in_nl_order(program: Program) -> tuple[Program, int]:
    """The program with its columns sorted, and how many of them are nonlinear."""
    is_linear = np.ones(program.width, dtype=bool)
    is_linear[program.nonlinear_inputs()] = False
    order = np.lexsort([program.binary, is_linear])
    return program.through(Affine.of_columns(np.argsort(order)), order), int((~is_linear).sum())


def _start(program: Program) -> Floats:
    """Inside the bounds, since a root has no derivative at 0."""
    inwards = 1.0 * np.isfinite(program.lower) - np.isfinite(program.upper)
    return program.middle + inwards


def _term_rows(term: Term, width: int) -> Iterator[tuple[Rows, list[str]]]:
    """±result − g(inputs), as a linear part and formulas. The inputs are listed with a 0."""
    result, *inputs = term.operands
    formulas = term.evaluate([_Formulas.of(one) for one in inputs], _Formulas) * (-1 / term.unit)
    row = np.tile(np.arange(len(term)), len(term.operands))
    column = np.concatenate([operand.column for operand in term.operands])
    for sign in (1.0,) if term.is_equation else (1.0, -1.0):
        own = result.over(sign * term.unit)
        data = np.pad(own.scale, (0, len(row) - len(term)))
        entries = data[column >= 0], (row[column >= 0], column[column >= 0])
        matrix = sp.csr_array(entries, shape=(len(term), width))
        rows = Rows.plain(matrix.copy(), -own.offset if term.is_equation else -np.inf, -own.offset)
        yield replace(rows, matrix=matrix), formulas.texts


def _header(program: Program, rows: Rows, curved: int, nonlinear: int) -> list[str]:
    equations = int((rows.lower == rows.upper).sum())
    ranges = int((np.isfinite(rows.lower) & np.isfinite(rows.upper)).sum()) - equations
    binaries = program.binary[nonlinear:].sum(), program.binary[:nonlinear].sum()
    return [
        "g3 1 1 0\t# gascvx",
        f" {program.width} {len(rows)} 1 {ranges} {equations}\t# sizes, ranges, equations",
        f" {curved} 0\t# nonlinear constraints, objectives",
        " 0 0\t# network constraints",
        f" {nonlinear} 0 0\t# nonlinear variables in constraints, objectives, both",
        " 0 0 0 1\t# network variables, functions, arithmetic, flags",
        f" {binaries[0]} 0 0 {binaries[1]} 0\t# binary, integer, and nonlinear discrete variables",
        f" {rows.matrix.nnz} {np.count_nonzero(program.cost)}\t# nonzeros in Jacobian, gradient",
        " 0 0\t# longest names",
        " 0 0 0 0 0\t# common expressions",
    ]


def _ranges(segment: str, lower: Floats, upper: Floats) -> Iterator[str]:
    if len(lower):
        yield segment
    for low, high in zip(lower.tolist(), upper.tolist(), strict=True):
        if low == high:
            yield f"4 {low!r}"
        elif low > -np.inf:
            yield f"0 {low!r} {high!r}" if high < np.inf else f"2 {low!r}"
        else:
            yield f"1 {high!r}" if high < np.inf else "3"


def _jacobian(matrix: sp.csr_array) -> Iterator[str]:
    matrix = matrix.sorted_indices()
    totals = np.cumsum(np.bincount(matrix.indices, minlength=matrix.shape[1]))[:-1]
    yield f"k{len(totals)}"
    yield from map(str, totals.tolist())
    for k, (start, end) in enumerate(pairwise(matrix.indptr.tolist())):
        yield from _pairs(f"J{k} ", matrix.indices[start:end], matrix.data[start:end])


def _pairs(segment: str, columns: Integers, values: Floats) -> Iterator[str]:
    if len(columns):
        yield f"{segment}{len(columns)}"
        yield from (f"{k} {x!r}" for k, x in zip(columns.tolist(), values.tolist(), strict=True))
