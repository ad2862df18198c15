"""The one verifier of a point: in the user's own units, and with the binaries rounded.

Linear constraints and the equations of sets are read from the lowered program, which is not yet
scaled. Convex constraints, products and powers are worked out from their formulas.
"""

from collections.abc import Collection, Iterator

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.atoms.affine.add_expr import AddExpression
from cvxpy.atoms.affine.unary_operators import NegExpression
from cvxpy.constraints import SOC, Equality, NonNeg, PowCone3D, PowConeND, Zero

from gascvx.modeling.affine import Flags, Floats
from gascvx.modeling.evaluation import TOLERANCE, evaluate
from gascvx.modeling.lowering import Lowered
from gascvx.modeling.model import Membership, Model
from gascvx.modeling.origins import Source, named, sources
from gascvx.modeling.rows import entry_rows
from gascvx.sets.graph import Graph

__all__ = ["TOLERANCE", "evaluate", "faults", "settled"]

Values = dict[int, Floats]


def settled(model: Model, lowered: Lowered, point: Floats) -> Floats:
    """The point as a user should get it: in its bounds, with whole binaries and exact products."""
    program = lowered.program
    point = np.clip(point, program.lower, program.upper)
    point = np.where(program.binary, np.round(point), point) + 0.0
    for membership in model.memberships:
        if membership.defines and isinstance(membership.set, Graph):
            *inputs, _ = _arguments(lowered, membership, point)
            results = lowered.arguments[id(membership.arguments[-1])][0].indices
            with np.errstate(all="ignore"):
                point[results] = np.ravel(membership.set.formula(*inputs), order="F")
    return point


def faults(model: Model, lowered: Lowered, point: Floats, skip: Collection[int] = ()) -> list[str]:
    """What a point of `lowered.program` breaks: one line for each variable, constraint or set.

    `skip` holds the `id()` of the variables, constraints and memberships checked elsewhere.
    """
    if not np.isfinite(point).all():
        return ["the point has entries that are not finite"]
    point = np.where(lowered.program.binary, np.round(point), point)
    given, domains = sources(model), lowered.origins.domains
    values, found = lowered.values(point), []
    by_rows = np.array([id(source) not in skip for source in given] + [False])
    with np.errstate(all="ignore"):
        for place in np.flatnonzero(by_rows):
            source = given[place]
            if isinstance(source, Membership) and isinstance(source.set, Graph):
                by_rows[place] = False
                if not source.set.contains(*_arguments(lowered, source, point)).all():
                    found.append(f"{named(source)} does not hold the point")
            elif place in domains and not isinstance(source, Membership):
                by_rows[place] = False
                found += _by_formula(source, domains[int(place)], values)
        return [
            *_bounds(model, lowered, point, skip, by_rows),
            *found,
            *_rows(model, lowered, point, by_rows),
            *_terms(model, lowered, point, by_rows),
        ]


def _is_broken(miss: Floats, size: Floats) -> Flags:
    return ~(miss <= TOLERANCE * np.maximum(1.0, size)) | (miss == np.inf)


def _arguments(lowered: Lowered, membership: Membership, point: Floats) -> Iterator[Floats]:
    for argument in membership.arguments:
        matrix, offset = lowered.arguments[id(argument)]
        yield (matrix @ point + offset).reshape(argument.shape, order="F")


def _bounds(
    model: Model, lowered: Lowered, point: Floats, skip: Collection[int], checked: Flags
) -> Iterator[str]:
    program, owner = lowered.program, lowered.origins.of_column
    broken = _is_broken(np.maximum(program.lower - point, point - program.upper), np.abs(point))
    if not broken.any():
        return
    for entry in model.declared:  # the program may have tighter bounds, from propagation
        value = point[lowered.columns[entry.variable.id]]
        miss = np.maximum(entry.lower - value, value - entry.upper)
        is_skipped = id(entry) in skip or id(entry.variable) in skip
        if _is_broken(miss, np.abs(value)).any() and not is_skipped:
            yield f"{entry.variable.name()} is outside its bounds by {miss.max():.3g}"
    for place in np.unique(owner[broken & checked[owner]]):
        yield f"{named(sources(model)[place])} has a variable outside its bounds"


