"""Seeded small meshed networks, each built around a state that obeys the physics.

Odd seeds are badly scaled: flows from 0.01 to 10,000, limits far above them, pipes a metre long
and fixed pressures.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import gascvx as gx

_METRE = 3e-7  # about the resistance of a pipe that is one metre long and one metre wide
_KINDS = ("pipe", "compressor", "control_valve", "valve", "short_pipe", "metre")


@dataclass(frozen=True)
class Arc:
    kind: str
    tail: int
    head: int
    flow: float  # in the state that the network is built around
    limits: tuple[float, float]
    resistance: float | None = None

    def backwards(self) -> "Arc":
        low, high = self.limits
        return replace(self, tail=self.head, head=self.tail, flow=-self.flow, limits=(-high, -low))


@dataclass(frozen=True)
class Draw:
    nodes: dict[str, dict[str, Any]]
    arcs: list[Arc]
    loads: dict[str, Any]
    study: dict[str, Any]
    objective: str
    size: float  # of a typical flow
    has_schedule: bool  # known, because the study admits the state behind the network

    def case(self) -> gx.Case:
        network = gx.Network("random")
        for name, node in self.nodes.items():
            network.add_node(name, **node)
        for number, arc in enumerate(self.arcs):
            law = {} if arc.resistance is None else {"resistance": arc.resistance}
            add = getattr(network, f"add_{arc.kind}")
            add(f"a{number}", f"n{arc.tail}", f"n{arc.head}", flow=arc.limits, **law)
        return gx.Case(network, self.loads, self.study)


def draw(seed: int) -> Draw:
    random, badly = np.random.default_rng(seed), seed % 2 == 1
    size = float(10 ** random.uniform(-2, 4) if badly else random.uniform(50, 300))
    pressures, arcs = _state(random, size, badly)
    is_plain = random.random() < 0.5
    hills = 0.0 if is_plain else random.choice([0.0, 200.0])
    nodes = {
        f"n{k}": {"pressure": _around(random, pressure, badly), "height": hills * random.random()}
        for k, pressure in enumerate(pressures)
    }
    ends = np.array([(arc.tail, arc.head) for arc in arcs])
    supply = np.bincount(ends.ravel(), np.outer([arc.flow for arc in arcs], [1, -1]).ravel())
    loads: dict[str, Any] = {
        name: tuple(sorted((0.7 * load, 1.3 * load))) if random.random() < 0.25 else load
        for name, load in zip(nodes, supply.tolist(), strict=True)
    }
    study = _study(random, size, list(nodes), is_plain)
    objective = str(random.choice(["cost", "fuel", "boost"]))
    return Draw(nodes, arcs, loads, study, objective, size, is_plain)


def _state(random: np.random.Generator, size: float, badly: bool) -> tuple[list[float], list[Arc]]:
    """A tree that sets the pressures, and then arcs that close loops."""
    pressures, arcs = [random.uniform(45, 65)], []
    chances = [0.3, 0.2, 0.1, 0.1, 0.05, 0.25] if badly else [0.5, 0.2, 0.1, 0.1, 0.1, 0.0]

    def add(kind: str, tail: int, head: int, flow: float, resistance: float | None = None) -> None:
        reach = random.choice([1e4 + 10 * size, 1e6] if badly else [10 * size])
        reach = reach if random.random() < 0.7 else 1.5 * flow + 0.1 * size
        limits = (0.0 if random.random() < 0.25 else -reach), reach
        arc = Arc(kind, tail, head, flow, limits, resistance)
        arcs.append(arc.backwards() if kind == "pipe" and random.random() < 0.4 else arc)

    for new in range(1, random.integers(4, 8)):
        kind = "compressor" if new == 1 else str(random.choice(_KINDS, p=chances))
        old, flow = int(random.integers(new)), size * random.uniform(0.2, 1.0)
        outwards = 1 if random.random() < 0.6 else -1
        tail, head = (old, new)[::outwards]
        ratios = {"pipe": (0.8, 0.98), "compressor": (1.1, 1.4), "control_valve": (0.7, 0.95)}
        pressure = pressures[old] * random.uniform(*ratios.get(kind, (1, 1))) ** outwards
        if kind == "metre":
            pressure = np.sqrt(pressure**2 - outwards * _METRE * flow**2)
        pressures.append(float(pressure))
        drop = pressures[tail] ** 2 - pressures[head] ** 2
        resistance = {"pipe": drop / flow**2, "metre": _METRE}.get(kind)
        add("pipe" if kind == "metre" else kind, tail, head, flow, resistance)
    for _ in range(random.integers(1, 4)):
        pair = random.choice(len(pressures), 2, replace=False).tolist()
        tail, head = sorted(pair, key=lambda node: -pressures[node])
        drop, flow = pressures[tail] ** 2 - pressures[head] ** 2, size * random.uniform(0.1, 0.6)
        if drop > 1e-6 and random.random() < 0.7:
            add("pipe", tail, head, flow, drop / flow**2)
        else:
            add(str(random.choice(["valve", "compressor"])), *pair, 0.0)
    return pressures, arcs


def _around(random: np.random.Generator, pressure: float, badly: bool) -> tuple[float, float]:
    if badly and random.random() < 0.2:
        return pressure, pressure
    below, above = random.choice([0.0 if badly else 1.0, 2.0, 6.0, 20.0], 2)
    return max(pressure - below, 1.0), pressure + above


def _study(
    random: np.random.Generator, size: float, nodes: list[str], is_plain: bool
) -> dict[str, Any]:
    periods = int(random.choice([1, 1, 2, 3]))
    profile = [1.0] * periods if is_plain else random.choice([0.85, 1.0, 1.1], periods).tolist()
    compressors = {
        "ratio": [float(random.choice([1.0, 1.05])), 1.6],
        "fuel_drawn": not is_plain and bool(random.random() < 0.6),
        "startup_cost": float(random.choice([0.0, 5 * size])),
        "min_up": int(random.integers(1, 3)),
        "kappa": float(random.choice([0.228, 0.228, 0.5])),
    }
    store = {"id": "store", "node": str(random.choice(nodes)), "size": size, "initial": size / 2}
    store |= {"injection_rate": size / 4, "withdrawal_rate": size / 4}
    store["withdrawal_factor"] = float(random.choice([1.0, 1.03]))
    stores = [store] if periods > 1 and random.random() < 0.5 else []
    return {"periods": periods, "profile": profile, "compressors": compressors, "stores": stores}
