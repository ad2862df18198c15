"""Resistances and slopes against the same laws worked through in SI units."""

import math

import pytest
from pytest import approx

import gascvx as gx
from gascvx.network import physics
from gascvx.network.elements import Gas
from tests import networks as xml

# The gas of tests/networks.py at 55 bar, the middle of its nodes' range.
REDUCED_PRESSURE, REDUCED_TEMPERATURE = 55 / 46, 283.15 / 190
Z = (
    1
    - 3.52 * REDUCED_PRESSURE / math.e ** (2.26 * REDUCED_TEMPERATURE)
    + 0.274 * REDUCED_PRESSURE**2 / math.e ** (1.878 * REDUCED_TEMPERATURE)
)
SOUND_SQUARED = Z * 8.314462618 / 0.018 * 283.15
KG_PER_SECOND = 1000 * 0.8 / 3600


def darcy(loss_coefficient, diameter):
    """p_i² − p_j² in bar², at a flow of 1000 m³/h."""
    flux = KG_PER_SECOND / (math.pi * diameter**2 / 4)
    return loss_coefficient * SOUND_SQUARED * flux**2 / 1e5**2


FRICTION = 1 / (2 * math.log10(600 / 0.05) + 1.138) ** 2
PIPE = darcy(FRICTION * 50_000 / 0.6, 0.6)


@pytest.fixture
def between(tmp_path):
    def load(arc, nodes=None, extra="", **options):
        nodes = nodes or [xml.source("s"), xml.sink("t")]
        files = xml.write_gaslib(tmp_path, nodes, [arc], {"s": 10, "t": -10}, extra=extra)
        return gx.load(*files, **options)

    return load


def test_papay_at_the_pseudocritical_point():
    gas = Gas(temperature=200, pseudocritical_temperature=200, pseudocritical_pressure=50)
    assert physics.compressibility(gas, 50) == approx(1 - 0.3673137 + 0.0418934, abs=1e-6)


def test_nikuradse_at_a_round_roughness():
    assert physics.friction(1.0, 1e-4) == approx(1 / 9.138**2, rel=1e-14)


@pytest.mark.parametrize(
    ("arc", "expected"),
    [
        (xml.pipe("a", "s", "t"), PIPE),
        (xml.short_pipe("a", "s", "t"), 0),
        (xml.resistor("a", "s", "t", dragFactor=(12, None), diameter=(40, "cm")), darcy(12, 0.4)),
        (xml.resistor("a", "s", "t", dragFactor=(0, None), diameter=(1, "m")), 0),
        (xml.resistor("a", "s", "t", flow=(-500, 200), pressureLoss=(2, None)), 220 / 500**2),
    ],
    ids=["pipe", "short pipe", "drag", "no drag", "pressure loss"],
)
def test_resistance(between, arc, expected):
    assert between(arc).instance.passive.resistance == approx([expected], rel=1e-12)


def test_a_fixed_pressure_loss_is_noted_as_simplified(between):
    case = between(xml.resistor("meter", "s", "t", pressureLoss=(2, "bar")))
    assert any("simplified" in note and "meter" in note for note in case.notes)


def test_the_mean_pressure_is_taken_before_the_cap_and_the_nomination(between):
    nodes = [xml.source("s", 40, 90), xml.innode("m"), xml.sink("t", 10, 70)]
    cut = '<innode id="m"><pressure bound="lower" value="44"/></innode>'
    case = between(xml.pipe("a", "s", "t", pressureMax=(60, "bar")), nodes, extra=cut)
    assert case.instance.passive.resistance == approx([PIPE], rel=1e-12)
    assert case.instance.nodes.pressure_max.tolist() == [60, 70, 60]
    assert case.instance.nodes.pressure_min == approx([40, 45.01325, 10])


def test_the_gas_is_the_plain_mean_over_all_sources_even_idle_ones(between):
    def source(id, mass, celsius, density, pressure, kelvin):
        return xml.source(
            id,
            molarMass=(mass, None),
            gasTemperature=(celsius, "Celsius"),
            normDensity=(density, None),
            pseudocriticalPressure=(pressure, "bar"),
            pseudocriticalTemperature=(kelvin, None),
        )

    nodes = [source("s", 16, 0, 0.7, 44, 185), source("idle", 20, 20, 0.9, 48, 195), xml.sink("t")]
    case = between(xml.pipe("a", "s", "t"), nodes)
    assert case.instance.passive.resistance == approx([PIPE], rel=1e-12)


def test_only_pipes_slope_and_only_where_the_study_has_heights(between):
    hill = [xml.source("s", height=100), xml.sink("t", height=400)]
    up = 2 * 9.80665 * 300 / SOUND_SQUARED
    assert between(xml.pipe("a", "s", "t"), hill).instance.passive.slope == approx([up], rel=1e-12)
    assert between(xml.pipe("a", "t", "s"), hill).instance.passive.slope == approx([-up], rel=1e-12)
    assert between(xml.pipe("a", "s", "t"), hill, study="paper").instance.passive.slope == [0]
    assert between(xml.short_pipe("a", "s", "t"), hill).instance.passive.slope == [0]


def test_a_gas_in_the_wrong_unit_is_refused(between):
    nodes = [xml.source("s", gasTemperature=(10, None)), xml.sink("t")]
    with pytest.raises(gx.InputError, match="compressibility"):
        between(xml.pipe("a", "s", "t"), nodes)
