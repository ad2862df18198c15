"""What a schedule costs, from its pressures, flows and modes. Its stated fuel is not trusted."""

import numpy as np

from gascvx.network.instance import Instance
from gascvx.results.operation import Operation
from gascvx.results.schedule import Schedule

PARTS = {
    "cost": ("fuel", "power", "startup", "withdrawal", "supply", "shortage"),
    "boost": ("boost", "ramp", "shortage"),
    "fuel": ("fuel", "power", "shortage"),
}


def cost_parts(instance: Instance, schedule: Schedule, objective: str) -> dict[str, float]:
    """The terms of the objective `cost`, `boost` or `fuel`. Their sum is its value.

    `supply` and `shortage` are listed where the study has a price for either.
    """
    run, units, arcs = Operation.of(instance, schedule), instance.compressors, instance.arcs
    nodes, hours = instance.nodes, instance.period_hours
    startups = (run.on & ~run.was_on)[units.active]
    tail, head = arcs.tail[instance.compressor_arcs], arcs.head[instance.compressor_arcs]
    boost = run.pressure[tail] ** 2 - run.pressure[head] ** 2
    terms = {
        "fuel": units.period_fuel_price * np.maximum(run.fuel_needed(), 0.0) * hours,
        "startup": units.startup_cost @ startups,
        "withdrawal": instance.stores.withdrawal_cost @ (hours * run.withdrawal),
        "boost": units.boost_price @ np.abs(boost),
        "ramp": units.ramp_price @ np.abs(np.diff(boost)),
    }
    if nodes.price.any() or nodes.can_go_short.any():
        terms["supply"] = nodes.price * run.supply * hours
        terms["shortage"] = nodes.shortage_price[nodes.can_go_short] * run.shortage * hours
    if run.machines is not None and units.power_price.any():
        used = run.machines.by_compressor(run.machines.electricity)
        terms["power"] = units.power_price * used * hours
    return {part: float(terms[part].sum()) for part in PARTS[objective] if part in terms}
