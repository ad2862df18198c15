from math import inf

import numpy as np
import pytest
from pytest import approx

from gascvx.modeling.propagation import Infeasible, propagate
from gascvx.modeling.terms import SignedSquare
from tests.modeling.planted import columns, planted, program


def test_no_true_point_is_lost():
    narrowed = 0
    for seed in range(150):
        whole, point = planted(seed)
        assert whole.violation(point) < 1e-10
        tight = propagate(whole)
        assert tight.violation(point) < 1e-7, seed
        assert np.all((tight.lower >= whole.lower) & (tight.upper <= whole.upper)), seed
        narrowed += np.sum(tight.upper - tight.lower < 0.5 * (whole.upper - whole.lower))
    assert narrowed > 1000


def test_a_row_bounds_its_one_free_column():
    tight = propagate(program([0, 1, -inf], [2, 3, inf], [(10, [1, 2, -1], 10)]))
    assert (tight.lower[2], tight.upper[2]) == approx((-8, -2))


def test_a_limit_on_a_signed_square_limits_its_input():
    term = SignedSquare((columns(0), columns(1)), np.array([0.01]))
    tight = propagate(program([-100, -inf], [900, inf], terms=[term]))
    assert (tight.lower[1], tight.upper[1]) == approx((-100, 300))


def test_a_guarded_row_acts_only_once_its_binary_is_0():
    row = (-inf, [1, 0], 3, 1)
    assert propagate(program([0, 0], [9, 1], [row], binary=[1])).upper[0] == 9
    assert propagate(program([0, 0], [9, 0], [row], binary=[1])).upper[0] == approx(3)


def test_a_guarded_row_that_cannot_hold_sets_its_binary():
    assert propagate(program([5, 0], [9, 1], [(-inf, [1, 0], 3, 1)], binary=[1])).lower[1] == 1


def test_a_contradiction_is_a_proof_and_rounding_is_not():
    with pytest.raises(Infeasible):
        propagate(program([0, 0], [1, 1], [(2.001, [1, 1], inf)]))
    assert propagate(program([0, 0], [1, 1], [(2 + 1e-10, [1, 1], inf)])).lower == approx([1, 1])


def test_a_binary_cannot_be_a_half():
    with pytest.raises(Infeasible):
        propagate(program([0], [1], [(1, [2], 1)], binary=[0]))
