"""Program → SCIP's CIP text. It is the only way to reach SCIP's own operator for x|x|."""

from collections.abc import Iterator

import numpy as np

from gascvx.modeling.affine import Affine
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.modeling.terms import Term

# SCIP 10 inverts a power with no tolerance. If rows fix its input, and its result is at a bound, a
# rounding error makes an equation "infeasible". A band far inside the tolerance prevents that.
_BAND = 2e-8


def cip_text(program: Program) -> str:
    """The exact problem, with column k named `xk`."""
    head = [
        "STATISTICS",
        "  Problem name     : gascvx",
        "OBJECTIVE",
        "  Sense            : minimize",
    ]
    head.append(f"  Offset           : {float(program.constant)!r}")
    rows = program.rows[~program.rows.implied].unguarded(program.lower, program.upper)
    body = ["VARIABLES", *_variables(program), "CONSTRAINTS", *_linear(rows), *_nonlinear(program)]
    return "\n".join([*head, *body, "END", ""])


def _variables(program: Program) -> Iterator[str]:
    columns = program.binary, program.cost, program.lower, program.upper
    for k, (binary, cost, low, high) in enumerate(zip(*(c.tolist() for c in columns), strict=True)):
        kind = "binary" if binary else "continuous"
        yield f"  [{kind}] <x{k}>: obj={cost!r}, original bounds=[{low:+.17g},{high:+.17g}]"


def _linear(rows: Rows) -> Iterator[str]:
    matrix = rows.matrix
    entries = zip(matrix.data.tolist(), matrix.indices.tolist(), strict=True)
    summands = [f"{factor:+.17g}<x{column}>" for factor, column in entries]
    starts = matrix.indptr.tolist()
    for k, (low, high) in enumerate(zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)):
        total = " ".join(summands[starts[k] : starts[k + 1]]) or "0"
        if low == high:
            yield f"  [linear] <r{k}>: {total} == {high!r};"
        elif low > -np.inf and high < np.inf:
            yield f"  [linear] <r{k}>: {low!r} <= {total} <= {high!r};"
        elif high < np.inf:
            yield f"  [linear] <r{k}>: {total} <= {high!r};"
        elif low > -np.inf:
            yield f"  [linear] <r{k}>: {total} >= {low!r};"


def _nonlinear(program: Program) -> Iterator[str]:
    for kind, term in enumerate(program.terms):
        if not term.is_equation:
            yield from (
                f"  [nonlinear] <n{kind}_{k}>: {row};" for k, row in enumerate(_cones(term))
            )
            continue
        result, unit = term.operands[0], term.unit
        left = _operand(Affine(result.column, result.scale / unit, result.offset / unit))
        inputs = zip(*map(_operand, term.operands[1:]), strict=True)
        entries = zip(left, inputs, term.parameter.tolist(), (1 / unit).tolist(), strict=True)
        for k, (value, given, parameter, weight) in enumerate(entries):
            residual = f"{value}-{weight!r}*({term.text(parameter, given)})"
            yield f"  [nonlinear] <n{kind}_{k}>: {-_BAND} <= {residual} <= {_BAND};"


def _cones(cones: Term) -> Iterator[str]:
    """Each in a form that SCIP knows to be convex."""
    texts = zip(*map(_operand, cones.operands), strict=True)
    numbers = cones.parameter.tolist(), (1 / cones.unit).tolist()
    for (z, x, y), exponent, weight in zip(texts, *numbers, strict=True):
        if exponent == 0.5:
            yield f"{weight**2!r}*(({z})^2-({x})*({y})) <= 0"
        else:
            mean = cones.text(exponent, (x, y))
            yield from (f"{weight!r}*({sign}*({z})-{mean}) <= 0" for sign in (1, -1))


def _operand(operand: Affine) -> list[str]:
    entries = operand.column.tolist(), operand.scale.tolist(), operand.offset.tolist()
    return [
        f"{scale!r}*<x{column}>{offset:+.17g}" if column >= 0 else repr(offset)
        for column, scale, offset in zip(*entries, strict=True)
    ]
