import cvxpy as cp
import numpy as np
import pytest

from gascvx import sets
from gascvx.errors import InputError
from tests.sets.solving import admits, counts, extreme

WIDE, ANY = (1600, 4900), (0, 1)
LEAST = 1.0895**2


def unit(**changes):
    usual = {"fuel_factor": 0.04, "exponent": 0.114, "ratio": (LEAST, 2.56), "flow": (-500, 800)}
    return sets.Compression(**usual | {"inlet": WIDE, "outlet": WIDE} | changes)


def fuel(flow, ratio):
    return 0.04 * (ratio**0.114 - 1) * abs(flow)


@pytest.mark.parametrize(
    ("point", "inside"),
    [
        ((500, 2000, 4000, fuel(500, 2), 1), True),
        ((-500, 4000, 2000, fuel(500, 2), 1), True),
        ((0, 4900, 1600, 0, 0), True),
        ((-500, 4000, 2000, -fuel(500, 2), 1), False),
        ((500, 4000, 2000, fuel(500, 2), 1), False),
        ((500, 2000, 4000, fuel(500, 2.01), 1), False),
        ((500, 2000, 4000, fuel(500, 2), 0), False),
        ((500, 1600, 4800, fuel(500, 3), 1), False),
        ((500, 3000, 3000, 0, 0), False),
        ((500, 2000, 4000, fuel(500, 2), 1, 1, 0, 0), True),
        ((500, 2000, 4000, fuel(500, 2), 1, 0, 1, 0), False),
    ],
)
def test_membership_by_hand(point, inside):
    assert unit().contains(*point) == inside


def test_bypass_is_not_on_and_ignores_the_station_limits():
    station = unit(bypass=True, suction_min=3500)
    assert station.contains(-500, 3000, 3000, 0, 0)
    assert not station.contains(-500, 3000, 3000, 0, 1)
    assert not station.contains(500, 2000, 4000, fuel(500, 2), 1)


@pytest.mark.parametrize(
    ("form", "loss"), [("power", 0), ("soc", 0), ("soc-plain", 0.0256), ("none", 1)]
)
def test_fuel_lost_at_the_least_ratio(form, loss):
    least = extreme(unit(), (800, 4900 / LEAST, 4900, None, 1), form=form)
    assert 1 - least / fuel(800, LEAST) == pytest.approx(loss, abs=5e-5)


def test_the_papers_towers_have_exponents_one_eighth_and_one_ninth():
    most = extreme(unit(), (800, 1600, 3200, None, 1), cp.Maximize)
    assert most == pytest.approx(32 * (2 ** (1 / 8) - 1))
    assert extreme(unit(), (800, 2450, 4900, None, 1)) == pytest.approx(32 * (2 ** (1 / 9) - 1))


def test_finer_towers_approach_the_power_cone():
    forms = "soc", "soc-5", "soc-6", "soc-7", "soc-9"
    losses = [fuel(800, 2) - extreme(unit(), (800, 2450, 4900, None, 1), form=f) for f in forms]
    assert np.all(np.diff(losses) < 0)
    assert losses[-1] == pytest.approx(0, abs=1e-5)


def test_none_allows_the_largest_fuel_at_any_ratio():
    most = extreme(unit(), (1, 2000, 2500, None, 1), cp.Maximize, form="none")
    assert most == pytest.approx(fuel(800, 2.56))


@pytest.mark.parametrize(
    ("changes", "binaries", "cones"),
    [
        ({}, 2, 4),
        ({"bypass": True}, 3, 4),
        ({"reverse": False}, 1, 2),
        ({"flow": (50, 800)}, 1, 4),
        ({"flow": (50, 50)}, 1, 2),
        ({"ratio": (2, 2)}, 2, 0),
        ({"suction_min": 6000}, 0, 0),
    ],
)
def test_power_has_no_binary_or_cone_to_spare(changes, binaries, cones):
    assert counts(unit(**changes), 5, form="power") == (binaries, cones)


def test_the_papers_towers_take_three_and_four_cones():
    assert counts(unit(reverse=False), 5) == (1, 3 + 4)


def test_given_indicators_are_used_and_tied_to_on():
    assert counts(unit(bypass=True), 8)[0] == 0
    assert extreme(unit(), (0, 3000, 3000, 0, None, 0.25, 0.5, 0)) == pytest.approx(0.75)


def test_a_form_given_by_position_is_refused():
    with pytest.raises(InputError, match="keywords"):
        unit().relax(0, 2000, 2000, 0, 0, "soc")


def test_a_flow_that_excludes_zero_forces_the_unit_on():
    running = unit().within((100, 200), WIDE, WIDE, (0, 10), ANY)
    assert counts(running, 5)[0] == 0
    assert extreme(running, (150, 2000, 3000, fuel(150, 1.5), None)) == pytest.approx(1)


def test_a_flow_of_zero_leaves_every_mode():
    idle = unit(bypass=True).within((0, 0), WIDE, WIDE, (0, 10), ANY)
    for modes, ends in [
        ((1, 0, 0), (2000, 3000)),
        ((0, 1, 0), (3000, 2000)),
        ((0, 0, 1), WIDE[:1] * 2),
    ]:
        assert admits(idle, (0, *ends, 0, sum(modes[:2]), *modes))


def test_a_flow_of_zero_below_the_least_flow_leaves_only_off():
    stopped = unit(flow=(50, 800)).within((0, 0), WIDE, WIDE, (0, 10), ANY)
    assert extreme(stopped, (0, 2000, 3000, 0, None), cp.Maximize) == pytest.approx(0, abs=1e-7)


def test_a_box_with_no_mode_is_infeasible():
    stuck = unit().within((100, 200), (4000, 4900), (1600, 4000), (0, 10), ANY)
    assert extreme(stuck, (None, 4000, 4000, 0, 1)) == np.inf
