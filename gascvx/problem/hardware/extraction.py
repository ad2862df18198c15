"""From the values of the hardware's variables to a schedule's configurations and machines."""

from typing import Any

import numpy as np

from gascvx.network.instance import Flags, Floats, Instance
from gascvx.problem.hardware.stations import Stations


def station_fuel(fields: dict[str, Any]) -> dict[str, list[float]]:
    """By described station, from `machine_fields`: exactly the sum over its machines."""
    return {
        id: np.nansum(np.array([one["fuel"] for one in machines.values()], float), axis=0).tolist()
        for id, machines in fields.get("machines", {}).items()
    }


def machine_fields(
    instance: Instance, stations: Stations | None, values: dict[int, Floats]
) -> dict[str, Any]:
    """The fields `configuration` and `machines`."""
    hardware = instance.hardware
    if hardware is None or stations is None:
        return {}
    wiring, chosen = stations.wiring, values[stations.configuration.id] > 0.5
    configuration = {}
    for at, (id, station) in enumerate(hardware.stations.items()):
        own = chosen[wiring.station_of_configuration == at]
        names = np.array([one.id for one in station.configurations])
        configuration[id] = _while(own.sum(axis=0) > 0, names[own.argmax(axis=0)])

    running = wiring.by_configuration(wiring.machine, len(hardware.machines)) @ chosen > 0
    burns = np.array([[not machine.drive.is_electric] for _, machine in hardware.machines])
    arrays = {name: values[one.value.id] for name, one in stations.state.items()}
    arrays["fuel"] = burns * values[stations.consumption.id]
    machines: dict[str, dict[str, Any]] = {id: {} for id in hardware.stations}
    for row, (station, machine) in enumerate(hardware.machines):
        machines[station.id][machine.id] = {
            name: _while(running[row], array[row] + 0.0) for name, array in arrays.items()
        }
    return {"configuration": configuration, "machines": machines}


def _while(running: Flags, values: np.ndarray) -> list[Any]:
    return [value if on else None for on, value in zip(running, values.tolist(), strict=True)]
