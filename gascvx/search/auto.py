"""The methods `auto` and `global`, each a list of stages from cheap to expensive."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from gascvx.modeling.affine import Floats
from gascvx.modeling.model import Model
from gascvx.search.alternation import alternate
from gascvx.search.branching import branch_and_bound, branch_briefly, branch_with_help
from gascvx.search.cones import has_cones, relax_with_cones
from gascvx.search.decomposition import decompose
from gascvx.search.linearising import is_far_from_closed, linearise
from gascvx.search.local_search import improve
from gascvx.search.parts import has_parts, solve_apart
from gascvx.search.rays import find_ray, may_be_unbounded
from gascvx.search.stage import Stage, both, has_periods, lacks_point, run_stages
from gascvx.search.state import Search
from gascvx.search.ties import branch_on_ties, has_ties
from gascvx.search.tightening import tighten_program
from gascvx.search.workspace import Workspace
from gascvx.solvers.linear import LinearRelaxation


@dataclass(frozen=True)
class BlockStages:
    """Stages that know a model's blocks, by their place in `auto`."""

    first: Sequence[Stage] = ()  # before tightening, and again after it if there is no point
    fallbacks: Sequence[Stage] = ()  # after tightening, if there is no point
    early: Sequence[Stage] = ()  # before SCIP's first look
    late: Sequence[Stage] = ()  # before the split by period, and SCIP


def auto(search: Search, model: Model, own: BlockStages | None = None) -> Workspace | None:
    own = own or BlockStages()
    work = Workspace.prepared(search, model, tighten=True)
    if work is None:
        return None
    again = [
        replace(one, applies=both(one.applies, lacks_point)) for one in (*own.first, *own.fallbacks)
    ]
    glance = partial(branch_briefly, seconds=5.0)
    resume = partial(linearise, resume=True)
    stages: list[Stage] = [
        Stage("relax", _relax),
        Stage("relax", relax_with_cones, has_cones),
        *own.first,
        Stage("schedule", linearise, is_far_from_closed, beside=_linearise_and_improve),
        Stage("schedule", _polish_start, both(lacks_point, _has_no_blocks)),
        Stage("tighten", tighten_program, beside=_look_for_points),
        *again,
        *own.early,
        Stage("schedule", alternate, lacks_point, beside=branch_and_bound, until_point=True),
        Stage("branch", branch_briefly, _is_worth_a_glance, beside=improve),
        Stage("improve", partial(improve, patience=3.0), _has_one_period, beside=improve),
        Stage("split", lambda work: branch_on_ties(work, stages), has_ties, forks=False),
        *own.late,
        Stage("decompose", decompose, has_periods, beside=glance, notices_stalls=True),
        Stage("schedule", resume, is_far_from_closed, beside=resume),
        Stage("branch", branch_with_help, beside=_look_for_points),
    ]
    apart = Stage("split", partial(solve_apart, stages=stages), has_parts, forks=False)
    return run_stages(_without_ray(work), [apart, *stages])


def global_solver(search: Search, model: Model) -> Workspace | None:
    """SCIP alone, on the bounds that the `tighten` option asks for."""
    tighten = search.options.tighten
    work = Workspace.prepared(search, model, tighten=tighten != "none")
    if work is None:
        return None
    stages = [
        Stage("tighten", tighten_program, lambda _: tighten == "obbt"),
        Stage("branch", branch_and_bound),
    ]
    return run_stages(_without_ray(work), stages)


def _without_ray(work: Workspace) -> Workspace:
    """If the cost can fall without end, all that is left to settle is whether a point exists."""
    search, program = work.search, work.program
    if not (may_be_unbounded(program) and search.run("relax", lambda: find_ray(work))):
        return work
    search.has_ray = True
    costless = replace(work.reduction, program=program.with_cost(0 * program.cost))
    return replace(work, reduction=costless)


def _relax(work: Workspace) -> Floats | None:
    """Bound by the LP, whose point is the next stages' start."""
    if not work.program.cost.any():
        work.raise_bound(work.program.constant)
    outcome = LinearRelaxation(work.program).solve(work.search.deadline, rounds=1)
    work.raise_bound(outcome.bound)
    return outcome.point


def _polish_start(work: Workspace) -> None:
    work.try_guess(work.start)


def _linearise_and_improve(work: Workspace) -> None:
    linearise(work)
    improve(work)


def _look_for_points(work: Workspace) -> None:
    if is_far_from_closed(work) and not lacks_point(work):
        linearise(work, resume=True)
    if lacks_point(work):
        alternate(work)
    improve(work)


def _is_worth_a_glance(work: Workspace) -> bool:
    """With a spare core, SCIP gets its glance at several periods beside `decompose`."""
    return _has_one_period(work) or not work.search.has_spare_core


def _has_one_period(work: Workspace) -> bool:
    return not has_periods(work)


def _has_no_blocks(work: Workspace) -> bool:
    return not work.blocks
