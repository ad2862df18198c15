"""Seeded small networks, as plain data and as the GasLib files and study that say the same."""

from dataclasses import dataclass, field, replace

import numpy as np

import gascvx as gx
from tests import networks

ACTIVE = ("compressorStation", "controlValve", "valve")
_TABLES = dict(zip(ACTIVE, ("compressors", "control_valves", "valves"), strict=True))


@dataclass
class Node:
    id: str
    low: float
    high: float
    height: float
    load: tuple[float, float] = (0.0, 0.0)  # positive at entries


@dataclass
class Arc:
    id: str
    kind: str  # GasLib's tag
    tail: str
    head: str
    flow: tuple[float, float]
    km: float = 0.0
    mm: float = 0.0
    cap: float | None = None  # a pipe's pressureMax
    drag: float | None = None
    loss: float | None = None
    bypass: bool = True
    fuel_node: str | None = None
    suction_min: float | None = None
    discharge_max: float | None = None
    rules: dict = field(default_factory=dict)  # what the study says of this arc alone


@dataclass
class Sample:
    base: str
    objective: str
    nodes: list[Node]
    arcs: list[Arc]
    profile: list[float]
    hours: float
    stores: list[dict] | None  # None: the base study's

    def load(self, folder):
        study = {"base": self.base, "periods": len(self.profile), "profile": self.profile}
        study["hours"] = self.hours
        if self.stores is not None:
            study["stores"] = self.stores
        for arc in self.arcs:
            if arc.rules:
                study.setdefault(_TABLES[arc.kind], {})[arc.id] = arc.rules
        loads = {
            node.id: node.load[0] if node.load[0] == node.load[1] else node.load
            for node in self.nodes
            if any(node.load)
        }
        nodes, arcs = map(_node_xml, self.nodes), map(_arc_xml, self.arcs)
        return gx.load(*networks.write_gaslib(folder, nodes, arcs, loads), study=study)


def sample(seed):
    """The seed's remainders pick the study and the objective, so any six in a row cover all."""
    rng = np.random.default_rng(seed)
    base, objective = ("default", "paper")[seed % 2], ("cost", "fuel", "boost")[seed % 3]
    nodes = _nodes(rng)
    ends = [(int(rng.integers(max(0, at - 2), at)), at) for at in range(1, len(nodes))]
    kinds = _kinds(rng, len(ends), [0.5, 0.2, 0.06, 0.06, 0.08, 0.1])
    kinds[rng.integers(2)] = "compressorStation"
    loops = int(rng.integers(3))
    ends += [sorted(rng.choice(len(nodes), 2, replace=False)) for _ in range(loops)]
    kinds += _kinds(rng, loops, [0.45, 0.2, 0.1, 0.2, 0.02, 0.03])
    arcs = [
        _arc(rng, f"a{at}", kind, nodes[tail].id, nodes[head].id)
        for at, (kind, (tail, head)) in enumerate(zip(kinds, ends, strict=True))
    ]
    profile = rng.choice([0.8, 0.9, 1.0, 1.1, 1.25], rng.integers(1, 5)).tolist()
    own_stores = rng.random() < (0.6 if base == "default" else 0.25)
    stores = [_store(rng, nodes, lossy=base == "default")] if own_stores else None
    return Sample(base, objective, nodes, arcs, profile, float(rng.choice([1, 1, 3])), stores)


