"""A start for the solver of a conic relaxation: a verified point, lifted to its columns.

Over many periods a relaxation has a vast optimal face on which whole binaries are hard to find. The
start changes neither the relaxation nor its optimum, and counts as no upper bound itself.
"""

from collections.abc import Callable

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.conic.reduction import reduce
from gascvx.modeling.model import Model
from gascvx.search.block import Values
from gascvx.search.ledger import Incumbent
from gascvx.search.options import Options
from gascvx.search.state import Search
from gascvx.solvers.registry import solve_conic

FindPoint = Callable[[Search, Model], object]

_SHARE = 0.1  # of the time, for each of the two steps
_ROOM = 1e-3  # of a scaled column: enough for rounding, and little enough to settle the binaries


def first_point(search: Search, model: Model, find: FindPoint) -> Incumbent | None:
    seconds = _SHARE * search.remaining
    aside = Search(Options(time_limit=seconds, cores=1), lambda _: search.show())
    aside.point_suffices = True
    with search.entering("start", seconds):
        find(aside, model)
    return aside.incumbent


def lifted(program: ConicProgram, values: Values, seconds_left: float) -> Floats | None:
    """A point of the relaxation near the values, if one is found quickly."""
    linear = program.linear
    known = program.expansion[np.concatenate([one.ravel() for one in program.columns.values()])]
    wanted = np.concatenate([values[variable].ravel() for variable in program.columns])
    at = np.clip(known.solve(wanted, linear.width), linear.lower, linear.upper)
    room = np.full(linear.width + 1, np.inf)
    room[known.column] = _ROOM
    room = room[:-1]
    room[linear.binary & np.isfinite(room)] = 0.0
    at = np.where(linear.binary, np.round(at), at)
    near = linear.boxed(np.maximum(linear.lower, at - room), np.minimum(linear.upper, at + room))
    small = reduce(program.with_linear(near))
    point = solve_conic(small, time_limit=_SHARE * seconds_left, gap=1e-5).point
    return None if point is None else small.expansion.value(point)
