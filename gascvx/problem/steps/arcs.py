"""Each arc's flow and potentials lie in the set of its kind."""

from typing import Any

import cvxpy as cp
import numpy as np

from gascvx.network.instance import Floats, Integers
from gascvx.problem.hardware.limits import has_inner_law
from gascvx.problem.topology import select
from gascvx.problem.variables import NetworkVariables
from gascvx.sets import Compression, Regulation, Weymouth


def add_passive_arcs(net: NetworkVariables) -> None:
    passive = net.instance.passive
    if not len(passive.arc):
        return
    law = {"resistance": passive.resistance[:, None], "slope": passive.slope[:, None]}
    box, ends = _box(net, passive.arc), net.ends(passive.arc)
    out = net.instance.arcs.out[passive.arc]
    if out.any():
        # An arc that is out becomes a short pipe with no flow between two constant potentials.
        law = {name: np.where(out, 0.0, value) for name, value in law.items()}
        for name, held in (("flow", 0.0), ("inlet", 1.0), ("outlet", 1.0)):
            box[name] = np.where(out, held, box[name][0]), np.where(out, held, box[name][1])
        inlet, outlet = (cp.multiply(1.0 - out, end) + 1.0 * out for end in ends)
        ends = inlet, outlet
    net.model.add_in(Weymouth(**law, **box), select(net.flow, passive.arc), *ends)


def add_valves(net: NetworkVariables) -> None:
    active = net.instance.active
    chosen = np.setdiff1d(np.arange(len(active.arc)), net.instance.compressors.active)
    if len(chosen):
        arcs, valves = active.arc[chosen], Regulation(**operating_range(net, chosen))
        net.model.add_in(valves, select(net.flow, arcs), *net.ends(arcs), *modes(net, chosen))


def add_compressors(net: NetworkVariables) -> None:
    """Those whose fuel follows from the pressures at their nodes."""
    units, plain = net.instance.compressors, np.flatnonzero(~has_inner_law(net.instance))
    chosen, arcs = units.active[plain], net.instance.compressor_arcs[plain]
    if len(arcs):
        compressors = Compression(
            fuel_factor=units.fuel_factor[plain, None],
            exponent=units.kappa[plain, None] / 2,
            **operating_range(net, chosen),
        )
        fuel = net.fuel if len(plain) == len(units.active) else select(net.fuel, plain)
        state = select(net.flow, arcs), *net.ends(arcs), fuel, select(net.on, chosen)
        net.model.add_in(compressors, *state, *modes(net, chosen))


def operating_range(net: NetworkVariables, chosen: Integers) -> dict[str, Any]:
    """The parameters of `Regulation` for some of the active arcs."""
    active = net.instance.active
    return _box(net, active.arc[chosen]) | {
        "ratio": (active.ratio_min[chosen, None] ** 2, active.ratio_max[chosen, None] ** 2),
        "reverse": net.can_reverse[chosen, None],
        "bypass": net.can_bypass[chosen, None],
        "suction_min": active.suction_min[chosen, None] ** 2,
        "discharge_max": active.discharge_max[chosen, None] ** 2,
    }


def modes(net: NetworkVariables, chosen: Integers) -> list[cp.Expression]:
    """The indicators of forward, reverse and bypass for some of the active arcs."""
    return [select(mode, chosen) for mode in (net.forward, net.reverse, net.bypass)]


def _box(net: NetworkVariables, arcs: Integers) -> dict[str, tuple[Floats, Floats]]:
    every, (low, high) = net.instance.arcs, net.potential_range
    tail, head = every.tail[arcs], every.head[arcs]
    return {
        "flow": (every.flow_min[arcs, None], every.flow_max[arcs, None]),
        "inlet": (low[tail], high[tail]),
        "outlet": (low[head], high[head]),
    }
