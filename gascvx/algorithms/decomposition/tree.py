"""The search tree: each node improves its prices until only a branch can raise its bound."""

import heapq
import logging
import time
from dataclasses import dataclass, field, replace

import numpy as np

from gascvx.algorithms.decomposition.mixing import Coupling, Master
from gascvx.algorithms.decomposition.multipliers import charges_at, charges_of
from gascvx.algorithms.decomposition.pricing import Pricer
from gascvx.algorithms.decomposition.rounding import Rounding
from gascvx.algorithms.decomposition.splitting import Splitter
from gascvx.algorithms.workspace import Workspace
from gascvx.modeling.affine import Floats
from gascvx.modeling.periods import Periods
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import Rows
from gascvx.solvers.linear import LinearRelaxation

_log = logging.getLogger("gascvx")
_STALLED_ROUNDS = 12
import os
AL,SL,BR,NARROW=(float(os.environ.get(k,v)) for k,v in dict(AL=0.5,SL=0.03,BR=0.3,NARROW=1).items())


@dataclass(order=True)
class _Node:
    bound: float
    outer: Program = field(compare=False)  # the node's box, with the linking and the proven rows
    coupling: Coupling = field(compare=False)
    centre: Floats = field(compare=False)  # prices that prove about this bound
    boldness: float = field(compare=False, default=0.1)  # scales the step from the centre
    rounds: int = field(compare=False, default=0)
    stalls: int = field(compare=False, default=0)
    name: str = field(compare=False, default="")


