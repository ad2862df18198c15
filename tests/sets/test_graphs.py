"""Product, Power and SignedSquare."""

import cvxpy as cp
import numpy as np
import pytest

from gascvx import InputError, sets, testing

POWERS = [
    (2, -3, 4),
    (4, -3, -1),
    (3, -2, 3),
    (3, -3, -1),
    (5, -3, 0.5),
    (7, -0.1, 2),
    (0.5, -1, 9),
    (0.6, 2, 9000),
    (1.852, 0, 50),
    (-1, 0.5, 4),
    (-1, -5, -0.5),
    (-2, -5, -1),
    (-0.3, 0.01, 1),
    (3, 2, 2),
    (2, 0, 0),
    (1, -1, 2),
    (0, -1, 2),
]
GRAPHS = [
    *(sets.Power(exponent, ends) for exponent, *ends in POWERS),
    *(sets.SignedSquare(ends) for ends in [(-3, 4), (0, 4), (-4, -1), (-10, 1)]),
    *(sets.Product(left, (-5, 1)) for left in [(1, 3), (-2, 3), (2, 2)]),
]


@pytest.mark.parametrize("graph", GRAPHS, ids=repr)
def test_the_relaxation_is_the_hull(graph):
    assert graph.contains(*graph.sample(50, seed=0)).all()
    testing.check_true_points(graph, count=30)
    testing.check_hull(graph, directions=20, tolerance=5e-4)


def test_an_array_of_mixed_powers_is_relaxed_as_each_one_is():
    def reach(graph, sign):
        x, y = cp.Variable(graph.shape), cp.Variable(graph.shape)
        limits = [*graph.relax(x, y), x == 0.6 * graph.base[0] + 0.4 * graph.base[1]]
        cp.Problem(cp.Minimize(sign * cp.sum(y)), limits).solve(cp.CLARABEL)
        return y.value

    exponent, *ends = np.array(POWERS).T
    for sign in (1, -1):
        alone = [float(reach(graph, sign)) for graph in GRAPHS[: len(POWERS)]]
        assert reach(sets.Power(exponent, ends), sign) == pytest.approx(alone, rel=1e-3, abs=1e-3)


def test_membership_is_judged_at_the_point_however_wide_the_box():
    product = sets.Product((0, 1e9), (0, 1e9))
    assert product.contains([2, 2, -1], 3, [6, 6.001, -3]).tolist() == [True, False, False]
    assert sets.Power([0.5, -1]).contains([-4, 0], [0, np.inf]).tolist() == [False, False]


@pytest.mark.parametrize(
    ("misuse", "cause"),
    [
        (lambda x: sets.Product(left=(0, 1)).relax(x, x, x), "finite range for right"),
        (lambda x: sets.SignedSquare().sample(3), "finite range for base"),
        (lambda x: sets.Power(-1, (0, 1)).relax(x, x), "leave out 0"),
        (lambda x: sets.Power(2, (1, 0)), "lower end above"),
        (lambda x: sets.Power(0.5, (-2, -1)).sample(3), "no true point"),
    ],
)
def test_misuse_is_named(misuse, cause):
    with pytest.raises(InputError, match=cause):
        misuse(cp.Variable())
