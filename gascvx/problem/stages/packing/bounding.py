"""A lower bound with line pack: the relaxation in pressures, on ever smaller boxes."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.presolve import presolve
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible, propagate
from gascvx.modeling.rows import Rows
from gascvx.problem.part import NetworkPart
from gascvx.problem.stages.packing.lazy_lp import LazyLp
from gascvx.problem.stages.packing.probing import Probe
from gascvx.problem.stages.packing.relaxation import relaxed_day
from gascvx.problem.steps.line_pack import Packing
from gascvx.search.workspace import Narrowing, Workspace

_LARGEST = 10_000  # arcs times periods; each brings some 150 lazy rows
_MOST_ROUNDS = 12  # of lazy rows, for the cost
_COUNT_ROUNDS = 4  # and for a count of start-ups
_FLOWING = 1e-2  # in 1000 m³/h
_HOPELESS = 0.95  # no smaller box closes a gap this wide, and probing is slow


def can_be_bounded(work: Workspace) -> bool:
    """One network with line pack and no machines, whose own variables bear all the cost."""
    part = work.blocks[0] if len(work.blocks) == 1 and work.part is None else None
    if not isinstance(part, NetworkPart) or not part.block.packing or part.block.instance.hardware:
        return False
    if len(part.block.instance.arcs.ids) * part.block.periods > _LARGEST:
        return False
    columns, priced = work.lowered.columns, work.lowered.program.cost != 0
    for variable in part.variables:
        priced[columns[variable.id]] &= variable is part.block.potential
    least = work.reduction.expansion.interval(*work.program.box)[0]
    return not priced.any() and bool((least[columns[part.block.potential.id]] > 1e-2).all())


def bound_by_energy(work: Workspace) -> Narrowing | None:
    """Each round bounds the cost, and shrinks the box to what could beat the incumbent."""
    part = work.blocks[0]
    if not (isinstance(part, NetworkPart) and part.block.packing):
        return None
    rounds = _Rounds(work, part, part.block.packing)
    try:
        while not work.search.is_over and rounds.run():
            pass
        return Narrowing(presolve(rounds.program), rounds.cutoff)
    except Infeasible:
        work.raise_bound(rounds.cutoff)
        return None


class _Rounds:
    """`program` holds every point of the workspace's that costs at most `cutoff`."""

    def __init__(self, work: Workspace, part: NetworkPart, packing: Packing) -> None:
        self._work, self._search, self._part, self._packing = work, work.search, part, packing
        self.program: Program = work.program
        self.cutoff = np.inf
        block, self._columns = part.block, work.lowered.columns
        starts = self._columns[block.start.id][block.instance.compressors.active]
        self._starts = starts[work.lowered.program.cost[starts].any(axis=1)]
        self._least_starts = np.zeros(len(self._starts))
        self._turn = 0

    def run(self) -> bool:
        """Whether another round is worth its time."""
        work, search = self._work, self._search
        search.catch_up()
        box = work.reduction.expansion.interval(*self.program.box)
        point = search.incumbent.point if search.incumbent else work.reduction.expand(work.start)
        sheet, pressure = relaxed_day(work.lowered, self._part, self._packing, box, point)
        relaxed, lp = sheet.program(), LazyLp(sheet)
        self._bound(lp, relaxed)
        if search.is_over or search.incumbent is None:
            return False
        self.cutoff = search.target
        lp.add(relaxed.cost_row(self.cutoff))
        if self._count_starts(lp, relaxed.width):
            self._bound(lp, relaxed)
        if search.upper - search.lower > _HOPELESS * abs(search.upper):
            return False

        probe, series = Probe(lp, sheet, search.deadline), self._series(pressure)
        for _ in series:
            gained = probe.narrow(*series[self._turn % len(series)])
            self._turn += not probe.is_late
            if gained:
                self._narrow(pressure, probe.lower, probe.upper)
                return True
        return False

    def _bound(self, lp: LazyLp, relaxed: Program) -> None:
        lp.add(Rows.plain(self._start_counts(relaxed.width), self._least_starts, np.inf))
        bounds = lp.bounds(relaxed.cost, self._search.deadline)
        for bound in _until_stalled(bound + relaxed.constant for bound in bounds):
            self._work.raise_bound(min(bound, self.cutoff))
            if self._search.is_over:
                break

    def _start_counts(self, width: int) -> sp.csr_array:
        """A row for each compressor whose start-ups cost, which counts them."""
        count, periods = self._starts.shape
        entries = np.ones(self._starts.size), self._starts.ravel(), periods * np.arange(count + 1)
        return sp.csr_array(entries, shape=(count, width))

    def _count_starts(self, lp: LazyLp, width: int) -> bool:
        """A count is a whole number, so its least value rounds up. Whether any has risen."""
        before, counts = self._least_starts.copy(), self._start_counts(width)
        for unit in np.flatnonzero(before == 0):
            bounds = lp.bounds(counts[[unit]].toarray()[0], self._search.deadline, keep=False)
            least = max(islice(bounds, _COUNT_ROUNDS), default=0.0)
            self._least_starts[unit] = max(np.ceil(least - 1e-4), 0.0)
        return bool((self._least_starts > before).any())

    def _series(self, pressure: Integers) -> list[tuple[Integers, float, float]]:
        """What to probe at each compressor, and in which direction; the most rewarding first.

        A least flow above 0 rules out `off`, whose mixtures with `bypass` compress for nothing.
        """
        block = self._part.block
        arcs, chosen = block.instance.arcs, block.instance.compressor_arcs
        flows = self._columns[block.flow.id][chosen]
        groups = pressure[arcs.head[chosen]], pressure[arcs.tail[chosen]], flows
        ranges = [(one, sign, np.inf) for sign in (1.0, -1.0) for group in groups for one in group]
        return [(one, 1.0, _FLOWING) for one in flows] + ranges

    def _narrow(self, pressure: Integers, lower: Floats, upper: Floats) -> None:
        block, expansion = self._part.block, self._work.reduction.expansion
        potential, flow = (self._columns[one.id].ravel() for one in (block.potential, block.flow))
        low, high, roots = self.program.lower.copy(), self.program.upper.copy(), pressure.ravel()
        expansion[potential].restrict((lower[roots] ** 2, upper[roots] ** 2), low, high)
        expansion[flow].restrict((lower[flow], upper[flow]), low, high)
        self.program = propagate(self.program.boxed(low, high))


def _until_stalled(bounds: Iterator[float]) -> Iterator[float]:
    """The first few bounds, and more while each gains a thousandth."""
    best = -np.inf
    for number, bound in enumerate(islice(bounds, _MOST_ROUNDS)):
        yield bound
        if number > 2 and bound <= best + 1e-3 * abs(best):
            return
        best = max(best, bound)
