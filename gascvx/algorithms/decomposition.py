"""Branch and price over the periods.

At any prices, SCIP proves a least value for each period alone. That is a valid row for the whole
problem's linear relaxation, whose dual bound is then the lower bound. Where the periods' points
only fit together as mixtures, the search branches on a column that links them.
"""

import heapq
import logging
import time
from dataclasses import dataclass, field, replace

import numpy as np

from gascvx.algorithms.heuristics import hold
from gascvx.algorithms.price_master import Mixture, PriceMaster
from gascvx.algorithms.pricing import Pricer
from gascvx.algorithms.workspace import Workspace
from gascvx.modeling.affine import Floats
from gascvx.modeling.periods import Periods
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible, propagate
from gascvx.modeling.rows import Rows
from gascvx.solvers.linear import LinearRelaxation

_log = logging.getLogger("gascvx")


@dataclass(order=True)
class _Node:
    bound: float
    program: Program = field(compare=False)  # with the node's box, and the rows proven for it
    centre: Floats = field(compare=False)  # the best prices so far
    boldness: float = field(compare=False, default=1.0)
    branched: tuple[int, ...] = field(compare=False, default=())
    rounds: int = field(compare=False, default=0)


class Decomposition:
    def __init__(self, work: Workspace) -> None:
        self._work, self._search = work, work.search
        program, split = work.program, Periods(work.program)
        linking = program.rows[split.linking_rows & ~program.rows.implied]
        self._pricer = Pricer(split.blocks(), work.search.options.workers)
        self._master = PriceMaster(
            program, linking.unguarded(program.lower, program.upper), self._pricer.periods
        )
        self._tried: set[bytes] = set()
        self._remembered = None

    def run(self) -> None:
        work, search = self._work, self._search
        nodes = [_Node(search.lower, work.program, work.program.cost.copy())]
        while nodes and not search.is_over:
            node = heapq.heappop(nodes)
            try:
                children = self._advance(node)
            except Infeasible:
                children = []
            for child in children:
                if child.bound < search.target:
                    heapq.heappush(nodes, child)
            work.raise_bound(min(nodes[0].bound if nodes else np.inf, search.target))

    def _advance(self, node: _Node) -> list[_Node]:
        search, pricer = self._search, self._pricer
        if search.incumbent is not self._remembered:
            self._remembered = search.incumbent
            pricer.remember(self._work.incumbent_point)
        program = node.program
        gap = self._gap(node)
        mixture = self._mix(node, program)
        prices = node.centre if mixture is None else mixture.prices
        hoped = np.inf if mixture is None else min(mixture.value, search.upper) - node.bound
        slack = max(0.05 * min(gap, hoped), 0.2 * search.options.gap * abs(node.bound), 1e-6) / len(pricer.periods)
        deadline = min(search.deadline, time.monotonic() + 0.25 * search.options.time_limit)
        cuts = pricer.cuts(prices, program.lower, program.upper, slack, deadline)
        node.program = program.with_rows(cuts)
        before, node.rounds = node.bound, node.rounds + 1
        self._bound(node, narrow=node.rounds in (1, 3, 6))
        gained = node.bound - before
        if gained > 0.1 * hoped or mixture is None:
            node.centre = prices
            node.boldness *= 2.0 if gained > 0.4 * hoped else 1.0
        else:
            node.boldness *= 0.7
        ceiling = self._mix(replace(node, boldness=100 * node.boldness), node.program)
        _log.debug(f"{search.elapsed:.1f} {node.branched} r{node.rounds} bound {node.bound:.4f} hoped {hoped:.4f} gained {gained:.4f} bold {node.boldness:.2f} ceil {ceiling and ceiling.value} ub {search.upper:.4f} solves {pricer.solves}")
        if ceiling is None:
            return [node]
        points = pricer.points(node.program.lower, node.program.upper)
        self._round(points, ceiling)
        if node.rounds >= 2 and ceiling.value - node.bound < 0.35 * self._gap(node):
            return self._branch(node, points, ceiling)
        return [node]

    def _gap(self, node: _Node) -> float:
        upper = self._search.upper
        return upper - node.bound if np.isfinite(upper) else 0.1 * abs(node.bound) + 1.0

    def _mix(self, node: _Node, program: Program) -> Mixture | None:
        points = self._pricer.points(program.lower, program.upper)
        if not all(map(len, points)):
            return None
        width = np.clip(program.upper - program.lower, 1e-2, 1e3)
        stiffness = node.boldness * 30 * self._gap(node) / len(points) / width**2
        return self._master.solve(points, node.centre, stiffness)

    def _bound(self, node: _Node, narrow: bool) -> None:
        search = self._search
        relaxation = LinearRelaxation(node.program)
        outcome = relaxation.solve(search.deadline, rounds=3)
        node.bound = max(node.bound, outcome.bound)
        if node.bound >= search.target:
            raise Infeasible
        if narrow and np.isfinite(search.target):
            program = node.program
            relaxation.add(program.cost_row(search.target))
            columns = np.flatnonzero(self._master.linked & ~program.binary)
            t=time.monotonic()
            lower, upper = relaxation.ranges(columns, min(search.deadline, time.monotonic() + 3))
            lower, upper = self._pricer.share_box(lower, upper)
            node.program = program.boxed(np.maximum(lower, program.lower), np.minimum(upper, program.upper))
            _log.debug(f"   narrowed {len(columns)} {np.mean((node.program.upper-node.program.lower)[columns]/(program.upper-program.lower)[columns]):.2f} in {time.monotonic()-t:.1f}")

    def _round(self, points: list[Floats], mixture: Mixture) -> None:
        work, program = self._work, self._work.program
        guess = np.clip(0.0, program.lower, program.upper)
        for columns, each, weights in zip(self._pricer.periods, points, mixture.weights, strict=True):
            guess[columns] = each[weights.argmax()]
        period = int(np.random.default_rng(self._pricer.solves).integers(program.period.max() + 1))
        for candidate in (guess, hold(work, guess, period)):
            key = np.round(candidate[program.binary]).astype(bool).tobytes()
            if key not in self._tried:
                self._tried.add(key)
                point = work.try_guess(candidate, iterations=100)
                if point is not None:
                    self._pricer.remember(point)
                    self._remembered = self._search.incumbent

    def _branch(self, node: _Node, points: list[Floats], mixture: Mixture) -> list[_Node]:
        program = node.program
        mean, spread = np.zeros(program.width), np.zeros(program.width)
        for columns, each, weights in zip(self._pricer.periods, points, mixture.weights, strict=True):
            mean[columns] = weights @ each
            spread[columns] = weights @ np.abs(each - mean[columns])
        score = self._master.linked * spread / np.maximum(program.upper - program.lower, 1e-2)
        best, choice = -np.inf, None
        for column in np.argsort(-score)[:12]:
            if score[column] < 1e-4:
                break
            children = self._children(node, int(column), mean[column])
            values = []
            for child in children:
                m = self._mix(replace(child, boldness=10 * node.boldness), child.program)
                values.append(min(self._search.upper, m.value if m else np.inf) - mixture.value)
            merit = min(values) + 0.2 * max(values)
            if merit > best:
                best, choice = merit, children
        _log.debug(f"   branch {choice and choice[0].branched} merit {best:.4f}")
        return choice or [node]

    def _children(self, node: _Node, column: int, at: float) -> list[_Node]:
        program = node.program
        upper, lower = program.upper.copy(), program.lower.copy()
        upper[column], lower[column] = (0.0, 1.0) if program.binary[column] else (at, at)
        halves = program.boxed(program.lower, upper), program.boxed(lower, program.upper)
        return [replace(node, program=half, rounds=0, branched=(*node.branched, column)) for half in halves]
