"""Model → ConicProgram: each set writes a relaxation in cvxpy, and cvxpy makes matrices of all."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.constraints import SOC, NonNeg, PowCone3D, Zero
from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import CLARABEL

from gascvx.errors import InputError
from gascvx.modeling.affine import Flags, Integers, Interval
from gascvx.modeling.conic.assembly import assemble
from gascvx.modeling.conic.program import ConicProgram
from gascvx.modeling.conic.reduction import reduce
from gascvx.modeling.convex import Expansion
from gascvx.modeling.lowering import Lowered, lower_model
from gascvx.modeling.matrices import problem_data
from gascvx.modeling.model import Membership, Model
from gascvx.sets.base import contradiction
from gascvx.sets.graph import Graph

Bounds = Callable[[cp.Expression], Interval]


def compile_conic(
    model: Model, forms: Mapping[type, str], bounds: Bounds | None = None, integer: bool = True
) -> ConicProgram:
    """The model's convex relaxation, presolved and scaled.

    `forms` names the relaxation of each class of set; other sets use their default. `bounds` gives
    valid ranges of the declared variables and of the sets' arguments. With `integer` off, every
    binary may take any value in [0, 1].
    """
    objective, constraints = _convex_part(model)
    graphs = [isinstance(membership.set, Graph) for membership in model.memberships]
    # A product or a power may have no box of its own. It then takes the variables' bounds.
    lowered = lower_model(model) if any(graphs) and not bounds else None
    if lowered and lowered.refuted:
        constraints += contradiction()
    else:
        given = partial(_given_interval, lowered) if lowered else bounds
        for membership, is_graph in zip(model.memberships, graphs, strict=True):
            constraints += _relaxation(membership, forms, given if is_graph else bounds, integer)
    data, constant = _canonicalise(objective, constraints)
    if not np.isfinite(np.concatenate([data["A"].data, data["b"], data["c"], [constant]])).all():
        lower_model(model)  # it names the constraint, unless that is only an open side
    columns, width = _columns(model, data)
    lower, upper = np.full(width, -np.inf), np.full(width, np.inf)
    binary = _binaries(data, width)
    lower[binary], upper[binary] = 0.0, 1.0
    for entry in model.declared:
        place = columns[entry.variable.id]
        low, high = bounds(entry.variable) if bounds else (entry.lower, entry.upper)
        lower[place], upper[place] = np.maximum(low, entry.lower), np.minimum(high, entry.upper)
        binary[place] = entry.binary

    matrix = sp.csr_array(-data["A"])
    matrix.resize((matrix.shape[0], width))
    cost = np.pad(data["c"], (0, width - len(data["c"])))
    box = lower, upper, binary & integer
    return reduce(assemble(matrix, data["b"], data["dims"], box, (cost, constant), columns))


def _convex_part(model: Model) -> tuple[cp.Expression, list[cp.Constraint]]:
    """What is to be minimised, and the constraints. No exponent in them is rounded."""
    expansion = Expansion()
    objective = model.sense * expansion.expression(model.objective)
    rows = [row for row in map(expansion.constraint, model.constraints) if row is not None]
    cones = [PowCone3D(x, y, z, exponent) for z, x, y, exponent in expansion.cones]
    return objective, rows + expansion.rows + cones


def _given_interval(lowered: Lowered, expression: cp.Expression) -> Interval:
    return lowered.interval(expression, lowered.program.lower, lowered.program.upper)


def _relaxation(
    membership: Membership, forms: Mapping[type, str], bounds: Bounds | None, integer: bool
) -> list[cp.Constraint]:
    shape, arguments = membership.set, membership.arguments
    if not arguments[0].size:
        return []
    named = [forms[kind] for kind in type(shape).__mro__ if kind in forms]
    if bounds:
        shape = shape.within(*map(bounds, arguments))
    choice = {"form": named[0]} if named else {}
    constraints = list(shape.relax(*arguments, integer=integer, **choice))
    for constraint in constraints:
        if not isinstance(constraint, cp.Constraint) or not constraint.is_dcp():
            raise InputError(
                f"the relaxation of {type(shape).__name__} must be a list of convex (DCP) "
                f"constraints, unlike {constraint}"
            )
    if _rounds_an_exponent(constraints):
        raise InputError(
            f"the relaxation of {type(shape).__name__} lets cvxpy round an exponent, which may cut "
            "off true points: use PowCone3D, or approx=False"
        )
    return constraints


def _rounds_an_exponent(constraints: list[cp.Constraint]) -> bool:
    pending: list[Any] = list(constraints)
    seen: set[int] = set()
    while pending:
        node = pending.pop()
        if getattr(node, "approx_error", 0.0) > 1e-12 or isinstance(node, cp.PowCone3DApprox):
            return True
        seen.add(id(node))
        pending += [part for part in node.args if id(part) not in seen]
    return False


class _Matrices(CLARABEL):
    """Not a solver: it only tells cvxpy which cones to lower a problem to."""

    MIP_CAPABLE = True
    SUPPORTED_CONSTRAINTS = MI_SUPPORTED_CONSTRAINTS = (Zero, NonNeg, SOC, PowCone3D)

    def name(self) -> str:
        return "GASCVX"

    def supports_quad_obj(self) -> bool:
        return False


def _canonicalise(
    objective: cp.Expression, constraints: list[cp.Constraint]
) -> tuple[dict[str, Any], float]:
    anchor = cp.Variable()  # cvxpy makes no matrices for a problem with no variable or no row
    filled = [constraint for constraint in constraints if constraint.size]
    try:
        data, inverse = problem_data(
            cp.Minimize(cp.sum(objective)), [*filled, anchor == 0], _Matrices()
        )
    except cp.error.SolverError as error:
        raise InputError(
            "a relaxation may use linear constraints, second-order cones and power cones only"
        ) from error
    return data, float(inverse[-1][cp.settings.OFFSET])


def _columns(model: Model, data: dict[str, Any]) -> tuple[dict[int, Integers], int]:
    """Where each declared variable stands. Those that nothing mentions go after cvxpy's own."""
    starts, width, columns = data["param_prob"].var_id_to_col, len(data["c"]), {}
    for variable in (entry.variable for entry in model.declared):
        start = starts.get(variable.id, width)
        width = max(width, start + variable.size)
        columns[variable.id] = (start + np.arange(variable.size)).reshape(variable.shape, order="F")
    return columns, width


def _binaries(data: dict[str, Any], width: int) -> Flags:
    stacked = data["param_prob"].x
    if len(stacked.integer_idx):
        raise InputError("a relaxation may use boolean variables, but not general integers")
    binary = np.zeros(width, dtype=bool)
    binary[np.array(stacked.boolean_idx, dtype=int).ravel()] = True
    return binary
