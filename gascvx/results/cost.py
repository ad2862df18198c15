"""What a schedule costs, from its pressures, flows and modes. Its stated fuel is not trusted."""

import numpy as np

from gascvx.network.instance import Instance
from gascvx.results.operation import Operation
from gascvx.results.schedule import Schedule

PARTS = {
    "cost": ("fuel", "startup", "withdrawal"),
    "boost": ("boost", "ramp"),
    "fuel": ("fuel",),
}


def cost_parts(instance: Instance, schedule: Schedule, objective: str) -> dict[str, float]:
    """The terms of the objective `cost`, `boost` or `fuel`. Their sum is its value."""
    run, units, arcs = Operation.of(instance, schedule), instance.compressors, instance.arcs
    burnt = instance.hours * np.maximum(run.fuel_needed(), 0.0)
    startups = (run.on & ~run.was_on)[units.active]
    tail, head = arcs.tail[instance.compressor_arcs], arcs.head[instance.compressor_arcs]
    boost = run.pressure[tail] ** 2 - run.pressure[head] ** 2
    terms = {
        "fuel": units.fuel_price @ burnt,
        "startup": units.startup_cost @ startups,
        "withdrawal": instance.stores.withdrawal_cost @ (instance.hours * run.withdrawal),
        "boost": units.boost_price @ np.abs(boost),
        "ramp": units.ramp_price @ np.abs(np.diff(boost)),
    }
    return {part: float(terms[part].sum()) for part in PARTS[objective]}
