"""The search tree: each node improves its prices until only a branch can raise its bound."""

import heapq

import numpy as np

from gascvx.modeling.periods import Periods
from gascvx.modeling.propagation import Infeasible
from gascvx.search.decomposition.bounding import Bounder, Node
from gascvx.search.decomposition.pricing import Pricer
from gascvx.search.decomposition.rounding import Rounding
from gascvx.search.decomposition.splitting import Splitter
from gascvx.search.workspace import Workspace

_STALLED_ROUNDS = 12
_LITTLE_ROOM = 0.3  # of a node's gap


def decompose(work: Workspace) -> None:
    _Decomposition(work).run()


class _Decomposition:
    def __init__(self, work: Workspace) -> None:
        self._work, self._search = work, work.search
        periods = Periods(work.program)
        self._pricer = Pricer(periods.blocks(), work.search.options.workers)
        self._bounder = Bounder(work, periods, self._pricer)
        self._rounding = Rounding(work, self._pricer)
        self._splitter = Splitter(work, self._bounder.width)
        self._priced = work.search.target  # a cheaper incumbent has prices worth a round

    def run(self) -> None:
        """Until the gap closes, the time is up, or neither prices nor branches help any more."""
        work, search = self._work, self._search
        if len(self._pricer.periods) < 2:
            return
        if (point := work.incumbent_point) is not None:
            self._pricer.remember(point)
        try:
            nodes = [self._bounder.root()]
        except Infeasible:
            nodes = []
        while True:
            search.catch_up()
            # Nodes hold only the points below the target, so no bound may pass it.
            work.raise_bound(min(nodes[0].bound if nodes else np.inf, search.target))
            if not nodes or search.is_over or nodes[0].stalls >= _STALLED_ROUNDS:
                return
            try:
                children = self._advance(heapq.heappop(nodes))
            except Infeasible:
                children = []
            for child in children:
                heapq.heappush(nodes, child)

    def _advance(self, node: Node) -> list[Node]:
        """One round of prices, or a branch. Raises `Infeasible` if the node can be dropped."""
        search, bounder = self._search, self._bounder
        master = bounder.master(node)
        mixture = master.best(search.deadline) if master else None
        if master is None or mixture is None:
            bounder.prove(node, node.centre, 0.02 * bounder.gap(node))
            return [node]
        self._rounding.improve(master, mixture, node.centre)
        if node.bound >= search.target:
            raise Infeasible
        if search.upper < self._priced and not node.depth:
            self._priced = search.target
            bounder.try_incumbent_prices(node)
            return [node]
        # The mixture's value is the most that better prices could prove.
        gap = bounder.gap(node)
        room = float(np.clip(mixture.value - node.bound, 1e-3 * gap, 2.5 * gap))
        if room < _LITTLE_ROOM * gap and (node.rounds or room < 0.1 * gap):
            worth = 0.0 if node.stalls > 2 else 0.5 * room
            parts = self._splitter.split(node.outer, master, mixture, node.bound + gap, worth)
            if parts:
                return [node.child(*part) for part in parts]
        bounder.step(node, master.near(mixture, node.centre), room)
        return [node]
