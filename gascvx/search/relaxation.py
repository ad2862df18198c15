"""The paper's Algorithm 1: one mixed-integer conic relaxation, then one NLP from its point."""

import time
from dataclasses import dataclass, replace

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.conic import ConicProgram, compile_conic
from gascvx.modeling.margin import widened
from gascvx.modeling.model import Model
from gascvx.modeling.propagation import Infeasible
from gascvx.search.options import Options
from gascvx.search.state import Search
from gascvx.search.tightening import tighten_periods
from gascvx.search.verification import verified
from gascvx.search.warm_start import FindPoint, first_point, lifted
from gascvx.search.workspace import Workspace, reduce_model
from gascvx.sets import Compression
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.registry import choose, solve_conic

_OBBT_ROUNDS = 4


@dataclass(frozen=True)
class Relaxed:
    """What the relaxation was, and whether it was solved."""

    solver: str
    size: dict[str, int]
    finished: bool = False


def relax_model(
    model: Model,
    *,
    method: str = "R1",
    compressor: str = "soc",
    tighten: str = "propagate",
    continuous: bool = False,
) -> ConicProgram:
    """The conic relaxation that `bound` would solve."""
    options = Options(method=method, compressor=compressor, tighten=tighten, continuous=continuous)
    try:
        return _compile(model, options, np.inf)
    except Infeasible:
        # Crossed bounds make no model, so the relaxation gets the given ones.
        return compile_conic(model, options.forms, integer=not continuous)


def _compile(model: Model, options: Options, deadline: float) -> ConicProgram:
    if options.tighten == "none":
        return compile_conic(model, options.forms, integer=not options.continuous)
    # Bounds drawn from the exact fuel law would hide what the chosen form loses. So tightening
    # gets that law only where the flows depend on it, and never in the ablation.
    lawful = options.compressor != "none" and _flows_depend_on_fuel(model)
    lowered, reduction = reduce_model(model if lawful else _without_fuel_law(model), tighten=True)
    program = reduction.program
    if options.tighten == "obbt":
        program = tighten_periods(program, deadline, _OBBT_ROUNDS)
    lower, upper = reduction.expansion.interval(program.lower, program.upper)
    given = lowered.program
    lower, upper = (np.clip(side, given.lower, given.upper) for side in (lower, upper))
    return compile_conic(
        model,
        options.forms,
        lambda expression: lowered.interval(expression, lower, upper),
        integer=not options.continuous,
    )


def _flows_depend_on_fuel(model: Model) -> bool:
    units = [one for one in model.memberships if isinstance(one.set, Compression)]
    fuel = {variable.id for unit in units for variable in unit.arguments[3].variables()}
    covered = {entry for block in model.blocks for entry in block.covered}
    rules = [one for one in model.constraints if id(one) in covered]
    return any(variable.id in fuel for rule in rules for variable in rule.variables())


def _without_fuel_law(model: Model) -> Model:
    """A copy in which the compressors' sets use a fuel variable that nothing else reads."""
    loose = model.copy()
    for place, membership in enumerate(loose.memberships):
        if isinstance(membership.set, Compression):
            flow, inlet, outlet, fuel, *modes = membership.arguments
            free = loose.variable(fuel.shape, 0.0)
            loose.recomputed.add(free.id)
            arguments = flow, inlet, outlet, free, *modes
            loose.memberships[place] = replace(membership, arguments=arguments)
    return loose


def bound_by_relaxation(
    search: Search, model: Model, find: FindPoint, reserve: float = 0.0
) -> Relaxed | None:
    """Raise the lower bound, and leave the relaxation's best point in `search.guess`."""
    options = search.options
    tightening_ends = time.monotonic() + search.remaining / 3
    program = search.run("compile", lambda: _compile(model, options, tightening_ends))
    if program is None:
        return None
    solver = choose(program, options.solver)
    is_hard = program.linear.binary.any() and not program.refuted
    search.witness = witness = first_point(search, model, find) if is_hard else None
    start = None
    if witness is not None:
        start = search.run("start", lambda: lifted(program, witness.values, search.remaining))

    def attempt(program: ConicProgram, start: Floats | None) -> Outcome:
        def take(outcome: Outcome) -> None:
            if outcome.point is not None:
                search.keep_guess(program.values(outcome.point))
            if outcome.stop != "infeasible":
                search.raise_bound(outcome.bound)

        outcome = solve_conic(
            program,
            solver=options.solver,
            time_limit=search.remaining,
            gap=options.gap / 2,
            on_progress=take,
            start=start,
        )
        take(outcome)
        return outcome

    def solve() -> bool:
        outcome = attempt(program, start)
        if outcome.stop == "infeasible":  # a proof must hold with every limit a hair wider
            ends = time.monotonic() + search.remaining / 3
            outcome = attempt(_compile(widened(model), options, ends), None)
            search.raise_bound(outcome.bound)
        if outcome.stop == "failed":
            search.fail(outcome.message)
        return outcome.stop == "solved"

    finished = search.run("relaxation", solve, search.remaining - reserve)
    return Relaxed(solver, dict(program.size), bool(finished))


def algorithm_one(search: Search, model: Model, find: FindPoint) -> Relaxed | None:
    relaxed = bound_by_relaxation(search, model, find, reserve=min(0.15 * search.remaining, 30.0))
    guess = search.guess
    if guess is not None:
        search.run("polish", lambda: _polish(search, model, guess))
    return relaxed


def _polish(search: Search, model: Model, values: dict[int, Floats]) -> None:
    lowered, reduction = reduce_model(model, tighten=search.options.tighten != "none")
    whole = lowered.completed(values)
    if not model.blocks:  # where the relaxation is exact, its own point is the answer
        search.offer(verified(model, lowered, whole))
    guess = reduction.project(whole)
    Workspace(search, model, lowered, reduction).try_guess(guess, iterations=3000)
