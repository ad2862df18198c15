"""From the values of a block's variables to a schedule by the file's own ids."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gascvx.network.instance import Floats
from gascvx.problem.block import GasBlock


def schedule_fields(block: GasBlock, values: dict[int, Floats]) -> dict[str, Any]:
    """The fields of a schedule. Fuel follows from pressures and flows, not from its variable."""
    instance = block.instance
    nodes, arcs, stores = instance.nodes, instance.arcs, instance.stores
    pressure = np.sqrt(np.maximum(values[block.potential.id], 0.0))
    flow = values[block.flow.id].copy()
    mode = _modes(block, values)
    flow[instance.active.arc] *= mode != "off"
    active_ids = [arcs.ids[arc] for arc in instance.active.arc]
    compressor_ids = [arcs.ids[arc] for arc in instance.compressor_arcs]
    return {
        "pressure": _by_id(nodes.ids, pressure),
        "supply": _by_id(nodes.ids, values[block.supply.id]),
        "flow": _by_id(arcs.ids, flow),
        "mode": dict(zip(active_ids, mode.tolist(), strict=True)),
        "fuel": _by_id(compressor_ids, _fuel(block, pressure, flow, mode)),
        "injection": _by_id(stores.ids, values[block.injection.id]),
        "withdrawal": _by_id(stores.ids, values[block.withdrawal.id]),
        "level": _by_id(stores.ids, values[block.level.id]),
    }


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
    burns = np.isin(mode, ["forward", "reverse"]) & (suction > 0)
    ratio = np.divide(discharge, suction, out=np.ones_like(suction), where=burns)
    lift = np.maximum(ratio, 1.0) ** units.kappa[:, None] - 1
    return units.fuel_factor[:, None] * lift * np.abs(flow[arcs])


def _by_id(ids: Sequence[str], array: Floats) -> dict[str, list[float]]:
    return dict(zip(ids, (array + 0.0).tolist(), strict=True))  # adding 0 turns -0 into 0
