"""All that the hardware adds to a network's model."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from gascvx.network.hardware import Hardware
from gascvx.network.instance import Integers
from gascvx.problem.hardware.decisions import add_decisions
from gascvx.problem.hardware.differentials import add_differentials
from gascvx.problem.hardware.limits import capacity, described, has_inner_law, inner_ranges
from gascvx.problem.hardware.passages import add_passages
from gascvx.problem.hardware.ranged import Ranged, root, square
from gascvx.problem.hardware.stations import Stations, add_stations
from gascvx.problem.steps.arcs import modes, operating_range
from gascvx.problem.topology import select
from gascvx.problem.variables import NetworkVariables
from gascvx.sets import Compression, Regulation


@dataclass(frozen=True, eq=False)
class HardwareVariables:
    stations: Stations | None = None
    decision: cp.Variable | None = None  # binaries, through all groups


def add_hardware(net: NetworkVariables) -> HardwareVariables:
    """Compressors with an inner law get their modes here too, and no outer fuel law."""
    instance, hardware = net.instance, net.instance.hardware
    if hardware is None:
        return HardwareVariables()
    units = np.flatnonzero(has_inner_law(instance))
    if len(units):
        chosen, arcs = instance.compressors.active[units], instance.compressor_arcs[units]
        state = select(net.flow, arcs), *net.ends(arcs), *modes(net, chosen)
        net.model.add_in(Regulation(**operating_range(net, chosen)), *state)
    if len(lossy := np.setdiff1d(units, described(instance))):
        _add_inner_formula(net, hardware, lossy)
    add_differentials(net, hardware)
    return HardwareVariables(add_stations(net, hardware), add_decisions(net, hardware))


def _add_inner_formula(net: NetworkVariables, hardware: Hardware, at: Integers) -> None:
    """H (ratio^κ − 1) |f| between the inner pressures, for stations with losses but no machines."""
    instance, units = net.instance, net.instance.compressors
    chosen, most = units.active[at], capacity(instance)
    way = add_passages(net, hardware, chosen, most[chosen])
    on = Ranged(way.on, np.array([np.zeros(len(at)), np.ones(len(at))]))
    inlet = square(net, root(net, way.inlet) - on.times(hardware.loss_in[chosen]))
    outlet = square(net, root(net, way.outlet) + on.times(hardware.loss_out[chosen]))
    suction, discharge = (span[:, chosen, None] for span in inner_ranges(instance, hardware, most))
    law = Compression(
        fuel_factor=units.fuel_factor[at, None],
        exponent=units.kappa[at, None] / 2,
        ratio=(1.0, np.maximum(discharge[1] / suction[0], 1.0) ** 2),
        flow=way.flow.ends,
        inlet=inlet.ends,
        outlet=outlet.ends,
        reverse=False,
        suction_min=suction[0] ** 2,
    )
    state = way.flow.value, inlet.value, outlet.value, select(net.fuel, at), way.on
    net.model.add_in(law, *state, way.on, 0 * way.on, 0 * way.on)
