"""One node of the search, and how rounds of prices raise its bound."""

import time
from dataclasses import dataclass, field, replace

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.periods import Periods
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import Rows
from gascvx.search.decomposition.mixing import Coupling, Master
from gascvx.search.decomposition.multipliers import charges_at, charges_of
from gascvx.search.decomposition.pricing import Pricer
from gascvx.search.workspace import Workspace
from gascvx.solvers.linear import LinearRelaxation

_LEVEL = 0.5  # the share of a node's room that a step of the prices aims at
_NARROWING_SECONDS = 0.4


@dataclass(order=True)
class Node:
    bound: float
    outer: Program = field(compare=False)  # the node's box, with the linking and the proven rows
    coupling: Coupling = field(compare=False)
    centre: Floats = field(compare=False)  # prices that prove about this bound
    boldness: float = field(compare=False, default=0.1)  # scales the step from the centre
    depth: int = field(compare=False, default=0)
    rounds: int = field(compare=False, default=0)
    stalls: int = field(compare=False, default=0)  # rounds since the bound last rose

    def child(self, box: Program, rows: Rows) -> "Node":
        outer, coupling = box.with_rows(rows), self.coupling.with_rows(rows)
        return replace(
            self, outer=outer, coupling=coupling, depth=self.depth + 1, rounds=0, stalls=0
        )


class Bounder:
    """Its methods raise `Infeasible` when a node holds no point below the search's target."""

    def __init__(self, work: Workspace, periods: Periods, pricer: Pricer) -> None:
        self._work, self._search, self._periods, self._pricer = work, work.search, periods, pricer
        self.width = np.clip(work.program.upper - work.program.lower, 1e-1, 1e3)
        self._mode_charges = np.zeros(work.program.width)

    def root(self) -> Node:
        """At the whole relaxation's prices, the periods prove at least what it does."""
        program, periods = self._work.program, self._periods
        relaxation = LinearRelaxation(program)
        bound = relaxation.solve(self._search.deadline, rounds=2).bound
        if bound >= self._search.target:
            raise Infeasible
        self._work.raise_bound(bound)
        prices = program.cost - charges_of(relaxation, periods)
        self._mode_charges = charges_of(relaxation, periods, modes_only=True)
        node = Node(bound, *_linking_part(program, periods, self._pricer), prices)
        self.try_incumbent_prices(node)
        self._work.raise_bound(node.bound)
        self.prove(node, prices, 0.02 * self.gap(node))
        return node

    def try_incumbent_prices(self, node: Node) -> None:
        """They close the gap at once if the incumbent is optimal and no mixture is cheaper."""
        program, point = self._work.program, self._work.incumbent_point
        if point is not None:
            charges = self._mode_charges + charges_at(program, self._periods, point)
            self.prove(node, program.cost - charges, 0.0)

    def gap(self, node: Node) -> float:
        """Up to the incumbent; with none, a guess at the scale."""
        upper = self._search.upper
        if np.isfinite(upper - node.bound):
            return max(upper - node.bound, 1e-9)
        return 1.0 + 0.1 * _size(min(node.bound, upper))

    def master(self, node: Node) -> Master | None:
        points = self._pricer.points(node.outer.lower, node.outer.upper)
        if not all(map(len, points)):
            return None
        # Higher than any true price, so that the master misses a column only where it must.
        penalty = 3 * np.abs(node.centre) + 3 * (self.gap(node) + _size(node.bound)) / self.width
        return Master(node.outer, node.coupling, points, penalty)

    def step(self, node: Node, master: Master, room: float) -> None:
        """The level method: try the prices nearest the centre that promise a share of the room."""
        unit = 30 * room / len(self._pricer.periods) / self.width**2
        prices, gap = node.centre, self.gap(node)
        for _ in range(4):
            proposal = master.prices(node.centre, node.boldness * unit)
            if proposal is None:
                break
            prices, promise = proposal
            share = (promise - node.bound) / (_LEVEL * room)
            if 0.7 < share < 1.3:
                break
            factor = 0.35 if share > 1 else 3.0 if share > 0.3 else 10.0
            node.boldness = float(np.clip(factor * node.boldness, 1e-3, 1e7))
        relaxation = self.prove(node, prices, max(0.03 * min(room, gap), 0.005 * gap))
        if node.depth and not node.rounds and self._search.incumbent is not None:
            self._narrow(node, relaxation)
        node.rounds += 1

    def prove(self, node: Node, prices: Floats, slack: float) -> LinearRelaxation:
        """Add each period's row at these prices, giving away `slack` in all, and solve the LP."""
        search, gap = self._search, self.gap(node)
        slack = max(slack, 0.8 * search.options.gap * _size(node.bound + gap), 1e-7)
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
        return relaxation

    def _narrow(self, node: Node, relaxation: LinearRelaxation) -> None:
        """Shrink the node's box to what could still beat the incumbent."""
        search, outer = self._search, node.outer
        relaxation.add(outer.cost_row(search.target))
        width = outer.upper - outer.lower
        columns = np.flatnonzero(node.coupling.shared & (width > 0) & ~outer.binary)
        columns = columns[np.argsort(-np.abs(node.centre[columns] * width[columns]))]
        deadline = min(search.deadline, time.monotonic() + _NARROWING_SECONDS)
        lower, upper = relaxation.ranges(columns, deadline)
        # Equal periods share their solves only while their boxes are equal, so a gain must be real.
        gained = upper - lower < 0.8 * width
        node.outer = outer.boxed(
            np.where(gained, lower, outer.lower), np.where(gained, upper, outer.upper)
        )


def _linking_part(program: Program, periods: Periods, pricer: Pricer) -> tuple[Program, Coupling]:
    inside = np.zeros(program.width, dtype=bool)
    inside[np.concatenate(pricer.periods)] = True
    box = program.lower, program.upper
    linking = program.rows[periods.linking_rows & ~program.rows.implied].unguarded(*box)
    shared = periods.linked_columns() | (program.binary & inside)
    # Rows within a period help the LP at no cost where they use no other columns than these.
    hidden = inside & ~shared & (program.cost == 0)
    local = program.rows[~periods.linking_rows].unguarded(*box)
    local = local[abs(local.matrix) @ hidden == 0]
    outer = replace(program, rows=Rows.stack([linking, local]), terms=())
    return outer, Coupling(linking, pricer.periods, shared, ~inside)


def _size(value: float) -> float:
    return abs(value) if np.isfinite(value) else 0.0
