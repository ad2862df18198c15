"""Model → Program: the sets write their equations, and cvxpy turns all algebra into matrices."""

from dataclasses import dataclass, replace
from typing import Any

import cvxpy as cp
import numpy as np

from gascvx.errors import InputError
from gascvx.modeling.affine import Floats, Integers, Interval
from gascvx.modeling.layout import Layout, Linear
from gascvx.modeling.model import Membership, Model
from gascvx.modeling.origins import Origins, named
from gascvx.modeling.powers import NegativePower
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible, propagate
from gascvx.modeling.rows import activity
from gascvx.modeling.wording import shown
from gascvx.modeling.writer import Writer
from gascvx.sets.graph import Graph
from gascvx.sets.power import Power


@dataclass(frozen=True, eq=False)
class Lowered:
    """A model's program, and where the model's variables and set arguments stand in it."""

    program: Program
    columns: dict[int, Integers]  # by variable id, in the variable's shape
    arguments: dict[int, Linear]  # by the expression's identity
    series: Integers  # (quantities, periods): the columns of each quantity that runs over time
    origins: Origins
    refuted: bool = False  # the search for finite bounds found that there is no point

    def values(self, point: Floats) -> dict[int, Floats]:
        return {variable: point[columns] for variable, columns in self.columns.items()}

    def completed(self, values: dict[int, Floats]) -> Floats:
        """A guess at a whole point from the model's variables; the sets' own sit mid-range."""
        point = self.program.middle
        for variable, columns in self.columns.items():
            point[columns] = values[variable]
        return point

    def interval(self, expression: cp.Expression, lower: Floats, upper: Floats) -> Interval:
        """The range of a variable or of a set's argument, for bounds on the program's columns."""
        if isinstance(expression, cp.Variable):
            columns = self.columns[expression.id]
            return lower[columns], upper[columns]
        matrix, offset = self.arguments[id(expression)]
        least, most = activity(matrix, lower, upper)
        shape = expression.shape
        return (least + offset).reshape(shape, order="F"), (most + offset).reshape(shape, order="F")


def lower(model: Model) -> Program:
    """The model's exact mixed-integer nonlinear program."""
    return lower_model(model).program


def lower_model(model: Model) -> Lowered:
    """Raises `InputError` for numbers that are not finite, and for a product with no bounds."""
    writer = Writer(model)
    written = writer.constraints
    expressions = [
        writer.objective,
        *writer.arguments.values(),
        *(one.constraint.expr for one in written),
        *(one.unless for one in written if one.unless is not None),
    ]
    layout = Layout(writer.scratch, expressions)
    rows, owner = layout.rows(written)
    of_row = np.array([one.source for one in written], int)[owner]
    implied = (of_row > len(model.constraints)) & (of_row <= len(model.constraints + model.implied))
    kinds = dict.fromkeys(one.kind for one in writer.terms)
    merged = [layout.term([one for one in writer.terms if one.kind is kind]) for kind in kinds]
    terms = tuple(term for term, _ in merged)
    if writer.helpers and model.periods > 1:
        ties = [rows[np.array([one.defines for one in written], bool)[owner]].matrix]
        ties += [sum(one.matrix(layout.width) for one in term.operands) for term in terms]
        layout.date(layout.flat(writer.helpers), ties)

    cost, constant = layout.linear(writer.objective)
    program = Program(
        layout.lower,
        layout.upper,
        layout.binary,
        layout.period,
        model.sense * cost.toarray().ravel(),
        model.sense * float(constant[0]),
        replace(rows, implied=implied),
        terms,
    )
    of_column = np.repeat(writer.owners, [one.variable.size for one in writer.scratch.declared])
    of_term = tuple(sources for _, sources in merged)
    origins = Origins(of_row, of_term, of_column.astype(int), writer.domains)
    _require_numbers(model, program, origins)
    columns = {entry.variable.id: layout.columns[entry.variable.id] for entry in model.declared}
    arguments = {key: layout.linear(one) for key, one in writer.arguments.items()}
    return _closed(model, Lowered(program, columns, arguments, layout.series, origins))


def _require_numbers(model: Model, program: Program, origins: Origins) -> None:
    """A side may be infinite, but only where that lifts the limit."""
    if not np.isfinite(np.append(program.cost, program.constant)).all():
        raise InputError("the objective cannot be used: it has a number that is not finite")
    rows = program.rows
    sound = (
        np.isfinite(abs(rows.matrix).sum(axis=1)) & (rows.lower < np.inf) & (rows.upper > -np.inf)
    )
    if not sound.all():
        name = origins.row_name(model, int(np.argmin(sound)))
        raise InputError(f"{name} cannot be used: it has a number that is not finite")


def _closed(model: Model, lowered: Lowered) -> Lowered:
    """With the bounds that products and powers need. Propagation fills in only the missing ones."""
    graphs = [one for one in model.memberships if isinstance(one.set, Graph)]
    if not graphs:
        return lowered
    program = lowered.program
    try:
        found = propagate(program)
    except Infeasible:
        return replace(lowered, refuted=True)
    for membership in graphs:
        _require_bounds(model, lowered, membership, found)
    if any(isinstance(term, NegativePower) for term in program.terms):
        return replace(lowered, program=found)  # the given bounds may be finite and take in 0
    lower = np.where(np.isinf(program.lower), found.lower, program.lower)
    upper = np.where(np.isinf(program.upper), found.upper, program.upper)
    return replace(lowered, program=program.boxed(lower, upper))


def _require_bounds(model: Model, lowered: Lowered, membership: Membership, box: Program) -> None:
    arguments = membership.arguments
    graph: Any = membership.set.within(
        *(lowered.interval(one, box.lower, box.upper) for one in arguments)
    )
    what = arguments[-1].variables()[0].name() if membership.defines else named(membership)
    for argument, (low, high) in zip(arguments, graph.box, strict=False):
        is_open = np.broadcast_to(np.isinf(low) | np.isinf(high), argument.shape).ravel(order="F")
        if is_open.any():
            used = lowered.arguments[id(argument)][0][np.flatnonzero(is_open)].indices
            raise InputError(f"{what} needs finite bounds, but {_open(model, lowered, box, used)}")
    if isinstance(graph, Power) and not graph.is_defined.all():
        raise InputError(
            f"{what} has a negative exponent, but {shown(arguments[0])} may be 0; "
            "give it bounds on one side of 0"
        )


def _open(model: Model, lowered: Lowered, box: Program, used: Integers) -> str:
    """Which of these columns lacks a bound."""
    for variable in (entry.variable for entry in model.declared):
        columns = lowered.columns[variable.id]
        for side, ends in (("lower", box.lower), ("upper", box.upper)):
            if (lacking := np.isin(columns, used) & np.isinf(ends[columns])).any():
                entry = np.argwhere(lacking)[0].tolist() or ""
                return (
                    f"the variable {variable.name()}{entry} has no {side} bound; "
                    "give it one in model.variable or by a constraint"
                )
    return "propagation finds none; give bounds to its variables"
