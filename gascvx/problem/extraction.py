"""From the values of a block's variables to a schedule by the file's own ids."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gascvx.network.instance import Floats
from gascvx.problem.block import GasBlock
from gascvx.problem.hardware.extraction import machine_fields, station_fuel
from gascvx.problem.hardware.limits import has_inner_law
from gascvx.problem.steps.line_pack import content_matrix

# An interior-point solver stops this close to a bound, relative to the largest load.
_NOISE = 2e-9
_ON = ("forward", "reverse")


def schedule_fields(block: GasBlock, values: dict[int, Floats]) -> dict[str, Any]:
    """The fields of a schedule. Where a formula gives the fuel, its variable is not used."""
    instance = block.instance
    nodes, arcs = instance.nodes, instance.arcs
    pressure = np.sqrt(np.maximum(values[block.potential.id], 0.0))
    flow = values[block.flow.id].copy()
    mode = _modes(block, values)
    flow[instance.active.arc] *= mode != "off"
    active_ids = [arcs.ids[arc] for arc in instance.active.arc]
    compressor_ids = [arcs.ids[arc] for arc in instance.compressor_arcs]
    pipes = instance.line_pack.arc if instance.line_pack else ()
    inner_fuel = values[block.fuel.id] * np.isin(mode[instance.compressors.active], _ON)
    fuel = np.where(
        has_inner_law(instance)[:, None], inner_fuel, _fuel(block, pressure, flow, mode)
    )
    machines = machine_fields(instance, block.hardware.stations, values)
    return {
        "pressure": _by_id(nodes.ids, pressure),
        **_supplies(block, values),
        "flow": _by_id(arcs.ids, flow),
        "mode": dict(zip(active_ids, mode.tolist(), strict=True)),
        "fuel": _by_id(compressor_ids, fuel) | station_fuel(machines),
        **_stores(block, values),
        "line_pack": _by_id([arcs.ids[arc] for arc in pipes], content_matrix(instance) @ pressure),
        **machines,
    }


def _supplies(block: GasBlock, values: dict[int, Floats]) -> dict[str, Any]:
    nodes, supply = block.instance.nodes, values[block.supply.id].copy()
    exits = np.flatnonzero(nodes.can_go_short)
    shortage = _quiet(supply[exits] - nodes.load[exits], _NOISE * block.instance.largest_load)
    supply[exits] = nodes.load[exits] + shortage
    return {
        "supply": _by_id(nodes.ids, supply),
        "shortage": _by_id([nodes.ids[node] for node in exits], shortage),
    }


def _stores(block: GasBlock, values: dict[int, Floats]) -> dict[str, Any]:
    instance, stores = block.instance, block.instance.stores
    noise = 10 * _NOISE * instance.largest_load
    rate_noise = noise / np.maximum(instance.period_hours, 1.0)
    level, initial = values[block.level.id], stores.initial[:, None]
    return {
        "injection": _by_id(stores.ids, _quiet(values[block.injection.id], rate_noise)),
        "withdrawal": _by_id(stores.ids, _quiet(values[block.withdrawal.id], rate_noise)),
        "level": _by_id(stores.ids, np.where(np.abs(level - initial) < noise, initial, level)),
    }


def _quiet(values: Floats, noise: Floats | float) -> Floats:
    return np.where(np.abs(values) < noise, 0.0, values)


def _modes(block: GasBlock, values: dict[int, Floats]) -> np.ndarray:
    forward, reverse, bypass = (
        values[variable.id] > 0.5 for variable in (block.forward, block.reverse, block.bypass)
    )
    is_open = bypass & block.two_way[:, None]
    backwards = values[block.flow.id][block.instance.active.arc] < 0
    return np.select(
        [forward | (is_open & ~backwards), reverse | is_open, bypass],
        ["forward", "reverse", "bypass"],
        "off",
    )


def _fuel(block: GasBlock, pressure: Floats, flow: Floats, mode: np.ndarray) -> Floats:
    instance, units = block.instance, block.instance.compressors
    arcs, mode = instance.compressor_arcs, mode[units.active]
    inlet, outlet = pressure[instance.arcs.tail[arcs]], pressure[instance.arcs.head[arcs]]
    suction = np.where(mode == "reverse", outlet, inlet)
    discharge = np.where(mode == "reverse", inlet, outlet)
    burns = np.isin(mode, _ON) & (suction > 0)
    ratio = np.divide(discharge, suction, out=np.ones_like(suction), where=burns)
    lift = np.maximum(ratio, 1.0) ** units.kappa[:, None] - 1
    return units.fuel_factor[:, None] * lift * np.abs(flow[arcs])


def _by_id(ids: Sequence[str], array: Floats) -> dict[str, list[float]]:
    return dict(zip(ids, (array + 0.0).tolist(), strict=True))  # adding 0 turns -0 into 0
