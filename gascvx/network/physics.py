"""A passive arc's resistance and slope, from its geometry and the gas."""

import math

from gascvx.errors import InputError
from gascvx.network.elements import Arc, Gas, Pipe, Resistor
from gascvx.network.network import Network

GAS_CONSTANT = 8314.462618  # J/(kmol K)
GRAVITY = 9.80665  # m/s²


def mean_pressure(network: Network, arc: Arc) -> float:
    """The middle of the range that the two nodes' own bounds share."""
    tail, head = network.nodes[arc.tail], network.nodes[arc.head]
    low, high = max(tail.pressure_min, head.pressure_min), min(tail.pressure_max, head.pressure_max)
    return (low + high) / 2


def compressibility(gas: Gas, pressure: float) -> float:
    """Papay's z = 1 − 3.52 p_r e^(−2.26 T_r) + 0.274 p_r² e^(−1.878 T_r)."""
    reduced = pressure / gas.pseudocritical_pressure
    warmth = gas.temperature / gas.pseudocritical_temperature
    return (
        1
        - 3.52 * reduced * math.exp(-2.26 * warmth)
        + 0.274 * reduced * reduced * math.exp(-1.878 * warmth)
    )


def friction(diameter: float, roughness: float) -> float:
    """Nikuradse's λ = (2 log₁₀(D / k) + 1.138)⁻²."""
    return (2 * math.log10(diameter / roughness) + 1.138) ** -2


def resistance(network: Network, arc: Arc) -> float:
    """The w of π_i − π_j = w f|f|, in bar² per (1000 m³/h)²."""
    match arc:
        case Pipe(resistance=float(given)) | Resistor(resistance=float(given)):
            return given
        case Pipe(length=float(length), diameter=float(diameter), roughness=float(roughness)):
            return scale(network, arc) * friction(diameter, roughness) * length / diameter**5
        case Resistor(drag_factor=float(drag), diameter=float(diameter)):
            return scale(network, arc) * drag / diameter**4
        case Resistor(pressure_loss=float(loss), flow_min=float(low), flow_max=float(high)):
            square = max(-low, high) ** 2
            return 2 * mean_pressure(network, arc) * loss / square if square else 0.0
    return 0.0


def slope(network: Network, arc: Arc) -> float:
    """S = 2 g (h_j − h_i) / (z R_s T), for pipes only."""
    rise = network.nodes[arc.head].height - network.nodes[arc.tail].height
    if not isinstance(arc, Pipe) or rise == 0:
        return 0.0
    return 2 * GRAVITY * rise / pressure_per_density(network, arc)


def line_pack_per_bar(network: Network, arc: Arc) -> float:
    """K = 25 π D² L / (z R_s T ρ₀), in 1000 m³ per bar. It is 0 unless a pipe has a size."""
    if not isinstance(arc, Pipe) or arc.length is None or arc.diameter is None:
        return 0.0
    per_volume = pressure_per_density(network, arc) * network.gas.norm_density
    return 25 * math.pi * arc.diameter**2 * arc.length / per_volume


def scale(network: Network, arc: Arc) -> float:
    """c = 16/π² · R_s T z (ρ₀ / 3.6)² / 10¹⁰."""
    mass_flow = network.gas.norm_density / 3.6
    return 16 / math.pi**2 * pressure_per_density(network, arc) * mass_flow**2 / 1e10


def pressure_per_density(network: Network, arc: Arc) -> float:
    """z R_s T, in m²/s²."""
    gas, pressure = network.gas, mean_pressure(network, arc)
    if gas.sound_speed is not None:
        return gas.sound_speed**2
    z = compressibility(gas, pressure)
    product = z * GAS_CONSTANT / gas.molar_mass * gas.temperature
    if not 0 < product < math.inf:
        raise InputError(
            f"arc {arc.id!r}: at {pressure:g} bar and {gas.temperature:g} K the gas has a "
            f"compressibility of {z:.3g}: check the units of its properties"
        )
    return product
