"""Networks small enough to solve on paper, and the formulas that it takes."""

import gascvx as gx

STARTUP, WITHDRAWAL, BOOST, RAMP = 5618, 0.456, 0.0015, 0.02


def burnt(ratio, flow):
    return 0.04 * (ratio**0.228 - 1) * flow


def fuel_cost(ratio, flow):
    return 486.9 * burnt(ratio, flow)


def nodes(**pressures):
    network = gx.Network("small")
    for id, bounds in pressures.items():
        network.add_node(id, pressure=bounds)
    return network


def line(town=55, ends=("well", "mid"), **station):
    """well (at most 50 bar) → station → mid → a pipe of resistance 0.01 → town."""
    network = nodes(well=(40, 50), mid=(30, 90), town=(town, 90))
    network.add_compressor("station", *ends, flow=(-1000, 1000), **station)
    network.add_pipe("main", "mid", "town", resistance=0.01)
    return network


def line_ratio(flow, town=55):
    """The least ratio with which `line` delivers this flow."""
    return (town**2 + 0.01 * flow**2) ** 0.5 / 50


def delivering(network, flow, **study):
    return gx.load(network, {"well": flow, "town": -flow}, study=study)
