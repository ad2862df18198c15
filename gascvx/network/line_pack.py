"""The gas that pipes hold: its arrays, and how much of it can reach a node in one period."""

import numpy as np

from gascvx.errors import InputError
from gascvx.network import physics
from gascvx.network.arrays import floats, integers
from gascvx.network.instance import Arcs, Floats, Instance, LinePack
from gascvx.network.network import Network
from gascvx.network.study import Study
from gascvx.network.validation import listing


def line_pack_arrays(network: Network, study: Study, arcs: Arcs) -> LinePack | None:
    """None where the study has no line pack."""
    if not study.line_pack:
        return None
    pipes = integers(at for at, kind in enumerate(arcs.kinds) if kind == "pipe")
    out = arcs.out[pipes]
    for at in pipes[out.any(axis=1) & ~out.all(axis=1)]:
        raise InputError(
            f"pipes.{arcs.ids[at]}.out: with line_pack, a pipe's outage must last the whole "
            f"horizon, [[1, {study.periods}]], since the model cannot say where its gas would go"
        )
    per_bar = floats(physics.line_pack_per_bar(network, network.arcs[arcs.ids[at]]) for at in pipes)
    per_bar[out.all(axis=1)] = 0.0
    holding = pipes[per_bar > 0]
    ends = np.union1d(arcs.tail[holding], arcs.head[holding])
    return LinePack(pipes, per_bar, _initial_pressure(tuple(network.nodes), study, ends))


def _initial_pressure(ids: tuple[str, ...], study: Study, ends: np.ndarray) -> Floats | None:
    given = {
        id: rules.initial_pressure
        for id, rules in study.nodes.items()
        if rules.initial_pressure is not None
    }
    if not given:
        return None
    if missing := [ids[at] for at in ends if ids[at] not in given]:
        raise InputError(
            f"[nodes]: initial_pressure is missing at {listing(missing)}: give it for every node "
            "at a pipe, or for none so that the day repeats"
        )
    return floats(given.get(id, 0.0) for id in ids)


def pack_range(instance: Instance) -> tuple[Floats, Floats]:
    """By node and period: the least (≤ 0) and the most (≥ 0) that its pipes' gains feed in.

    A pipe that gains g takes g / 2 from each of its ends, on top of its mean flow.
    """
    pack, nodes, arcs = instance.line_pack, instance.nodes, instance.arcs
    least, most = np.zeros_like(nodes.load), np.zeros_like(nodes.load)
    if pack is None or (instance.periods == 1 and pack.initial_pressure is None):
        return least, most
    low, high = nodes.period_pressure_min, nodes.period_pressure_max
    low_before, high_before = np.roll(low, 1, axis=1), np.roll(high, 1, axis=1)
    if pack.initial_pressure is not None:
        low_before[:, 0] = high_before[:, 0] = pack.initial_pressure
    tail, head = arcs.tail[pack.arc], arcs.head[pack.arc]
    scale = pack.per_bar[:, None] / (4 * instance.period_hours)
    for total, fall in ((least, low_before - high), (most, high_before - low)):
        for end in (tail, head):
            np.add.at(total, end, scale * (fall[tail] + fall[head]))
    return np.minimum(least, 0.0), np.maximum(most, 0.0)
