from math import inf

import numpy as np
import pytest
from pytest import approx

from gascvx.modeling.presolve import presolve, rescale
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.terms import Product
from gascvx.solvers.scip_global import solve_global
from tests.modeling.planted import columns, planted, program


@pytest.mark.parametrize("tighten", [True, False])
def test_every_true_point_has_its_counterpart_at_the_same_cost(tighten):
    for seed in range(60):
        whole, point = planted(seed, periods=1 + seed % 2)
        reduction = presolve(whole, tighten=tighten)
        reduction = reduction.then(rescale(reduction.program))
        image = reduction.project(point)
        assert reduction.program.width < whole.width or not tighten
        assert reduction.program.violation(image) < 1e-5, seed
        assert reduction.expand(image) == approx(point, abs=1e-6), seed
        assert reduction.program.value(image) == approx(whole.value(point), abs=1e-5), seed


def test_an_optimum_of_the_reduced_program_satisfies_the_original():
    for seed in range(20):
        whole, point = planted(seed)
        reduction = presolve(whole, tighten=False)
        found = solve_global(reduction.program, time_limit=20, gap=1e-6)
        assert whole.violation(reduction.expand(found.point)) < 1e-3, seed
        assert found.bound <= whole.value(point) + 1e-4, seed


def test_tied_columns_become_one_that_keeps_all_their_bounds():
    rows = [(0, [2, -1, 0], 0), (1, [0, -1, 1], 1)]
    reduction = presolve(program([0, 2, 0], [10, 30, 9], rows), tighten=False)
    small = reduction.program
    assert (small.width, len(small.rows)) == (1, 0)
    assert reduction.expand(small.lower) == approx([1, 2, 3])
    assert reduction.expand(small.upper) == approx([4, 8, 9])


def test_columns_of_two_periods_stay_apart():
    assert presolve(program([0, 0], [1, 1], [(0, [1, -1], 0)], period=[0, 1])).program.width == 2


def test_a_product_that_is_all_but_0_says_nothing_of_its_other_factor():
    term = Product((columns(0), columns(1), columns(2)), np.ones(1))
    reduction = presolve(program([0, 1, 0], [3e-13, 2, 2e-13], terms=[term]))
    for factor in (1, 2):
        point = np.array([0, factor, 0.0])
        assert reduction.expand(reduction.project(point)) == approx(point, abs=1e-9)


def test_equations_that_contradict_each_other_are_a_proof():
    with pytest.raises(Infeasible):
        presolve(program([-inf] * 2, [inf] * 2, [(0, [1, -1], 0), (1, [-2, 2], 1)]))