class Decomposition:
    def __init__(self, work: Workspace) -> None:
        self._work, self._search = work, work.search
        self._periods = Periods(work.program)
        self._pricer = Pricer(self._periods.blocks(), work.search.options.workers)
        self._width = np.clip(work.program.upper - work.program.lower, 1e-1, 1e3)
        self._rounding = Rounding(work, self._pricer)
        self._splitter = Splitter(work, self._width)
        self._mode_charges = np.zeros(work.program.width)
        self._priced_cost = np.inf  # a cheaper incumbent has prices that are worth a round

    def run(self) -> None:
        """Until the gap closes, the time is up, or neither prices nor branches help any more."""
        work, search = self._work, self._search
        if len(self._pricer.periods) < 2:
            return
        # With no schedule in sight, SCIP's own heuristics get their turn.
        give_up = time.monotonic() + 0.4 * search.remaining
        if (point := work.incumbent_point) is not None:
            self._pricer.remember(point)
        nodes = [self._root()]
        while True:
            # Nodes hold only the points below the target, so no bound may pass it.
            work.raise_bound(min(nodes[0].bound if nodes else np.inf, search.target))
            if not nodes or search.is_over or nodes[0].stalls >= _STALLED_ROUNDS:
                return
            if search.incumbent is None and time.monotonic() > give_up:
                return
            try:
                children = self._advance(heapq.heappop(nodes))
            except Infeasible:
                children = []
            for child in children:
                heapq.heappush(nodes, child)

    def _root(self) -> _Node:
        """At the whole relaxation's prices, the periods prove at least what it does."""
        program, periods = self._work.program, self._periods
        inside = np.zeros(program.width, dtype=bool)
        inside[np.concatenate(self._pricer.periods)] = True
        box = program.lower, program.upper
        linking = program.rows[periods.linking_rows & ~program.rows.implied].unguarded(*box)
        shared = periods.linked_columns() | (program.binary & inside)
        # Rows within a period help the LP at no cost where they use no other columns than these.
        hidden = inside & ~shared & (program.cost == 0)
        local = program.rows[~periods.linking_rows].unguarded(*box)
        local = local[abs(local.matrix) @ hidden == 0]
        outer = replace(program, rows=Rows.stack([linking, local]), terms=())

        relaxation = LinearRelaxation(program)
        bound = relaxation.solve(self._search.deadline, rounds=2).bound
        self._work.raise_bound(bound)
        coupling = Coupling(linking, self._pricer.periods, shared, ~inside)
        prices = program.cost - charges_of(relaxation, periods)
        self._mode_charges = charges_of(relaxation, periods, modes_only=True)
        node = _Node(bound, outer, coupling, prices)
        if bound < self._search.target:
            self._try_incumbent_prices(node)
            self._work.raise_bound(node.bound)
        if node.bound <= bound < self._search.target:
            self._prove(node, prices, 0.02 * self._gap(node))
        return node

    def _try_incumbent_prices(self, node: _Node) -> None:
        """They close the gap at once if the incumbent is optimal and no mixture is cheaper."""
        program, point = self._work.program, self._work.incumbent_point
        self._priced_cost = self._search.target
        if point is not None:
            t=time.monotonic()
            charges = self._mode_charges + charges_at(program, self._periods, point)
            self._prove(node, program.cost - charges, 0.0)
            _log.debug(f"{self._search.elapsed:.1f} nlp prices {node.bound} {self._search.upper} {time.monotonic()-t:.1f}")

    def _advance(self, node: _Node) -> list[_Node]:
        """One round of prices. Raises `Infeasible` when the node holds nothing worth finding."""
        t0 = time.monotonic()
        points = self._pricer.points(node.outer.lower, node.outer.upper)
        master = None
        if all(map(len, points)):
            master = Master(node.outer, node.coupling, points, self._penalty(node))
        mixture = master.best(self._search.deadline) if master else None
        if master is None or mixture is None:
            self._prove(node, node.centre, 0.02 * self._gap(node))
            return [node]
        self._rounding.improve(master, mixture, node.centre)
        if node.bound >= self._search.target:
            raise Infeasible
        if self._search.upper < self._priced_cost and not node.name:
            self._try_incumbent_prices(node)
            return [node]
        t1 = time.monotonic()
        # The mixture's value is the most that better prices could prove.
        gap = self._gap(node)
        room = float(np.clip(mixture.value - node.bound, 1e-3 * gap, 2.5 * gap))
        if room < BR * gap and (node.rounds or room < 0.1 * gap):
            worth = 0.0 if node.stalls > 2 else 0.5 * room
            parts = self._splitter.split(node.outer, master, mixture, node.bound + gap, worth)
            if parts:
                return [
                    replace(
                        node,
                        outer=outer.with_rows(rows),
                        coupling=node.coupling.with_rows(rows),
                        rounds=0,
                        stalls=0,
                        name=node.name + "LRX"[k],
                    )
                    for k, (outer, rows) in enumerate(parts)
                ]
        t2 = time.monotonic()
        prices = self._step(node, master, room)
        t3 = time.monotonic()
        self._prove(node, prices, max(SL * min(room, gap), 0.005 * gap))
        _log.debug(f"{self._search.elapsed:.1f} {node.name} r{node.rounds} bound {node.bound:.4f} bold {node.boldness:.2f} ceil {mixture.value:.4f} ub {self._search.upper:.4f} solves {self._pricer.solves} guess {t1-t0:.1f} br {t2-t1:.1f} step {t3-t2:.1f} price {time.monotonic()-t3:.1f}")
        node.rounds += 1
        return [node]

    def _gap(self, node: _Node) -> float:
        upper = self._search.upper
        if np.isfinite(upper - node.bound):
            return max(upper - node.bound, 1e-9)
        return 1.0 + 0.1 * _size(min(node.bound, upper))

    def _penalty(self, node: _Node) -> Floats:
        """Dearer than any true price, so that the master misses a column only where it must."""
        return 3 * np.abs(node.centre) + 3 * (self._gap(node) + _size(node.bound)) / self._width

    def _step(self, node: _Node, master: Master, room: float) -> Floats:
        """The level method: the prices nearest the centre that promise a share of the room."""
        unit = 30 * room / len(self._pricer.periods) / self._width**2
        prices = node.centre
        for _ in range(4):
            proposal = master.prices(node.centre, node.boldness * unit)
            if proposal is None:
                break
            prices, promise = proposal
            share = (promise - node.bound) / (AL * room)
            if 0.7 < share < 1.3:
                break
            node.boldness = float(np.clip(node.boldness * (3 if share < 1 else 0.35), 1e-3, 1e7))
        return prices

    def _prove(self, node: _Node, prices: Floats, slack: float) -> None:
        """Add each period's row at these prices, and solve the node's LP again."""
        search, gap = self._search, self._gap(node)
        slack = max(slack, 0.8 * search.options.gap * _size(node.bound), 1e-7)
        deadline = min(search.deadline, time.monotonic() + 0.5 * search.options.time_limit)
        rows = self._pricer.cuts(prices, node.outer, slack / len(self._pricer.periods), deadline)
        node.outer = node.outer.with_rows(rows)
        relaxation = LinearRelaxation(node.outer)
        bound = relaxation.solve(search.deadline).bound
        if bound >= search.target:
            raise Infeasible
        node.stalls = 0 if bound > node.bound + 1e-3 * gap else node.stalls + 1
        if bound > node.bound:
            node.bound = bound
            node.centre = node.outer.cost - charges_of(relaxation, self._periods)
        if node.name and not node.rounds and search.incumbent is not None and NARROW:
            self._narrow(node, relaxation)

    def _narrow(self, node: _Node, relaxation: LinearRelaxation) -> None:
        """Shrink the node's box to what could still beat the incumbent."""
        search, outer = self._search, node.outer
        relaxation.add(outer.cost_row(search.target))
        width = outer.upper - outer.lower
        columns = np.flatnonzero(node.coupling.shared & (width > 0) & ~outer.binary)
        columns = columns[np.argsort(-np.abs(node.centre * width)[columns])]
        lower, upper = relaxation.ranges(columns, min(search.deadline, time.monotonic() + 0.4))
        # Equal periods share their solves only while their boxes are equal, so a gain must be real.
        gained = upper - lower < 0.8 * width
        _log.debug(f"      narrowed {gained.sum()} of {len(columns)}")
        node.outer = outer.boxed(
            np.where(gained, lower, outer.lower), np.where(gained, upper, outer.upper)
        )


def _size(value: float) -> float:
    return abs(value) if np.isfinite(value) else 0.0
