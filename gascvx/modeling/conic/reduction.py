"""Presolve and scaling. Neither uses the cost, so every point of the program is kept."""

from dataclasses import replace

import numpy as np

from gascvx.modeling.affine import Affine, Floats, Interval
from gascvx.modeling.conic.cones import Cones
from gascvx.modeling.conic.program import ConicProgram
from gascvx.modeling.presolve import presolve
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.units import column_units

_PASSES = 4
_CAP = 2.0**10  # or a generous bound would shrink the values that matter to below the tolerances


def reduce(program: ConicProgram) -> ConicProgram:
    """A smaller, scaled program with the same points, or the same one marked as refuted."""
    reduced = program
    try:
        for _ in range(_PASSES):
            in_cones = np.concatenate([operand.column for operand in reduced.cones.operands])
            step = presolve(reduced.linear, read_elsewhere=in_cones)
            before = reduced.through(step.program, step.expansion)
            reduced = _narrow(before)
            if _is_settled(before, reduced):
                break
    except Infeasible:
        return replace(program, refuted=True)
    return _scale(reduced)


def _is_settled(before: ConicProgram, after: ConicProgram) -> bool:
    """Whether the cones neither fixed a column nor gave one its first bound."""
    old, new = (one.linear.upper - one.linear.lower for one in (before, after))
    return not (((new == 0) & (old > 0)) | (np.isfinite(new) & np.isinf(old))).any()


def _narrow(program: ConicProgram) -> ConicProgram:
    """Bound each z by its cone, and drop the cones that the bounds then imply."""
    cones, lower, upper = program.cones, program.linear.lower.copy(), program.linear.upper.copy()
    (x_low, x_high), (y_low, y_high), (low, high) = (
        operand.interval(lower, upper) for operand in cones.operands
    )
    reach = cones.mean(_padded(x_high), _padded(y_high))
    # A z that is out of reach keeps its nearest value, and the cone stays for a solver to refute.
    low, high = np.clip(-reach, low, high), np.clip(reach, low, high)
    cones.z.restrict((low, high), lower, upper)
    implied = np.maximum(-low, high) <= cones.mean(_padded(x_low), _padded(y_low)) + 1e-9
    linear = program.linear.boxed(np.minimum(lower, upper), np.maximum(lower, upper))
    return replace(program, linear=linear, cones=cones[~implied])


def _padded(bound: Floats) -> Floats:
    """Presolve fixes a column with a range of 1e-9 at its middle, and a root magnifies that."""
    return np.where(bound < 1e-12, 0.0, bound + np.minimum(bound, 1e-9))


def _scale(program: ConicProgram) -> ConicProgram:
    """Columns, rows and each cone's x and y at a size of about 1."""
    linear = program.linear
    size = np.maximum(np.abs(linear.lower), np.abs(linear.upper))
    unit = column_units(linear, size, 1 / _CAP, _CAP, 1.0)
    columns = np.arange(linear.width)
    inner = Affine(columns, unit, np.zeros(linear.width))
    linear = linear.through(inner, columns)
    program = program.through(replace(linear, rows=linear.rows.normalised()), inner)

    cones = program.cones
    x, y = (_unit(one, linear.box) for one in (cones.x, cones.y))
    operands = cones.x.over(x), cones.y.over(y), cones.z.over(cones.mean(x, y))
    return replace(program, cones=Cones(*operands, cones.exponent))


def _unit(operand: Affine, box: Interval) -> Floats:
    size = operand.interval(*box)[1]
    usual = np.where(np.isfinite(size), np.clip(size, 1 / _CAP, _CAP), 1.0)
    own = np.maximum(np.abs(operand.scale), np.abs(operand.offset))
    return np.exp2(np.round(np.log2(np.where(own > 64 * _CAP, own, usual))))
