"""The search over layouts. A node that SCIP cannot close in time is split at the next station."""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.propagation import Infeasible
from gascvx.problem.block import GasBlock
from gascvx.problem.stages.layouts.outline import Outline
from gascvx.problem.stages.layouts.relaxation import Relaxation
from gascvx.problem.stages.layouts.stations import Layout, Station, stations
from gascvx.problem.stages.networks import networks, only_plain_network
from gascvx.search.local_search import improve, search_region
from gascvx.search.stage import Stage
from gascvx.search.workspace import Workspace
from gascvx.solvers.outcome import Outcome
from gascvx.solvers.scip_global import LEAN, solve_confirmed

_FIRST_SECONDS = 1.5
_FRUITLESS_SOLVES = 4  # in a row show that the network is too large even so


@dataclass(order=True)
class _Node:
    bound: float
    choice: dict[Station, Layout] = field(compare=False)
    seconds: float = field(compare=False, default=_FIRST_SECONDS)
    is_final: bool = field(compare=False, default=False)  # its relaxation has no more to give


def search_layouts(work: Workspace) -> None:
    """On the network's trunk, and then on all of it if the branches turn out to matter."""
    (block,) = networks(work)
    trunk = Outline.of(work, block, whole=False)
    if _Tree(work, block, trunk).run() and (trunk.node < 0).any():
        _Tree(work, block, Outline.of(work, block, whole=True)).run()


def _applies(work: Workspace) -> bool:
    block = only_plain_network(work)
    if block is None or block.periods > 1 or work.search.has_ray:
        return False
    if not work.lowered.program.cost[work.lowered.columns[block.fuel.id]].any():
        return False
    trunk = Outline.of(work, block, whole=False)
    return bool(np.isfinite(trunk.constant) and len(trunk.feeds.node) and stations(trunk))


LAYOUTS = Stage("layouts", search_layouts, _applies, beside=improve)


class _Tree:
    def __init__(self, work: Workspace, block: GasBlock, outline: Outline) -> None:
        self._work, self._search, self._block, self._outline = work, work.search, block, outline
        self._stations = stations(outline)

    def run(self) -> bool:
        """Whether it ended at a point of a relaxation that no schedule matches."""
        search, fruitless = self._search, 0
        nodes = self._children(_Node(search.lower, {}))
        while True:
            search.catch_up()
            # Nodes hold only the points below the target, so no bound may pass it.
            self._work.raise_bound(min(nodes[0].bound if nodes else np.inf, search.target))
            if not nodes or search.is_over or nodes[0].is_final:
                return not search.is_over
            if fruitless >= _FRUITLESS_SOLVES:
                return False
            node = heapq.heappop(nodes)
            outcome = self._solve(node)
            rise, gap = outcome.bound - node.bound, search.upper - node.bound
            is_gain = outcome.stop != "limit" or rise > 0.01 * gap
            fruitless = 0 if is_gain else fruitless + 1
            node.bound = max(node.bound, outcome.bound)
            if node.bound < search.target:
                node.is_final = outcome.stop != "limit"
                for child in [node] if node.is_final else self._children(node, retry=True):
                    heapq.heappush(nodes, child)

    def _children(self, node: _Node, retry: bool = False) -> list[_Node]:
        """One for each layout of the next station; with none left, the node with more time."""
        if len(node.choice) == len(self._stations):
            return [replace(node, seconds=node.seconds * (4 if retry else 1))]
        station = self._stations[len(node.choice)]
        return [_Node(node.bound, node.choice | {station: one}) for one in station.layouts]

    def _solve(self, node: _Node) -> Outcome:
        search = self._search
        try:
            relaxation = Relaxation(self._outline, node.choice)
        except Infeasible:
            return Outcome("infeasible", np.inf)
        outcome = solve_confirmed(
            relaxation.program,
            time_limit=min(node.seconds, search.remaining),
            gap=0.5 * search.options.gap,
            cutoff=min(search.target, self._work.cutoff),
            settings=LEAN,
        )
        if outcome.point is not None and outcome.value < search.target:
            self._complete(relaxation, outcome.point, outcome.value)
        return outcome

    def _complete(self, relaxation: Relaxation, point: Floats, value: float) -> None:
        """The branches keep the incumbent's modes if that works, or else SCIP picks theirs."""
        work, block, known = self._work, self._block, self._work.incumbent_point
        whole = work.reduction.expand(work.start if known is None else known)
        values = work.lowered.values(whole)
        relaxation.transfer(point, block, values)
        for variable, columns in work.lowered.columns.items():
            whole[columns] = values[variable]
        guess = work.reduction.project(whole)
        work.try_guess(guess)
        if work.search.target > value:
            modes = [
                work.lowered.columns[mode.id][list(self._outline.links)].ravel()
                for mode in (block.forward, block.reverse, block.bypass)
            ]
            held = work.reduction.expansion[np.concatenate(modes)].column
            held = held[held >= 0]
            search_region(work, work.program.fixed(held, np.round(guess[held])))
