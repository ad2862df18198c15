import time
from math import inf

import numpy as np
from pytest import approx

from gascvx.modeling.envelope import linear_rows
from gascvx.modeling.terms import SignedSquare
from gascvx.solvers.linear import LinearRelaxation
from tests.modeling.planted import columns, planted, program


def soon():
    return time.monotonic() + 60


def test_no_row_cut_bound_or_range_passes_a_true_point():
    solved = 0
    for seed in range(60):
        whole, point = planted(seed)
        assert linear_rows(whole).violation(point).max() < 1e-8, seed
        relaxation = LinearRelaxation(whole)
        outcome = relaxation.solve(soon())
        assert outcome.bound <= whole.value(point) + 1e-6, seed
        assert relaxation.rows.violation(point).max() < 1e-8, seed
        lower, upper = relaxation.ranges(np.arange(whole.width), soon())
        assert np.all((lower <= point + 1e-7) & (point - 1e-7 <= upper)), seed
        solved += outcome.stop == "solved"
    assert solved >= 55


def test_the_bound_from_the_duals_is_the_optimum_of_an_lp():
    lp = program([0, 0], [inf, inf], [(-inf, [1, 2], 4), (-inf, [3, 1], 7)], cost=[-1, -1])
    outcome = LinearRelaxation(lp.with_cost(lp.cost, constant=10)).solve(soon())
    assert (outcome.stop, outcome.bound, outcome.point) == ("solved", approx(7), approx([2, 1]))


def test_tangents_close_in_on_a_convex_branch():
    """x² − 6x is least at x = 3."""
    term = SignedSquare((columns(0), columns(1)), np.ones(1))
    parabola = program([0, 0], [100, 10], terms=[term], cost=[1, -6])
    first, later = (LinearRelaxation(parabola).solve(soon(), rounds=n).bound for n in (1, 20))
    assert first < -10
    assert -9.01 < later <= -9 + 1e-9


def test_an_infeasible_lp_is_proven_and_an_unbounded_one_claims_nothing():
    crossed = program([0, 0], [9, 9], [(3, [1, 1], inf), (-inf, [2, 2], 5)])
    assert LinearRelaxation(crossed).solve(soon()).stop == "infeasible"
    endless = program([-inf, 0], [inf, 1], [(-inf, [1, 1], 5)], cost=[1, 0])
    assert LinearRelaxation(endless).solve(soon()).bound == -inf


def test_ranges_see_what_no_single_row_does_and_round_binaries():
    rows = [(-inf, [1, 1, 0], 4), (-inf, [1, -1, 0], 0), (-inf, [-1, 0, 3], 0)]
    relaxation = LinearRelaxation(program([0, 0, 0], [9, 9, 1], rows, binary=[2]))
    _, upper = relaxation.ranges(np.array([0, 2]), soon())
    assert upper == approx([2, 9, 0], rel=1e-3)
