import cvxpy as cp
import numpy as np
import pytest

from gascvx import sets
from gascvx.errors import InputError
from tests.sets.solving import admits, counts, extreme

FORMS = pytest.mark.parametrize("form", ["hull", "mccormick", "polyhedral"])
WIDE = (1600, 4900)


def pipe(**changes):
    usual = {"resistance": 0.01, "flow": (-300, 400), "inlet": WIDE, "outlet": WIDE}
    return sets.Weymouth(**usual | changes)


def test_membership_by_hand():
    inside = pipe().contains(
        [100, -200, 100, 500], [3600, 3200, 3600, 4900], [3500, 3600, 3400, 2400]
    )
    assert inside.tolist() == [True, True, False, False]


def test_membership_on_a_slope_by_hand():
    # e^(−S) = 1/2, so 4000 / 2 − π_j = 0.01 · (1/2) / ln 2 · 100².
    hill = pipe(slope=np.log(2))
    assert hill.contains(100, 4000, 2000 - 50 / np.log(2))
    assert not hill.contains(100, 4000, 1900)


def test_one_way_hull_lies_between_the_parabola_and_the_true_secant():
    one_way = pipe(flow=(100, 300))
    assert extreme(one_way, (200, None, 3000)) == pytest.approx(3400)
    assert extreme(one_way, (200, None, 3000), cp.Maximize) == pytest.approx(3500)


def test_hull_has_facets_at_the_corners_of_the_box():
    # With both potentials at a corner, no mixture of other points gets there: f is the true one.
    cornered = pipe(flow=(0, 400), inlet=(2000, 4900), outlet=(1600, 4000))
    assert extreme(cornered, (None, 2000, 1600)) == pytest.approx(200, rel=1e-5)
    assert extreme(cornered, (None, 4900, 4000)) == pytest.approx(300, rel=1e-5)


def test_polyhedral_lines_are_the_papers():
    touch = (np.sqrt(2) - 1) * 300
    assert extreme(pipe(), (0, None, 3000), form="polyhedral") == pytest.approx(
        3000 - touch**2 / 100
    )
    assert extreme(pipe(), (350, None, 3000), form="polyhedral") == pytest.approx(4200)


def test_polyhedral_takes_the_secant_on_a_lopsided_range():
    lopsided = pipe(flow=(-300, 100))
    assert extreme(lopsided, (-100, None, 3000), form="polyhedral") == pytest.approx(2600)


@pytest.mark.parametrize(
    ("changes", "binaries", "cones"),
    [
        ({}, 1, 2),
        ({"flow": (0, 400)}, 0, 1),
        ({"flow": (-1e-9, 400)}, 0, 1),
        ({"inlet": (4900, 6400)}, 0, 1),
        ({"flow": (120, 120)}, 0, 0),
        ({"resistance": 0}, 0, 0),
    ],
)
def test_hull_has_no_binary_or_cone_to_spare(changes, binaries, cones):
    assert counts(pipe(**changes), 3) == (binaries, cones)


def test_polyhedral_is_linear():
    assert counts(pipe(), 3, form="polyhedral") == (0, 0)


@FORMS
@pytest.mark.parametrize(
    "empty",
    [
        pipe(flow=(10, 400), inlet=(1600, 2000), outlet=(2000, 4900)),
        pipe(resistance=0, inlet=(1600, 2000), outlet=(2500, 4900)),
        pipe().within((500, 600), WIDE, WIDE),
        pipe().within((0, 1), (100, 200), WIDE),
    ],
)
def test_an_empty_box_is_infeasible(empty, form):
    constraints = empty.relax(cp.Variable(), cp.Variable(), cp.Variable(), form=form)
    assert cp.Problem(cp.Minimize(0), constraints).solve(solver=cp.CLARABEL) == np.inf
    with pytest.raises(InputError, match="no true point"):
        empty.sample(1)


@FORMS
def test_a_short_pipe_keeps_its_flows_when_its_pressures_meet_to_rounding(form):
    touching = pipe(resistance=0, inlet=(3000 + 1e-10, 4900), outlet=(1600, 3000))
    assert admits(touching, (np.array([-300.0, 0.0, 400.0]), 3000, 3000), form=form)
