"""The problem of docs/model.md as a plain big-M MINLP in SCIP, written with nothing of gascvx."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import exp, inf, log10, pi, sqrt

import pyscipopt
from pyscipopt import quicksum

from tests.problem.random_networks import ACTIVE

# The gas that tests/networks.py writes into every source.
GAS_CONSTANT, TEMPERATURE, DENSITY, CRITICAL = 8314.462618 / 18, 283.15, 0.8, (46, 190)
FUEL_FACTOR, FUEL_PRICE, WITHDRAWAL_COST, BOOST_PRICE, RAMP_PRICE = 0.04, 486.9, 0.456, 0.0015, 0.02
RATIOS = {
    "default": dict(zip(ACTIVE, [(1, 2.5), (0.01, 1), (1, 1)], strict=True)),
    "paper": dict(zip(ACTIVE, [(1.0895, 1.6009), (0.1, 1), (1, 1)], strict=True)),
}


@dataclass
class Answer:
    lower: float  # inf: proven infeasible
    cost: float  # inf: nothing found
    schedule: dict | None


def solve_plainly(sample, node_limit=3000):
    return _Plain(sample).solve(node_limit)


def resistance_and_slope(arc, tail, head, heights):
    mean = (max(tail.low, head.low) + min(tail.high, head.high)) / 2
    reduced, warm = mean / CRITICAL[0], TEMPERATURE / CRITICAL[1]
    z = 1 - 3.52 * reduced * exp(-2.26 * warm) + 0.274 * reduced**2 * exp(-1.878 * warm)
    scale = 16 / pi**2 * GAS_CONSTANT * TEMPERATURE * z * (DENSITY / 3.6) ** 2 / 1e10
    if arc.kind == "pipe":
        friction = (2 * log10(arc.mm / 0.05) + 1.138) ** -2
        slope = 2 * 9.80665 * (head.height - tail.height) / (z * GAS_CONSTANT * TEMPERATURE)
        return scale * friction * 1000 * arc.km / (arc.mm / 1000) ** 5, slope * heights
    if arc.drag:
        return scale * arc.drag / (arc.mm / 1000) ** 4, 0
    return 2 * mean * (arc.loss or 0) / max(-arc.flow[0], arc.flow[1]) ** 2, 0


class _Plain:
    def __init__(self, sample):
        self.sample, self.paper = sample, sample.base == "paper"
        self.periods = range(len(sample.profile))
        self.scip = pyscipopt.Model()
        self.nodes = {node.id: node for node in sample.nodes}
        self.series = defaultdict(dict)
        self.leaving = defaultdict(list)  # by node and period
        self.costs = defaultdict(list)  # by objective
        self.potential, self.modes = {}, {}
        for node in sample.nodes:
            caps = [arc.cap for arc in sample.arcs if arc.cap and node.id in (arc.tail, arc.head)]
            self.potential[node.id] = self.over_time(node.low**2, min([node.high, *caps]) ** 2)
        for arc in sample.arcs:
            flow = self.active(arc) if arc.kind in ACTIVE else self.passive(arc)
            self.series["flow"][arc.id] = flow
            for t in self.periods:
                self.leaving[arc.tail, t].append(flow[t])
                self.leaving[arc.head, t].append(-flow[t])
        for store in self.stores():
            self.store(**store)
        for node in sample.nodes:
            self.balance(node)
        self.scip.setObjective(quicksum(self.costs[sample.objective]))

    def over_time(self, low, high, kind="C"):
        return [self.scip.addVar(lb=low, ub=high, vtype=kind) for _ in self.periods]

    def ends(self, arc):
        return self.potential[arc.tail], self.potential[arc.head]

    def passive(self, arc):
        tail, head = self.nodes[arc.tail], self.nodes[arc.head]
        resistance, slope = resistance_and_slope(arc, tail, head, heights=not self.paper)
        resistance *= (1 - exp(-slope)) / slope if slope else 1
        flow = self.over_time(*arc.flow)
        for f, inlet, outlet in zip(flow, *self.ends(arc), strict=True):
            friction = resistance * f * abs(f) if resistance else 0
            self.scip.addCons(exp(-slope) * inlet - outlet - friction == 0)
        return flow

    def active(self, arc):
        reverse = arc.rules.get("reverse", self.paper or arc.kind == "valve") and arc.flow[0] < 0
        allowed = {"forward": True, "reverse": reverse}
        allowed["bypass"] = not self.paper and arc.kind != "valve" and arc.bypass
        modes = {mode: self.over_time(0, 1, "B") for mode in allowed if allowed[mode]}
        self.modes[arc.id] = modes
        flow, fuel = [], []
        for t in self.periods:
            self.scip.addCons(quicksum(chosen[t] for chosen in modes.values()) <= 1)
            parts = [self.mode(arc, mode, chosen[t], t) for mode, chosen in modes.items()]
            flow.append(quicksum(part for part, _ in parts))
            fuel.append(quicksum(part for _, part in parts))
        on = [quicksum(modes[mode][t] for mode in modes if mode != "bypass") for t in self.periods]
        self.switching(arc, on)
        if arc.kind == "compressorStation":
            self.series["fuel"][arc.id] = fuel
            self.prices(arc, on, fuel)
        return flow

    def mode(self, arc, mode, chosen, t):
        """The flow and the fuel of one mode; both are 0 unless it is chosen."""
        add, big = self.scip.addCons, 7 * 85**2 * (1 - chosen)
        low = max(arc.flow[0], 0) if mode == "forward" else arc.flow[0]
        high = 0 if mode == "reverse" else arc.flow[1]
        flow = self.scip.addVar(lb=min(low, 0), ub=high)
        add(flow >= low * chosen)
        add(flow <= high * chosen)
        ids = (arc.head, arc.tail) if mode == "reverse" else (arc.tail, arc.head)
        suction, discharge = (self.potential[id][t] for id in ids)
        least, most = arc.rules.get("ratio", RATIOS[self.sample.base][arc.kind])
        least, most = (1, 1) if mode == "bypass" else (least**2, most**2)
        add(discharge - least * suction >= -big)
        add(discharge - most * suction <= big)
        if mode != "bypass" and not self.paper:
            add(suction >= (arc.suction_min or 0) ** 2 * chosen)
            add(discharge <= (arc.discharge_max or 85) ** 2 + big)
        if mode == "bypass" or arc.kind != "compressorStation":
            return flow, 0
        ratio, fuel = self.scip.addVar(lb=least, ub=most), self.scip.addVar(ub=50)
        add(discharge - ratio * suction >= -big)
        add(discharge - ratio * suction <= big)
        work = (ratio ** (arc.rules.get("kappa", 0.228) / 2) - 1) * flow
        # In money, so that SCIP's tolerance is worth nothing.
        add(FUEL_PRICE * (fuel - FUEL_FACTOR * (-1 if mode == "reverse" else 1) * work) == 0)
        if not self.paper:
            self.leaving[arc.fuel_node or ids[0], t].append(fuel)
        return flow, fuel

    def switching(self, arc, on):
        up, down = (arc.rules.get(key, 1 + self.paper) for key in ("min_up", "min_down"))
        for t, (before, now) in enumerate(pairwise([0, *on])):
            for later in on[t + 1 : t + up]:
                self.scip.addCons(later >= now - before)
            for later in on[t + 1 : t + down]:
                self.scip.addCons(1 - later >= before - now)

    def prices(self, arc, on, fuel):
        burnt = [FUEL_PRICE * self.sample.hours * one for one in fuel]
        startup = arc.rules.get("startup_cost", 5618)
        self.costs["fuel"] += burnt
        self.costs["cost"] += burnt + [startup * self.above(b - a) for a, b in pairwise([0, *on])]
        boost = [tail - head for tail, head in zip(*self.ends(arc), strict=True)]
        self.costs["boost"] += [BOOST_PRICE * self.above(d, -d) for d in boost]
        self.costs["boost"] += [RAMP_PRICE * self.above(a - b, b - a) for a, b in pairwise(boost)]

    def above(self, *expressions):
        most = self.scip.addVar(lb=0)
        for expression in expressions:
            self.scip.addCons(most >= expression)
        return most

    def stores(self):
        if self.sample.stores is not None or not self.paper:
            return self.sample.stores or []
        sources = {node.id: node.load[1] for node in self.sample.nodes if node.load[1] > 0}
        return [
            {"id": id, "node": id, "size": 4 * load, "initial": 2 * load}
            | dict.fromkeys(["injection_rate", "withdrawal_rate"], 0.3 * load)
            for id, load in sources.items()
        ]

    def store(self, id, node, size, initial, **more):
        hours, kept = self.sample.hours, more.get("injection_efficiency", 1)
        filling = self.series["injection"][id] = self.over_time(0, more["injection_rate"])
        emptying = self.series["withdrawal"][id] = self.over_time(0, more["withdrawal_rate"])
        level = self.series["level"][id] = self.over_time(0, size)
        for t, (before, now) in enumerate(pairwise([initial, *level])):
            gain = kept * filling[t] - more.get("withdrawal_factor", 1) * emptying[t]
            self.scip.addCons(now == before + hours * gain)
            if kept < more.get("withdrawal_factor", 1):
                fills = self.scip.addVar(vtype="B")
                self.scip.addCons(filling[t] <= more["injection_rate"] * fills)
                self.scip.addCons(emptying[t] <= more["withdrawal_rate"] * (1 - fills))
            self.leaving[node, t].append(filling[t] - emptying[t])
            self.costs["cost"].append(WITHDRAWAL_COST * hours * emptying[t])
        self.scip.addCons(level[-1] == initial)

    def balance(self, node):
        profile, entry = self.sample.profile, node.load[1] > 0
        supply = self.series["supply"][node.id] = []
        for t, factor in enumerate(profile):
            if self.paper:
                factor = 1 if entry else factor * len(profile) / sum(profile)
            low, high = (factor * end for end in node.load)
            make_up = 0.05 * high if entry and not self.paper else 0
            supply.append(self.scip.addVar(lb=low, ub=high + make_up))
            self.scip.addCons(quicksum(self.leaving[node.id, t]) == supply[t])

    def solve(self, node_limit):
        scip = self.scip
        scip.hideOutput()
        scip.setParams({"limits/totalnodes": node_limit, "limits/gap": 1e-5, "limits/time": 20})
        scip.setParams({"numerics/feastol": 1e-7, "heuristics/multistart/freq": -1})
        scip.setParam("constraints/components/maxprerounds", 0)  # its sub-solves can abort
        scip.optimize()
        if scip.getStatus() == "infeasible":
            return Answer(inf, inf, None)
        if not scip.getNSols():
            return Answer(scip.getDualbound(), inf, None)
        return Answer(scip.getDualbound(), scip.getObjVal(), self.schedule())

    def schedule(self):
        def values(series):
            return {id: [self.scip.getVal(one) for one in row] for id, row in series.items()}

        names = "supply", "flow", "fuel", "injection", "withdrawal", "level"
        schedule = {name: values(self.series[name]) for name in names}
        potential = values(self.potential)
        schedule["pressure"] = {id: list(map(sqrt, row)) for id, row in potential.items()}
        schedule["mode"] = {
            id: [
                next((mode for mode, row in values(modes).items() if row[t] > 0.5), "off")
                for t in self.periods
            ]
            for id, modes in self.modes.items()
        }
        return schedule
