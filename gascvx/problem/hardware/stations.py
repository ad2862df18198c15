"""Compressor stations from the inside: configurations of machines between the inner pressures."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from gascvx.network.hardware import Hardware
from gascvx.network.instance import Floats, Integers
from gascvx.problem.hardware.limits import capacity, described
from gascvx.problem.hardware.machine_sets import machine_sets, spans_of
from gascvx.problem.hardware.passages import Passages, add_passages
from gascvx.problem.hardware.ranged import Ranged, root, zero_while
from gascvx.problem.hardware.wiring import Wiring
from gascvx.problem.topology import diagonal, incidence, select
from gascvx.problem.variables import NetworkVariables

STATE = ("flow", "suction", "discharge", "speed", "power")


@dataclass(frozen=True, eq=False)
class Stations:
    """The variables of the described stations. A resting machine's are all 0."""

    wiring: Wiring
    configuration: cp.Variable  # binaries, through all stations
    state: dict[str, Ranged]  # by the names in `STATE`, each by machine
    consumption: cp.Variable  # by machine: fuel in 1000 m³/h, or electric power in MW


def add_stations(net: NetworkVariables, hardware: Hardware) -> Stations | None:
    instance = net.instance
    if not hardware.stations:
        return None
    wiring, units = Wiring.of(hardware), described(instance)
    chosen, owner = instance.compressors.active[units], wiring.station_of_machine
    groups = machine_sets(instance, hardware, wiring)
    spans = spans_of(groups)
    most = np.minimum(capacity(instance)[chosen], np.bincount(owner, spans["flow"][1]))
    way = add_passages(net, hardware, chosen, most)

    count = len(wiring.station_of_configuration)
    configuration = net.series("configuration", 0, np.ones(count), binary=True)
    net.model.add(incidence(wiring.station_of_configuration, len(units)) @ configuration == way.on)
    running = wiring.by_configuration(wiring.machine, len(owner)) @ configuration
    state = {name: Ranged.new(net, f"machine {name}", spans[name] * [[0], [1]]) for name in STATE}
    consumption = net.series("consumption", 0.0, np.full(len(owner), np.inf))
    arguments = *(one.value for one in state.values()), consumption, running
    for rows, machines in groups:
        net.model.add_in(machines, *(select(argument, rows) for argument in arguments))

    _share_flow(net, wiring, configuration, way.flow, state["flow"])
    levels = _levels(net, wiring, way, hardware.loss_in[chosen], hardware.loss_out[chosen])
    for name, level in (("suction", wiring.suction), ("discharge", wiring.discharge)):
        _connect(net, wiring, configuration, levels, level, state[name])

    electric = np.array([machine.drive.is_electric for _, machine in hardware.machines])
    burnt = incidence(owner, len(units)) @ diagonal(~electric) @ consumption
    net.model.add(select(net.fuel, units) == burnt)
    by_compressor = incidence(units[owner], len(instance.compressors.active))
    net.electricity = by_compressor @ diagonal(electric) @ consumption
    return Stations(wiring, configuration, state, consumption)


def _share_flow(
    net: NetworkVariables, wiring: Wiring, configuration: cp.Expression, whole: Ranged, flow: Ranged
) -> None:
    """In the running configuration, the machines of each stage share the station's flow."""
    stages, first = np.unique(wiring.stage, return_index=True)
    members = incidence(wiring.stage, len(stages)) @ incidence(wiring.machine, len(flow.span[0])).T
    total = Ranged(members @ flow.value, (members @ flow.span.T).T)
    own = wiring.configuration[first]
    zero_while(net, select(configuration, own), total - whole[wiring.station_of_configuration[own]])

    # Implied, but known before the configuration is.
    owner = wiring.station_of_machine
    net.model.add(flow.value <= select(whole.value, owner))
    for levels in (wiring.suction, wiring.discharge):
        outermost = np.unique(wiring.machine[levels < 2 * wiring.stations])
        adding = incidence(owner[outermost], wiring.stations)
        net.model.add(whole.value <= adding @ select(flow.value, outermost))


def _levels(
    net: NetworkVariables, wiring: Wiring, way: Passages, loss_in: Floats, loss_out: Floats
) -> Ranged:
    """The pressures in the order of `Wiring`."""
    suction, discharge = root(net, way.inlet).plus(-loss_in), root(net, way.outlet).plus(loss_out)
    between = wiring.station_of_level[2 * wiring.stations :]
    span = np.sort([suction.span[0, between], discharge.span[1, between]], axis=0)
    return Ranged.stack(suction, discharge, Ranged.new(net, "pressure between stages", span))


def _connect(
    net: NetworkVariables,
    wiring: Wiring,
    configuration: cp.Expression,
    levels: Ranged,
    level: Integers,
    port: Ranged,
) -> None:
    """One side of each running machine is at the pressure of its level."""
    pairs, row = np.unique(np.column_stack([wiring.machine, level]), axis=0, return_inverse=True)
    machine, at = pairs.T
    when = wiring.by_configuration(row, len(pairs)) @ configuration
    step = levels[at] - port[machine]
    zero_while(net, when, step)

    # With one level only, the port is either that pressure or 0, and these rows are the hull.
    if len(single := np.flatnonzero(np.bincount(machine)[machine] == 1)):
        resting, (low, high) = 1 - select(when, single), levels.span[:, at[single]]
        net.model.add(step[single].value >= diagonal(low) @ resting)
        net.model.add(step[single].value <= diagonal(high) @ resting)
