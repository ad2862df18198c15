"""Branch and price over the periods.

At any prices, SCIP proves a least value for each period alone. That is a valid row for an LP of
the rows that link the periods, whose dual bound is then a lower bound. Where the periods' points
only fit together as mixtures, the search branches on a column of one period.
"""

import heapq
import logging
import time
from dataclasses import dataclass, field, replace

import numpy as np

from gascvx.algorithms.mixing import Coupling, Master, Mixture
from gascvx.algorithms.pricing import Pricer
from gascvx.algorithms.rounding import Rounding
from gascvx.algorithms.workspace import Workspace
from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.periods import Periods
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import Rows
from gascvx.solvers.linear import LinearRelaxation

_log = logging.getLogger("gascvx")
_CANDIDATE_PERIODS = 4
_STALLED_ROUNDS = 8


@dataclass(order=True)
class _Node:
    bound: float
    outer: Program = field(compare=False)  # the node's box, with the linking and the proven rows
    centre: Floats = field(compare=False)  # the best prices so far
    boldness: float = field(compare=False, default=1.0)  # scales the step away from them
    rounds: int = field(compare=False, default=0)
    stalls: int = field(compare=False, default=0)
    name: str = field(compare=False, default="")


class Decomposition:
    def __init__(self, work: Workspace) -> None:
        self._work, self._search = work, work.search
        program, periods = work.program, Periods(work.program)
        self._pricer = Pricer(periods.blocks(), work.search.options.workers)
        inside = np.zeros(program.width, dtype=bool)
        inside[np.concatenate([np.zeros(0, dtype=int), *self._pricer.periods])] = True
        box = program.lower, program.upper
        linking = program.rows[periods.linking_rows & ~program.rows.implied].unguarded(*box)
        shared = periods.linked_columns() | (program.binary & inside)
        self._coupling = Coupling(linking, self._pricer.periods, shared, ~inside)
        # Rows within a period help the LP at no cost where they use no other columns than these.
        hidden = inside & ~shared & (program.cost == 0)
        local = program.rows[~periods.linking_rows].unguarded(*box)
        local = local[abs(local.matrix) @ hidden == 0]
        self._outer = replace(program, rows=Rows.stack([linking, local]), terms=())
        self._rounding = Rounding(work, self._pricer)

    def run(self) -> None:
        """Until the gap closes, the time is up, or neither prices nor branches help any more."""
        work, search = self._work, self._search
        started, patience = time.monotonic(), 0.4 * search.remaining
        if len(self._pricer.periods) < 2:
            return
        if (point := work.incumbent_point) is not None:
            self._pricer.remember(point)
        nodes = [_Node(search.lower, self._outer, work.program.cost.copy())]
        while nodes and not search.is_over and nodes[0].stalls < _STALLED_ROUNDS:
            if search.incumbent is None and time.monotonic() > started + patience:
                break
            node = heapq.heappop(nodes)
            try:
                children = self._advance(node)
            except Infeasible:
                children = []
            for child in children:
                heapq.heappush(nodes, child)
            # The boxes were narrowed to points below the target, so no bound may pass it.
            work.raise_bound(min(nodes[0].bound if nodes else np.inf, search.target))

    def _advance(self, node: _Node) -> list[_Node]:
        """One round of prices. Raises `Infeasible` when the node holds nothing worth finding."""
        search = self._search
        t0 = time.monotonic()
        self._price(node)
        t1 = time.monotonic()
        self._work.raise_bound(min(node.bound, search.target) if not node.name else -np.inf)
        master = self._master(node)
        if master is None:
            return [node]
        relaxation = master.relaxation(self._penalty(node))
        outcome = relaxation.solve(search.deadline)
        if outcome.point is None:
            return [node]
        mixture = master.mixture(outcome.point, outcome.value)
        t2 = time.monotonic()
        self._rounding.improve(master, mixture, node.centre, self._penalty(node))
        t3 = time.monotonic()
        _log.debug(
            f"{search.elapsed:.1f} {node.name} r{node.rounds} bound {node.bound:.4f} bold {node.boldness:.2f} ceil {mixture.value:.4f} ub {search.upper:.4f} solves {self._pricer.solves} price {t1 - t0:.1f} lp {t2 - t1:.1f} guess {t3 - t2:.1f}"
        )
        # The mixture's value is the most that better prices could prove.
        if mixture.value - node.bound < 0.4 * self._gap(node) and (node.rounds > 1 or node.name):
            return self._branch(node, master, relaxation, mixture)
        return [node]

    def _gap(self, node: _Node) -> float:
        upper = self._search.upper
        if np.isfinite(upper - node.bound):
            return max(upper - node.bound, 1e-9)
        return 1.0 + 0.1 * abs(np.nan_to_num(min(node.bound, upper), posinf=0, neginf=0))

    def _width(self, node: _Node) -> Floats:
        return np.clip(node.outer.upper - node.outer.lower, 1e-1, 1e3)

    def _penalty(self, node: _Node) -> Floats:
        """Dearer than any true price, so that the master misses a column only where it must."""
        stake = self._gap(node) + abs(np.nan_to_num(node.bound, neginf=0.0))
        return 3 * np.abs(node.centre) + 3 * stake / self._width(node)

    def _master(self, node: _Node) -> Master | None:
        points = self._pricer.points(node.outer.lower, node.outer.upper)
        return Master(node.outer, self._coupling, points) if all(map(len, points)) else None

    def _price(self, node: _Node) -> None:
        search, outer, count = self._search, node.outer, len(self._pricer.periods)
        gap, master = self._gap(node), self._master(node)
        step = node.boldness * 30 * gap / count / self._width(node) ** 2
        proposal = master.prices(node.centre, step) if master else None
        prices, hoped = proposal or (node.centre, np.inf)
        hoped = min(hoped - node.bound, gap)
        slack = max(0.05 * hoped, 0.01 * gap, 0.1 * search.options.gap * abs(node.bound), 1e-7)
        slack = min(slack, gap) / count
        deadline = min(search.deadline, time.monotonic() + 0.25 * search.options.time_limit)
        node.outer = outer.with_rows(self._pricer.cuts(prices, outer, slack, deadline))
        before = node.bound
        node.rounds += 1
        self._bound(node)
        gained = node.bound - before
        node.stalls = 0 if gained > 1e-3 * gap else node.stalls + 1
        _log.debug(f"      hoped {hoped:.4f} gained {gained:.4f}")
        if gained > 0.1 * hoped or proposal is None:
            node.centre = prices
        if gained > 0.4 * hoped or hoped < 0.1 * gap:
            node.boldness *= 3.0
        elif gained < 0.1 * hoped:
            node.boldness *= 0.7

    def _bound(self, node: _Node) -> None:
        """Solve the node's LP, and narrow its box to what could still beat the incumbent."""
        search, outer = self._search, node.outer
        relaxation = LinearRelaxation(outer)
        node.bound = max(node.bound, relaxation.solve(search.deadline).bound)
        if node.bound >= search.target:
            raise Infeasible
        if search.incumbent is None or (node.rounds < 2 and not node.name):
            return
        relaxation.add(outer.cost_row(search.target))
        width = outer.upper - outer.lower
        columns = np.flatnonzero(self._coupling.shared & (width > 0) & ~outer.binary)
        columns = columns[np.argsort(-np.abs(node.centre * width)[columns])]
        t = time.monotonic()
        lower, upper = relaxation.ranges(columns, min(search.deadline, time.monotonic() + 0.4))
        # Equal periods share their solves only while their boxes are equal, so a gain must be real.
        gained = upper - lower < 0.8 * width
        _log.debug(f"      narrowed {gained.sum()} of {len(columns)} {time.monotonic() - t:.2f}")
        node.outer = outer.boxed(
            np.where(gained, lower, outer.lower), np.where(gained, upper, outer.upper)
        )

    def _candidates(self, node: _Node, mixture: Mixture) -> Integers:
        """The shared columns that are mixed, in the periods that are mixed most."""
        unrest = self._coupling.shared * mixture.spread / self._width(node)
        periods = sorted(self._coupling.periods, key=lambda columns: -unrest[columns].sum())
        columns = np.concatenate(periods[:_CANDIDATE_PERIODS])
        return columns[unrest[columns] > 1e-5]

    def _branch(
        self, node: _Node, master: Master, relaxation: LinearRelaxation, mixture: Mixture
    ) -> list[_Node]:
        """Split the column whose two halves raise the master's value most."""
        search, outer = self._search, node.outer
        t = time.monotonic()

        def merit(column: int) -> float:
            at = mixture.mean[column]
            values = [
                master.value_within(relaxation, column, low, high, search.deadline)
                for low, high in ((-np.inf, at), (at, np.inf))
            ]
            less, more = sorted(min(value, node.bound + self._gap(node)) for value in values)
            return less + 0.1 * more - 1.1 * mixture.value

        merits = {int(column): merit(column) for column in self._candidates(node, mixture)}
        column = max(merits, key=merits.__getitem__, default=None)
        _log.debug(
            f"   branch {column} {column and outer.binary[column]} of {len(merits)} merit {merits.get(column)} {time.monotonic() - t:.1f}"
        )
        if column is None or (
            merits[column] < 0.3 * (mixture.value - node.bound) and node.stalls < 3
        ):
            return [node]
        lower, upper, at = outer.lower.copy(), outer.upper.copy(), mixture.mean[column]
        upper[column], lower[column] = (0.0, 1.0) if outer.binary[column] else (at, at)
        halves = outer.boxed(outer.lower, upper), outer.boxed(lower, outer.upper)
        return [
            replace(node, outer=half, rounds=0, stalls=0, name=node.name + k)
            for half, k in zip(halves, "LR")
        ]
