"""A first schedule with line pack: the modes of a small proxy, polished on the whole day."""

from contextlib import suppress
from dataclasses import replace
from itertools import repeat

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.propagation import Infeasible
from gascvx.problem.gas_model import GasModel
from gascvx.problem.part import NetworkPart
from gascvx.problem.stages.holding import hold_modes
from gascvx.problem.stages.packing.proxies import Proxy, proxies
from gascvx.problem.variants import model_of
from gascvx.search.alternation import alternate
from gascvx.search.block import Values
from gascvx.search.linearising import linearise
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace, reduce_model
from gascvx.solvers.scip_global import LEAN, solve_global

_GAP = 0.2  # a proxy's optimum is not the day's, so a rough one will do
_SECONDS = 3.0  # for one proxy, unless there is time for much more


def start_from_proxies(work: Workspace) -> None:
    """Until one of them gives a schedule."""
    parts = [part for part in work.blocks if isinstance(part, NetworkPart)]
    offers = [
        proxies(block.instance)
        if block.packing
        else repeat(Proxy(block.instance, np.arange(block.periods)))
        for block in (part.block for part in parts)
    ]
    for chosen in zip(*offers, strict=False):
        guess = work.reduction.expand(work.start)
        if all(_fill(work, *pair, guess) for pair in zip(parts, chosen, strict=True)):
            work.try_guess(work.reduction.project(guess), iterations=200)
        if work.search.incumbent or work.search.is_over:
            return


def _fill(work: Workspace, part: NetworkPart, proxy: Proxy, guess: Floats) -> bool:
    """Solve the proxy, and spread its values over the day. False if it gave none."""
    block = part.block
    model = model_of(block.case, proxy.instance)
    model = model.with_objective(part.named[0] if part.named else "cost")
    values = _solved(model, work.search)
    if values is None:
        return False
    by_name = {one.name(): values[one.id][:, proxy.period] for one in model.blocks[0].variables}
    if block.packing:
        by_name["pressure"] = np.sqrt(np.maximum(by_name["potential"][block.packing.nodes], 0.0))
        by_name.setdefault("gain", np.zeros(block.packing.gain.shape))
    for variable in part.variables:
        if variable.name() in by_name:
            guess[work.lowered.columns[variable.id]] = by_name[variable.name()]
    return True


def _solved(model: GasModel, search: Search) -> Values | None:
    seconds = min(max(_SECONDS, 0.3 * search.remaining), search.remaining)
    if seconds <= 0:
        return None
    side = Search(replace(search.options, time_limit=seconds, gap=_GAP, cores=1))
    with suppress(Infeasible):
        work = Workspace(side, model, *reduce_model(model, tighten=True))
        if model.packing:
            limit = min(side.remaining, _SECONDS)
            point = solve_global(work.program, time_limit=limit, gap=_GAP, settings=LEAN).point
            return None if point is None else work.lowered.values(work.reduction.expand(point))
        for find in (hold_modes, linearise, alternate):
            if side.incumbent is None and not side.is_over:
                find(work)
    return side.incumbent.values if side.incumbent else None
