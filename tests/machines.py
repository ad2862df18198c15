"""One station between a well and a town, with machines simple enough to work out by hand."""

from math import exp, pi

import gascvx as gx
from gascvx.network.machines import Configuration, Drive, Piston, Station, Turbo

GAS = {
    "molar_mass": 18.0,
    "temperature": 283.15,
    "norm_density": 0.8,
    "pseudocritical_pressure": 46.0,
    "pseudocritical_temperature": 190.0,
    "calorific_value": 40.0,
}
KAPPA, FUEL_FACTOR, PRICE = 0.228, 0.04, 486.9


def drive(**changes):
    values = {"kind": "gas_turbine", "energy_rate": (2000, 2.5, 1e-4), "power": (9000, 0, 0)}
    return Drive(id="drive", **values | changes)


def turbo(id="T", **changes):
    """h = n / 100 − 2 Q², η = 0.8 − 0.02 Q, and 2 Q² ≤ h ≤ 20 Q²."""
    values = {
        "speed_min": 1500,
        "speed_max": 5000,
        "head": (0, 0.01, 0, 0, 0, 0, -2, 0, 0),
        "efficiency": (0.8, 0, 0, -0.02, 0, 0, 0, 0, 0),
        "surge": (0, 0, 20),
        "choke": (0, 0, 2),
        "drive": drive(),
    }
    return Turbo(id=id, **values | changes)


def piston(id="P", **changes):
    values = {"speed_min": 100, "speed_max": 400, "volume": 0.4, "efficiency": 0.9}
    return Piston(id=id, **values | {"drive": drive(kind="gas_motor")} | changes)


def station_network(*machines, configurations=None, well=50, town=(60, 70), **arc):
    """`configurations` maps an id to its stages. By default each machine runs alone."""
    network = gx.Network("station", gas=GAS)
    network.add_node("well", pressure=(well, well))
    network.add_node("town", pressure=town)
    network.add_compressor("station", "well", "town", flow=(-2000, 2000))
    change_arc(network, "station", **arc)
    if machines:
        stages = configurations or {machine.id: [[machine.id]] for machine in machines}
        listed = [Configuration(id=id, stages=each) for id, each in stages.items()]
        network.stations = {
            "station": Station(id="station", machines=machines, configurations=listed)
        }
    return network


def change_arc(network, id, **changes):
    arc = network.arcs[id]
    network.arcs[id] = type(arc)(**arc.model_dump() | changes)


def serving(network, flow=300, **study):
    return gx.Case(network, {"well": flow, "town": -flow}, {"base": "detailed", **study})


def pressure_per_density(pressure):
    reduced, warmth = pressure / 46, 283.15 / 190
    z = 1 - 3.52 * reduced * exp(-2.26 * warmth) + 0.274 * reduced**2 * exp(-1.878 * warmth)
    return z * 8314.462618 / 18 * 283.15


def drag_resistance(factor, diameter, mean_pressure):
    scale = 16 / pi**2 * pressure_per_density(mean_pressure) * (0.8 / 3.6) ** 2 / 1e10
    return scale * factor / diameter**4


def worked(kind, flow, suction, discharge):
    """The operating point of `turbo()` or `piston()`, as a schedule lists it."""
    mass, work = 0.8 * flow / 3.6, pressure_per_density(suction)
    volume = mass * work / (1e5 * suction)
    head = work * ((discharge / suction) ** KAPPA - 1) / (1000 * KAPPA)
    if kind == "turbo":
        speed, efficiency = 100 * (head + 2 * volume**2), 0.8 - 0.02 * volume
    else:
        speed, efficiency = 60 * volume / 0.4, 0.9
    power = mass * head / efficiency
    fuel = 0.0036 * (2000 + 2.5 * power + 1e-4 * power**2) / 40
    values = flow, suction, discharge, speed, power, fuel
    names = "flow", "suction", "discharge", "speed", "power", "fuel"
    return dict(zip(names, values, strict=True))