def with_station(seed):
    """One period of a sample, whose compressors give way to a station with a maze of valves."""
    rng, drawn = np.random.default_rng([seed, 1]), sample(seed)
    first = next(arc for arc in drawn.arcs if arc.kind == "compressorStation")
    inner = [Node(f"s{at}", _between(rng, 20, 35), _between(rng, 70, 85), 0.0) for at in range(4)]
    a, b, c, d = (node.id for node in inner)
    inlet, outlet = sorted((first.tail, first.head))
    places = [inlet, outlet, a, b, c, d, drawn.nodes[rng.integers(len(drawn.nodes))].id]
    unit = _arc(rng, "c0", "compressorStation", a, b)
    unit = replace(unit, tail=a, head=b, flow=(min(unit.flow[0], 0), rng.choice([120.0, 600.0])))
    twin = replace(unit, id="c1", tail=c, head=str(rng.choice([b, d])), rules=dict(unit.rules))
    twin.fuel_node = {a: c, b: twin.head}.get(unit.fuel_node)
    regulator = _arc(rng, "r", "controlValve", *map(str, rng.choice(places[:6], 2, replace=False)))
    ends = [(inlet, a), (b, outlet), (inlet, c), (d, outlet)]
    ends += [tuple(map(str, rng.choice(places, 2, replace=False))) for _ in range(3)]
    valves = [
        Arc(f"v{at}", "valve", *pair, (float(rng.choice([-600, -100, 0], p=[0.8, 0.1, 0.1])), 600))
        for at, pair in enumerate(ends)
        if pair[0] != pair[1]
    ]
    arcs = [*(arc for arc in drawn.arcs if arc is not first), unit, twin, regulator, *valves]
    objective = ("cost", "fuel")[seed // 2 % 2]
    return replace(drawn, nodes=drawn.nodes + inner, arcs=arcs, profile=[1.0], objective=objective)


def _between(rng, low, high):
    return round(float(rng.uniform(low, high)), 1)


def _sometimes(rng, chance, low, high):
    return _between(rng, low, high) if rng.random() < chance else None


def _nodes(rng):
    """Gas enters at a low pressure, and the last exit mostly wants more than that."""
    hilly = rng.random() < 0.6
    nodes = [
        Node(f"n{at}", _between(rng, 20, 40), _between(rng, 65, 85), hilly * _between(rng, 0, 600))
        for at in range(rng.integers(3, 8))
    ]
    first, *inner, last = nodes
    first.high, last.low = _between(rng, 45, 55), _between(rng, 42, 58)
    demand = _between(rng, 60, 250)
    last.load = (-demand, -demand)
    for node in inner:
        load = float(rng.choice([0, 0, -1, -1, 0.4])) * _between(rng, 10, 60)
        node.load = (load, load)
    supply = -sum(node.load[0] for node in nodes)
    first.load = (0.6 * supply, 1.3 * supply) if rng.random() < 0.2 else (supply, supply)
    return nodes


def _kinds(rng, count, chances):
    return rng.choice(["pipe", *ACTIVE, "shortPipe", "resistor"], count, p=chances).tolist()


def _arc(rng, id, kind, tail, head):
    flow = (float(rng.choice([-600, -600, 0, 15], p=[0.4, 0.35, 0.2, 0.05])), 600.0)
    if flow[0] < 0 and rng.random() < (0.15 if kind in ACTIVE[:2] else 0.4):
        tail, head = head, tail
    arc = Arc(id, kind, tail, head, flow)
    if kind == "pipe":
        arc.km, arc.mm = _between(rng, 5, 80), float(rng.choice([400, 500, 700]))
        arc.cap = _sometimes(rng, 0.15, 60, 75)
    elif kind == "resistor":
        arc.mm, arc.drag = 400.0, _sometimes(rng, 0.5, 5, 200)
        arc.loss = None if arc.drag else _between(rng, 1, 10)
    elif kind in ACTIVE[:2]:
        arc.bypass = bool(rng.random() < 0.7)
        arc.suction_min = _sometimes(rng, 0.3, 30, 44)
        arc.discharge_max = _sometimes(rng, 0.3, 58, 75)
    if kind == "compressorStation":
        arc.fuel_node = (tail, head, None)[rng.integers(3)]
        if rng.random() < 0.3:
            arc.rules["ratio"] = [float(rng.choice([1.0, 1.15])), float(rng.choice([1.3, 1.8]))]
        if rng.random() < 0.3:
            arc.rules["kappa"] = float(rng.choice([0.2, 0.29]))
        if rng.random() < 0.5:
            arc.rules["startup_cost"] = _between(rng, 0, 300)
    if kind in ACTIVE and rng.random() < 0.3:
        arc.rules |= {"min_up": int(rng.integers(1, 4)), "min_down": int(rng.integers(1, 4))}
    if kind in ACTIVE[:2] and rng.random() < 0.2:
        arc.rules["reverse"] = True
    return arc


def _store(rng, nodes, lossy):
    size, lossy = _between(rng, 40, 400), lossy and rng.random() < 0.5
    return {
        "id": "store",
        "node": nodes[rng.integers(len(nodes))].id,
        "size": size,
        "initial": size * float(rng.choice([0.0, 0.5, 0.5, 1.0])),
        "injection_rate": _between(rng, 30, 120),
        "withdrawal_rate": _between(rng, 30, 120),
        "injection_efficiency": 0.95 if lossy else 1.0,
        "withdrawal_factor": 1.03 if lossy else 1.0,
    }


def _node_xml(node):
    write = {1: networks.source, 0: networks.innode, -1: networks.sink}[np.sign(node.load[1])]
    return write(node.id, node.low, node.high, height=node.height)


def _arc_xml(arc):
    children = {
        "length": (arc.km, "km"),
        "diameter": (arc.mm, "mm"),
        "roughness": (0.05 * (arc.kind == "pipe"), "mm"),
        "pressureMax": (arc.cap, "bar"),
        "dragFactor": (arc.drag, None),
        "pressureLoss": (arc.loss, "bar"),
        "pressureInMin": (arc.suction_min, "bar"),
        "pressureOutMax": (arc.discharge_max, "bar"),
    }
    attributes = {"fuelGasVertex": arc.fuel_node} if arc.fuel_node else {}
    if not arc.bypass:
        attributes["internalBypassRequired"] = 0
    given = {name: child for name, child in children.items() if child[0]}
    return networks.arc(arc.kind, arc.id, arc.tail, arc.head, arc.flow, attributes, **given)
