import pytest

import gascvx as gx
from gascvx import sets, testing

BOXES = testing.hard_boxes(sets.Pressure)


@pytest.mark.parametrize("node", BOXES.values(), ids=list(BOXES))
def test_the_hull_is_the_hull(node):
    testing.validate(node)
    testing.check_hull(node, "hull", directions=20)
    assert node.contains(*node.sample(20, seed=0)).all()


def test_membership_needs_the_curve_and_the_range():
    node = sets.Pressure((40, 70))
    assert node.contains([50, 50, 71], [2500, 2501, 71**2]).tolist() == [True, False, False]


def test_a_smaller_box_of_either_argument_narrows_the_range():
    assert sets.Pressure((40, 70)).within((45, 80), (0, 3600)).pressure == (45, 60)


def test_a_negative_pressure_is_refused():
    with pytest.raises(gx.InputError, match="pressure"):
        sets.Pressure((-1, 70))
