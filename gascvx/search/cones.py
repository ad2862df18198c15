"""The continuous relaxation that keeps a program's cones whole. It settles a convex model."""

from dataclasses import replace

import numpy as np

from gascvx.modeling.affine import Affine, Floats
from gascvx.modeling.cone_term import Cone
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.conic.cones import Cones
from gascvx.modeling.envelope import linear_rows
from gascvx.modeling.program import Program
from gascvx.search.workspace import Workspace
from gascvx.solvers.registry import solve_conic


def has_cones(work: Workspace) -> bool:
    return any(isinstance(term, Cone) for term in work.program.terms)


def relax_with_cones(work: Workspace) -> Floats | None:
    """Raise the bound, and return the relaxation's point as the next stages' start."""
    program, search = work.program, work.search
    outcome = solve_conic(_conic(program), time_limit=search.remaining, gap=search.options.gap / 10)
    work.raise_bound(outcome.bound)
    if outcome.point is not None and len(program.terms) == 1:
        work.offer(outcome.point)
    return outcome.point


def _conic(program: Program) -> ConicProgram:
    (cone,) = (term for term in program.terms if isinstance(term, Cone))
    others = tuple(term for term in program.terms if term is not cone)
    linear = replace(program, rows=linear_rows(replace(program, terms=others)), terms=())
    z, x, y = cone.operands
    columns = Affine.of_columns(np.arange(program.width))
    return ConicProgram(linear, Cones(x, y, z, cone.parameter), columns).continuous()
