"""What a solver is given holds every point of the program, at no higher cost."""

import numpy as np
import pytest
import scipy.sparse as sp

from gascvx.errors import InputError
from gascvx.modeling.big_m import cut_big_m
from gascvx.modeling.presolve import presolve, rescale
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible
from gascvx.modeling.rows import Rows
from gascvx.modeling.safeguard import LARGEST, SMALLEST, safeguard

NONE = np.zeros(0, dtype=int)


def program(matrix, sides, box, cost=0.0, binary=()):
    width = np.shape(matrix)[1]
    lower, upper, cost = (np.zeros(width) + one for one in (*box, cost))
    rows = Rows.plain(sp.csr_array(np.array(matrix, dtype=float)), *map(np.array, sides))
    is_binary = np.isin(np.arange(width), binary)
    return Program(lower, upper, is_binary, np.zeros(width, dtype=int), cost, 0.0, rows, ())


@pytest.mark.parametrize("seed", range(20))
def test_wild_numbers_are_tamed_and_no_point_is_lost(seed):
    random = np.random.default_rng(seed)

    def wild(*shape):
        return random.choice([-1, 1], shape) * 10.0 ** random.uniform(-14, 18, shape)

    point, matrix = wild(6), wild(8, 6) * (random.random((8, 6)) < 0.5)
    value, room = matrix @ point, 1e-12 * (np.abs(matrix) @ np.abs(point))
    box = point - np.abs(wild(6)), np.where(random.random(6) < 0.2, np.inf, point)
    given = program(matrix, (value - room, value + room), box, wild(6))
    safe = safeguard(given)
    tamed, rows = safe.program, safe.program.rows
    assert tamed.violation(point) == 0
    cost = given.value(point)
    assert safe.bound(tamed.value(point)) <= cost + 1e-12 * np.abs(given.cost) @ np.abs(point)
    sizes = np.abs(np.append(rows.matrix.data, tamed.cost[tamed.cost != 0]))
    assert sizes.min() >= SMALLEST
    assert sizes.max() < 1e10
    ends = np.concatenate([rows.lower, rows.upper, *tamed.box])
    assert np.abs(ends[np.isfinite(ends)]).max(initial=0.0) <= LARGEST


def test_ordinary_numbers_pass_unchanged():
    given = program([[1, -0.003], [250, 4]], ([0, -np.inf], [0, 9]), (0, 64), [486.9, 0.01])
    safe = safeguard(given)
    assert (safe.unit, safe.shift) == (1, 0)
    assert (safe.program.rows.matrix != given.rows.matrix).nnz == 0
    assert np.array_equal(safe.program.cost, given.cost)


def test_a_faint_cost_on_an_open_column_leaves_no_bound():
    safe = safeguard(program([[1, -1]], (-np.inf, 0), ([-np.inf, 0], 1), [1e-9, 5]))
    assert safe.bound(3.0) == -np.inf


def test_an_overflow_is_refused():
    with pytest.raises(InputError, match="overflows"):
        safeguard(program([[1, np.inf]], (0, 1), (0, 1)))


@pytest.mark.parametrize("big_m", [1e7, 1e13])
def test_a_big_m_is_cut_and_the_integer_points_stay(big_m):
    """x ≤ 2 + M (1 − y) + M z, for x in [0, 10]."""
    given = program([[1, big_m, -big_m]], (-np.inf, 2 + big_m), (0, [10, 1, 1]), [-1, 0, 0], [1, 2])
    cut = cut_big_m(given, NONE)
    assert np.abs(cut.rows.matrix.data).max() < 10 * cut.rows.matrix[0, 0]
    for point in np.array(np.meshgrid([0, 2, 2.001, 10], [0, 1], [0, 1])).reshape(3, -1).T:
        holds = point[0] <= 2 or point[1] == 0 or point[2] == 1
        assert (cut.violation(point) < 1e-15 * cut.rows.matrix[0, 0] * 100) == holds


def test_free_columns_in_dense_rows_keep_their_units():
    random = np.random.default_rng(0)
    sides = random.normal(size=30)
    given = program(random.normal(size=(30, 12)), (sides, np.inf), (-np.inf, np.inf))
    assert rescale(given).expansion.scale.max() <= 2**12


def test_a_column_in_huge_units_is_scaled_and_one_with_a_generous_bound_is_not():
    box = 0, [100, 1e14, 1e14]
    given = program([[1e12, -1, 0], [1, 0, -1]], ([0, -np.inf], 0), box)
    _, joules, generous = rescale(given).expansion.scale
    assert joules > 1e11
    assert generous <= 64


@pytest.mark.parametrize(("excess", "is_proven"), [(5e-9, False), (1e-5, True)])
def test_a_proof_of_infeasibility_has_a_margin(excess, is_proven):
    demand = 9000 * (1 + excess)
    given = program([[1, 1, 1]], (demand, demand), ([0, 0, 3000], 3000))
    try:
        presolve(given.fixed(np.arange(2), np.full(2, 3000.0)))
    except Infeasible:
        assert is_proven
    else:
        assert not is_proven


def test_rounding_noise_decides_no_binary():
    """A flow that is 0 up to rounding, under a big-M of the same size."""
    given = program([[1, -2e-10]], (-np.inf, 0), ([2e-10, 0], [2e-10, 1]), binary=[1])
    reduction = presolve(given)
    assert reduction.expansion.interval(*reduction.program.box)[0][1] == 0


def test_a_column_too_narrow_for_a_solver_leaves_its_rows():
    """Fixed at either end, the first column would put the last one out of its range."""
    box = [64.0, 0, 1.40e-6], [64 + 7e-12, 200, 1.43e-6]
    rows = safeguard(program([[-1, 0.5, 1e-4]], (0, 0), box)).program.rows
    assert rows.matrix.indices.tolist() == [1]
    assert rows.lower[0] < 64 + 3e-12 - 1.41e-10 < rows.upper[0]


def test_a_moderate_big_m_on_tiny_values_is_cut_too():
    given = program([[1, 1, -2e4]], (-np.inf, 0.01), (0, [0.02, 0.02, 1]), binary=[2])
    first, _, big_m = np.abs(presolve(given).program.rows.matrix.data)
    assert 0.03 <= big_m / first < 0.04
