"""An outline with a layout for some of its stations, as a program for SCIP."""

from collections.abc import Mapping

import cvxpy as cp
import numpy as np

from gascvx.modeling.affine import Floats, Integers, Interval
from gascvx.modeling.model import Model
from gascvx.modeling.propagation import Infeasible, margin
from gascvx.problem.block import GasBlock
from gascvx.problem.stages.layouts.links import AT_SUCTION, Link
from gascvx.problem.stages.layouts.outline import Outline, merged_bounds
from gascvx.problem.stages.layouts.stations import Layout, Station
from gascvx.problem.topology import diagonal, incidence, meshes, select
from gascvx.search.block import Values
from gascvx.search.workspace import reduce_model
from gascvx.sets import Compression, Regulation, Weymouth


class Relaxation:
    """Its constructor raises `Infeasible` if presolve finds that it has no point."""

    def __init__(self, outline: Outline, choice: Mapping[Station, Layout]) -> None:
        self._outline, self._choice, self._model = outline, choice, Model()
        self._class, self._range = _classes(outline, choice)
        laid_out = {k for station in choice for k in station.members}
        self._links = {k: link for k, link in outline.links.items() if k not in laid_out}
        self._links |= {k: link for one in choice.values() for link, k in one.links.items()}
        self._ends = np.zeros((2, 0), dtype=int)  # of all arcs
        self._flows: list[tuple[Integers, bool, cp.Variable]] = []  # the arcs, and whether active
        self._modes: list[tuple[Integers, cp.Variable]] = []

        model, feeds, count = self._model, outline.feeds, len(self._range[0])
        self._potential = model.variable(count, *self._range)
        fed = model.variable(len(feeds.node), feeds.lower, feeds.upper)
        self._surplus = self._at(feeds.node, fed)
        self._cost = feeds.price @ fed + outline.constant
        self._add_pipes()
        self._add_links([k for k, link in self._links.items() if not link.law.burner])
        self._add_links([k for k, link in self._links.items() if link.law.burner])
        model.add(self._surplus == 0)
        tail, head = self._ends
        if (groups := meshes(tail, head, count)).shape[0]:
            model.implied.append(groups @ self._surplus == 0)
        model.minimize(self._cost)
        self._lowered, self._reduction = reduce_model(model, tighten=True)
        self.program = self._reduction.program

    def transfer(self, point: Floats, block: GasBlock, values: Values) -> None:
        """Write a point's pressures, flows and modes over the block's values."""
        own, node = self._lowered.values(self._reduction.expand(point)), self._outline.node
        potential = own[self._potential.id][self._class[node[node >= 0]]]
        values[block.potential.id][node >= 0, 0] = potential
        active, flow = block.instance.active.arc, values[block.flow.id]
        modes = [values[mode.id] for mode in (block.forward, block.reverse, block.bypass)]
        for station, layout in self._choice.items():
            members = list(station.members)
            flow[active[members]] = modes[0][members] = modes[1][members] = modes[2][members] = 0.0
            modes[2][list(layout.open_valves)] = 1.0
        for arcs, is_active, variable in self._flows:
            flow[active[arcs] if is_active else arcs, 0] = own[variable.id]
        for arcs, variable in self._modes:
            for mode, chosen in zip(modes, own[variable.id], strict=True):
                mode[arcs, 0] = np.round(chosen)

    def _at(self, nodes: Integers, amounts: cp.Expression) -> cp.Expression:
        return incidence(self._class[nodes], len(self._range[0])) @ amounts

    def _connect(
        self, tail: Integers, head: Integers, flow: Interval
    ) -> tuple[dict[str, Interval], list[cp.Expression], cp.Variable]:
        """New arcs: a set's box, their ends' potentials, and their flow."""
        variable = self._model.variable(len(tail), *flow)
        self._surplus += self._at(head, variable) - self._at(tail, variable)
        ends = self._class[np.array([tail, head])]
        self._ends = np.hstack([self._ends, ends])
        inlet, outlet = ((self._range[0][end], self._range[1][end]) for end in ends)
        box = {"flow": flow, "inlet": inlet, "outlet": outlet}
        return box, [select(self._potential, end) for end in ends], variable

    def _add_pipes(self) -> None:
        pipes = self._outline.pipes
        if len(pipes.arc):
            box, ends, flow = self._connect(pipes.tail, pipes.head, pipes.flow)
            self._model.add_in(Weymouth(pipes.resistance, slope=pipes.slope, **box), flow, *ends)
            self._flows.append((pipes.arc, False, flow))

    def _add_links(self, arcs: list[int]) -> None:
        """Either all of them are compressors, or none is."""
        if not arcs:
            return
        links = [self._links[k] for k in arcs]
        tail, head = np.array([link[:2] for link in links]).T
        may, must, limits, ratio, suction_min, discharge_max = (
            np.array(field).T for field in zip(*(link.law[:-1] for link in links), strict=True)
        )
        box, ends, flow = self._connect(tail, head, (limits[0], limits[1]))
        modes = self._model.variable(may.shape, 1.0 * must, 1.0 * may, binary=True)
        self._flows.append((np.array(arcs), True, flow))
        self._modes.append((np.array(arcs), modes))
        rules = box | {"ratio": (ratio[0], ratio[1]), "reverse": may[1], "bypass": may[2]}
        rules |= {"suction_min": suction_min, "discharge_max": discharge_max}
        indicators = modes[0], modes[1], modes[2]
        if not links[0].law.burner:
            self._model.add_in(Regulation(**rules), flow, *ends, *indicators)
            return
        factor, exponent, _, price, start_price = np.array([one.law.burner for one in links]).T
        most = factor * (ratio[1] ** exponent - 1) * np.abs(limits).max(axis=0)
        fuel, on = self._model.variable(len(arcs), 0.0, most), modes[0] + modes[1]
        self._model.add_in(
            Compression(factor, exponent, **rules), flow, *ends, fuel, on, *indicators
        )
        self._cost += price @ fuel + start_price @ on
        self._draw(links, fuel, most, modes[1])

    def _draw(
        self, links: list[Link], fuel: cp.Variable, most: Floats, reverse: cp.Expression
    ) -> None:
        tail, head = np.array([link[:2] for link in links]).T
        named = np.array([link.law.burner.fuel_node for link in links if link.law.burner])
        is_drawn = diagonal(named >= AT_SUCTION)
        self._surplus -= self._at(np.where(named < 0, tail, named), is_drawn @ fuel)
        turning = (named == AT_SUCTION) & np.array([link.law.may[1] for link in links])
        if turning.any():
            backwards = self._model.variable(len(links), 0.0, most * turning)
            self._model.add(backwards <= diagonal(most) @ reverse, backwards <= fuel)
            self._model.add(fuel - backwards <= diagonal(most) @ (1 - diagonal(turning) @ reverse))
            self._surplus -= self._at(head, backwards) - self._at(tail, backwards)


def _classes(outline: Outline, choice: Mapping[Station, Layout]) -> tuple[Integers, Interval]:
    """For each node its class of one pressure, and for each class the bounds of its potential."""
    lower, upper = (side.copy() for side in outline.potential)
    label = np.arange(len(lower))
    for station, layout in choice.items():
        label[list(layout.classes)] = list(layout.classes.values())
        if inner := list(station.inner):
            # A class with a terminal takes its bounds from the terminals alone.
            alone = np.isin(label[inner], inner)
            lower[inner] = np.where(alone, lower[inner].min(), -np.inf)
            upper[inner] = np.where(alone, upper[inner].max(), np.inf)
    classes = np.unique(label, return_inverse=True)[1]
    lower, upper = merged_bounds((lower, upper), classes)
    if (lower > upper + 10 * margin(lower, upper)).any():
        raise Infeasible
    return classes, (np.minimum(lower, upper), np.maximum(lower, upper))
