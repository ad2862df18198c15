from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gascvx.sets.algebra import Rows
from gascvx.sets.towers import geometric_mean, safe_exponents
from tests.sets.strategies import seeded


@pytest.mark.parametrize("exponent", [1 / 9, 0.114, 0.124])
def test_the_papers_fractions_serve_the_whole_range_between_them(exponent):
    assert safe_exponents(exponent) == (Fraction(1, 9), Fraction(1, 8))


@seeded(200)
@given(st.floats(0.005, 0.995), st.integers(3, 9))
def test_exponents_are_rounded_outwards_and_finer_with_depth(exponent, depth):
    below, above = safe_exponents(exponent, depth)
    finer_below, finer_above = safe_exponents(exponent, depth + 1)
    assert 0.87 * exponent <= below <= finer_below <= exponent * (1 + 1e-14)
    assert 1.13 * exponent >= above >= finer_above >= exponent * (1 - 1e-14)


@pytest.mark.parametrize("weights", [(1, 7), (9, 1), (4, 31), (1, 1), (2, 1), (1, 0), (79, 9)])
def test_a_tower_reaches_the_geometric_mean_and_no_further(weights):
    rows, root, values = Rows(), cp.Variable(1), (5.0, 0.7)
    terms = [(cp.Constant([value]), weight) for value, weight in zip(values, weights, strict=True)]
    geometric_mean(rows, root, terms, np.array([5.0]))
    top = cp.Problem(cp.Maximize(root[0]), rows.constraints).solve(solver=cp.CLARABEL)
    assert top == pytest.approx(np.exp(np.average(np.log(values), weights=weights)))
