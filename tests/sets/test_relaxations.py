"""Every form against the true points of its set, on degenerate and on random boxes."""

import pytest
from hypothesis import given

from gascvx import sets, testing
from tests.sets.strategies import compressors, pipes, seeded, valves


def boxes(kind):
    named = testing.hard_boxes(kind)
    return pytest.mark.parametrize("box", named.values(), ids=list(named))


def check_pipe(pipe):
    for form in ("hull", "mccormick", "polyhedral"):
        testing.check_true_points(pipe, form, count=60)
        testing.check_binaries(pipe, form, count=8)
    testing.check_hull(pipe, "hull")
    testing.check_nested(pipe, "hull", "mccormick", directions=30)
    testing.check_nested(pipe, "hull", "polyhedral", directions=30)


def check_compressor(unit):
    for form in ("power", "soc", "soc-plain", "none"):
        testing.check_true_points(unit, form, count=16)
        testing.check_binaries(unit, form, count=4)
    testing.check_hull(unit, "power", directions=16)
    testing.check_nested(unit, "power", "soc", "soc-plain", directions=10)


@boxes(sets.Weymouth)
def test_pipe_forms_on_hard_boxes(box):
    check_pipe(box)


@boxes(sets.Compression)
def test_compressor_forms_on_hard_boxes(box):
    check_compressor(box)


@pytest.mark.parametrize("name", ["ordinary", "small exponent", "large exponent"])
def test_a_finer_tower_lies_between_the_power_cone_and_the_papers(name):
    unit = testing.hard_boxes(sets.Compression)[name]
    testing.check_nested(unit, "power", "soc-7", "soc-5", "soc", directions=16)


def test_valve_rows_on_hard_boxes():
    testing.validate(sets.Regulation)


@seeded(12)
@given(pipes())
def test_pipe_forms_on_random_boxes(pipe):
    check_pipe(pipe)


@seeded(8)
@given(compressors)
def test_compressor_forms_on_random_boxes(unit):
    check_compressor(unit)


@seeded(8)
@given(valves)
def test_valve_rows_on_random_boxes(valve):
    testing.validate(valve)
