"""The balance of pressure times flow, which ties the compressors' work to the pipes' friction.

Multiply each node's balance by its pressure, and sum over a region that passive arcs connect:

    Σ p · (what enters from outside) = Σ f (p_i − p_j) + Σ g p̄,

over its passive arcs, where p̄ = (p_i + p_j) / 2 and g is the gain. Since hours · g = K Δp̄,

    hours · g p̄ = E_t − E_(t−1) + (hours · g)² / (2 K),    with E = K p̄² / 2.

E cancels over a day that repeats, the square is convex, and friction rises with the flow. So the
day's sum of f · p at the compressors is close to convex, although each product is far from it.
"""

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph

from gascvx.modeling.affine import Floats, Integers, Interval
from gascvx.network.instance import Instance
from gascvx.problem.block import GasBlock
from gascvx.problem.stages.packing.corners import Corners
from gascvx.problem.stages.packing.friction import add_friction
from gascvx.problem.stages.packing.pipes import Pipes, places
from gascvx.problem.stages.packing.sheet import Sheet, Summand
from gascvx.problem.steps.line_pack import Packing


class EnergyBalance:
    """A row for each region and period: what enters, less what friction and the pipes take, ≥ 0."""

    def __init__(
        self,
        sheet: Sheet,
        block: GasBlock,
        columns: dict[int, Integers],
        pressure: Integers,
        reference: Floats,
    ) -> None:
        self._sheet, self._block, self._columns = sheet, block, columns
        self._pressure, self._reference = pressure, reference
        self._instance, self._hours = block.instance, block.instance.period_hours
        region = _regions(block.instance)
        self._row = region[:, None] * block.periods + np.arange(block.periods)  # by node
        self._summands: list[tuple[Floats | float, Integers, Integers]] = []
        self._constant = np.zeros(self._row.max() + 1)

    def add(self, pipes: Pipes, corners: Corners, packing: Packing) -> None:
        self._add_active_arcs(corners)
        self._add_supplies(packing)
        self._add_friction(pipes)
        self._add_steps(packing)
        self._add_stored(packing)
        self._sheet.add_sums(self._summands, -self._constant, self._constant + np.inf)

    def _add_active_arcs(self, corners: Corners) -> None:
        arcs, arc = self._instance.arcs, self._instance.active.arc[corners.arc]
        volume = self._hours[corners.period] * corners.flow
        for end, pressure in ((arcs.head, corners.outlet), (arcs.tail, -corners.inlet)):
            row = self._row[end[arc], corners.period]
            self._summands.append((volume * pressure, corners.weight, row))

    def _add_supplies(self, packing: Packing) -> None:
        """q p for what each node feeds in, by McCormick's upper planes where q is a decision."""
        sheet, arcs = self._sheet, self._instance.arcs
        low, high = self._feed_range()
        free = low < high
        self._summands.append((self._hours * low * ~free, self._pressure, self._row))

        fed, place = sheet.columns(low[free], high[free]), np.cumsum(free).reshape(free.shape) - 1
        flow, gain = self._columns[self._block.flow.id], self._columns[packing.gain.id]
        leaving = [(1.0, flow, arcs.tail), (-1.0, flow, arcs.head)]
        leaving += [(0.5, gain, end[packing.arcs]) for end in (arcs.tail, arcs.head)]
        sums = [(factor * free[node], column, place[node]) for factor, column, node in leaving]
        sheet.add_sums([*sums, (-1.0, fed, place[free])], np.zeros(len(fed)), np.zeros(len(fed)))

        pressure = self._pressure[free]
        products = [q * p for q in sheet.box(fed) for p in sheet.box(pressure)]
        product = sheet.columns(np.min(products, axis=0), np.max(products, axis=0))
        for q, p in zip(sheet.box(fed), sheet.box(pressure)[::-1], strict=True):
            sheet.add([(q, pressure), (p, fed), (-1.0, product)], q * p)
        self._summands.append(((self._hours * free)[free], product, self._row[free]))

    def _feed_range(self) -> Interval:
        """Of the supply, less injection and fuel, plus withdrawal."""
        block, instance, units = self._block, self._instance, self._instance.compressors
        upper, arcs = self._sheet.upper, instance.compressor_arcs
        low, high = self._sheet.box(self._columns[block.supply.id])
        np.add.at(low, instance.stores.node, -upper[self._columns[block.injection.id]])
        np.add.at(high, instance.stores.node, upper[self._columns[block.withdrawal.id]])
        fuel = upper[self._columns[block.fuel.id]] * units.fuel_drawn[:, None]
        at_suction = units.fuel_node < 0
        np.add.at(low, np.where(at_suction, instance.arcs.tail[arcs], units.fuel_node), -fuel)
        may_turn = at_suction & block.can_reverse[units.active]
        np.add.at(low, instance.arcs.head[arcs], -fuel * may_turn[:, None])
        return low, high

    def _add_friction(self, pipes: Pipes) -> None:
        """f D = z + f° D + D° f − f° D°."""
        reference, instance = self._reference, self._instance
        row = self._row[instance.arcs.tail[instance.passive.arc]][pipes.in_service]
        hours = self._hours[np.nonzero(pipes.in_service)[1]]
        flow, drop = reference[pipes.flow], reference[pipes.inlet] - reference[pipes.outlet]
        self._summands += [
            (-hours, add_friction(self._sheet, pipes, reference), row),
            (-hours * flow, pipes.inlet, row),
            (hours * flow, pipes.outlet, row),
            (-hours * drop, pipes.flow, row),
        ]
        np.add.at(self._constant, row, hours * flow * drop)

    def _add_steps(self, packing: Packing) -> None:
        """(hours · g)² / (2 K), above its tangents."""
        sheet, gain = self._sheet, self._columns[packing.gain.id]
        scale, (low, high) = self._hours**2 / (2 * packing.per_bar[:, None]), sheet.box(gain)
        square = sheet.columns(0.0, scale * np.maximum(low**2, high**2))
        centre = self._reference[gain]
        for at in (centre, *places(centre, (low, high))):
            summands: list[Summand] = [(1.0, square), (-2 * scale * at, gain)]
            sheet.add(summands, -scale * at**2, lazy=at is not centre)
        self._summands.append((-1.0, square, self._row[self._instance.arcs.tail[packing.arcs]]))

    def _add_stored(self, packing: Packing) -> None:
        """E for each region and period, above its tangent at the reference and below its chord."""
        sheet, arcs, pack = self._sheet, self._instance.arcs, self._instance.line_pack
        tail, head = arcs.tail[packing.arcs], arcs.head[packing.arcs]
        ends, row = (self._pressure[tail], self._pressure[head]), self._row[tail]
        half, count = packing.per_bar[:, None] / 2, len(self._constant)

        def mean(point: Floats) -> Floats:
            return (point[ends[0]] + point[ends[1]]) / 2

        def by_region(values: Floats) -> Floats:
            return np.bincount(row.ravel(), values.ravel(), count).astype(float)

        low, centre, high = mean(sheet.lower), mean(self._reference), mean(sheet.upper)
        stored = sheet.columns(by_region(half * low**2), by_region(half * high**2))
        every: Integers = np.arange(count)
        for side, first, second in ((1.0, centre, centre), (-1.0, low, high)):
            slopes = [(-side * half * (first + second) / 2, end, row) for end in ends]
            limit = -side * by_region(half * first * second)
            sheet.add_sums([(side, stored, every), *slopes], limit, limit + np.inf)

        stored, every = (one.reshape(-1, self._block.periods) for one in (stored, every))
        before = np.ones(self._block.periods)
        if pack is not None and pack.initial_pressure is not None:
            before[0], first = 0.0, (pack.initial_pressure[tail] + pack.initial_pressure[head]) / 2
            np.add.at(self._constant, row[:, 0], half[:, 0] * first**2)
        self._summands += [(-1.0, stored, every), (before, np.roll(stored, 1, axis=1), every)]


def _regions(instance: Instance) -> Integers:
    arcs, passive, count = instance.arcs, instance.passive.arc, len(instance.nodes.ids)
    ends = arcs.tail[passive], arcs.head[passive]
    graph = sp.csr_array((np.ones(len(passive)), ends), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1]