def _rows(model: Model, lowered: Lowered, point: Floats, checked: Flags) -> Iterator[str]:
    rows, origins = lowered.program.rows, lowered.origins
    miss = rows.violation(point)
    suspects = np.flatnonzero(checked[origins.of_row] & ~rows.implied & ~(miss <= TOLERANCE))
    if not len(suspects):
        return
    sides = np.abs([rows.lower[suspects], rows.upper[suspects]])
    size = np.maximum(_largest(rows.matrix[suspects], point), sides.min(axis=0))
    broken = suspects[_is_broken(miss[suspects], size)]
    for row in broken[np.unique(origins.of_row[broken], return_index=True)[1]]:
        yield f"{origins.row_name(model, row)} is broken by {miss[row]:.3g}"


def _largest(matrix: sp.csr_array, point: Floats) -> Floats:
    size = np.zeros(matrix.shape[0])
    np.maximum.at(size, entry_rows(matrix), np.abs(matrix.data * point[matrix.indices]))
    return size


def _terms(model: Model, lowered: Lowered, point: Floats, checked: Flags) -> Iterator[str]:
    origins = lowered.origins
    for term, source in zip(lowered.program.terms, origins.of_term, strict=True):
        miss = np.abs(term.residual(point))
        broken = checked[source] & _is_broken(miss, np.abs(term.operands[0].value(point)))
        for one in np.unique(source[broken]):
            worst = miss[broken & (source == one)].max()
            yield f"{named(sources(model)[one])} is broken by {worst:.3g}"


def _by_formula(source: Source, domain: list[cp.Expression], values: Values) -> Iterator[str]:
    if not all((evaluate(one, values) >= -TOLERANCE).all() for one in domain):
        yield f"{named(source)} has an atom outside its domain"
    elif isinstance(source, cp.Constraint):
        miss, size = _miss(source, values)
        if (broken := _is_broken(miss, size)).any():
            yield f"{named(source)} is broken by {miss[broken].max():.3g}"
    elif not np.isfinite(evaluate(source, values)).all():
        yield "the objective has no finite value"


def _miss(constraint: cp.Constraint, values: Values) -> tuple[Floats, Floats]:
    """By how much each entry is broken, and its largest term."""
    if not isinstance(constraint, SOC | PowCone3D | PowConeND):
        value = evaluate(constraint.expr, values)
        miss = np.abs(value) if isinstance(constraint, Equality | Zero) else value
        size = _largest_summand(constraint.expr, values)
        return (-miss if isinstance(constraint, NonNeg) else miss), size
    parts = [evaluate(part, values) for part in constraint.args]
    if isinstance(constraint, SOC):
        axis = constraint.axis if parts[1].ndim == 2 else None
        return np.linalg.norm(parts[1], axis=axis) - parts[0], np.abs(parts[0])
    if isinstance(constraint, PowCone3D):
        share = np.reshape(constraint.alpha.value, parts[0].shape)
        bases, weights, axis = np.array(parts[:2]), np.array([share, 1 - share]), 0
    else:
        bases, weights, axis = parts[0], constraint.alpha.value, constraint.axis
    mean, size = (np.maximum(bases, 0.0) ** weights).prod(axis=axis), np.abs(parts[-1])
    return np.maximum(size - mean, -bases.min(axis=axis)), size


def _largest_summand(expression: cp.Expression, values: Values) -> Floats:
    if not isinstance(expression, AddExpression | NegExpression):
        return np.abs(evaluate(expression, values))
    sizes = [_largest_summand(part, values) for part in expression.args]
    return np.max(np.broadcast_arrays(*sizes), axis=0)
