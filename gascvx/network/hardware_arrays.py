"""The losses, differentials, machines and decisions of an instance, and the notes on them."""

from collections.abc import Iterator

import numpy as np

from gascvx.errors import InputError
from gascvx.network import physics
from gascvx.network.arrays import floats
from gascvx.network.elements import ActiveArc
from gascvx.network.hardware import Hardware
from gascvx.network.instance import Instance
from gascvx.network.network import Network
from gascvx.network.study import Study
from gascvx.network.validation import LARGEST, listing


def hardware_arrays(network: Network, study: Study) -> Hardware | None:
    """None unless the study models the hardware."""
    if not study.hardware:
        return None
    arcs = [arc for arc in network.arcs.values() if isinstance(arc, ActiveArc)]
    hardware = Hardware(
        gas=network.gas,
        ambient_temperature=study.ambient_temperature,
        loss_in=floats(arc.loss_in or 0.0 for arc in arcs),
        loss_out=floats(arc.loss_out or 0.0 for arc in arcs),
        drag_in=floats(_drag(network, arc, arc.drag_in, arc.diameter_in) for arc in arcs),
        drag_out=floats(_drag(network, arc, arc.drag_out, arc.diameter_out) for arc in arcs),
        differential_min=floats(map(_least_differential, arcs)),
        differential_max=floats(map(_greatest_differential, arcs)),
        stations={arc.id: network.stations[arc.id] for arc in arcs if arc.id in network.stations},
        decisions=tuple(network.decisions),
    )
    for station, machine in hardware.machines:
        burns_by_power = not (machine.drive.is_electric or machine.drive.is_placeholder)
        if burns_by_power and network.gas.calorific_value is None:
            raise InputError(
                f"compressor {station.id!r}: the fuel of drive {machine.drive.id!r} follows from "
                "the gas's calorific value, which is not given; give one for every source"
            )
    return hardware


def _drag(network: Network, arc: ActiveArc, factor: float | None, diameter: float | None) -> float:
    if not factor or diameter is None:
        return 0.0
    resistance = physics.scale(network, arc) * factor / diameter**4
    if resistance > LARGEST:
        raise InputError(
            f"arc {arc.id!r}: the resistance of its inlet or outlet comes to {resistance:.3g}: "
            "check the unit of its diameter"
        )
    return resistance


def _least_differential(arc: ActiveArc) -> float:
    """With no limit given, a control valve still cannot raise the pressure."""
    return (arc.differential_min or 0.0) if arc.kind == "control_valve" else -np.inf


def _greatest_differential(arc: ActiveArc) -> float:
    unlimited = arc.kind == "compressor" or arc.differential_max is None
    return np.inf if unlimited else arc.differential_max or 0.0


def hardware_notes(network: Network, instance: Instance) -> Iterator[str]:
    """What the study leaves out of the network's hardware, or fills in."""
    arcs = [arc for arc in network.arcs.values() if isinstance(arc, ActiveArc)]
    if instance.hardware is None:
        yield from _left_out(network, arcs)
        return
    stations = instance.hardware.stations
    if ids := [arc.id for arc in arcs if arc.kind == "compressor" and arc.id not in stations]:
        yield (
            f"No .cs file describes the machines of {listing(ids)}, so the fuel there is "
            "H (ratio^κ − 1) |f|, between the inner pressures."
        )
    drives = [(station.id, machine.drive) for station, machine in instance.hardware.machines]
    if ids := list(dict.fromkeys(id for id, drive in drives if drive.is_placeholder)):
        yield (
            "A drive whose energy rate is constant is taken for a placeholder, and burns "
            f"H (ratio^κ − 1) |f|: {listing(ids)}."
        )
    compressors = [instance.arcs.ids[arc] for arc in instance.compressor_arcs]
    prices = dict(zip(compressors, map(np.any, instance.compressors.power_price), strict=True))
    electric = list(dict.fromkeys(id for id, drive in drives if drive.is_electric))
    if ids := [id for id in electric if not prices[id]]:
        yield f"Electric power is free at {listing(ids)}: set power_price under [compressors]."
    if any(prices.values()) and not any(prices[id] for id in electric):
        yield "power_price has no effect: no station that it applies to has an electric motor."


def _left_out(network: Network, arcs: list[ActiveArc]) -> Iterator[str]:
    if ids := [a.id for a in arcs if (a.differential_min, a.differential_max) != (None, None)]:
        yield f"Pressure differentials are not enforced: {listing(ids)}."
    if ids := [a.id for a in arcs if a.loss_in or a.loss_out or a.drag_in or a.drag_out]:
        yield f"A station's inlet and outlet losses are not modelled: {listing(ids)}."
    is_gaslib = (network.file or "").lower().endswith(".net")
    if network.stations or (is_gaslib and any(arc.kind == "compressor" for arc in arcs)):
        yield (
            "The compressors' machine diagrams (a .cs file) are not used: this study sets ratios. "
            "The study `detailed` uses them."
        )
    if network.decisions:
        yield "Combined decisions (a .cdf file) are not enforced, except by the study `detailed`."
