from dataclasses import replace

import numpy as np

from gascvx.modeling.periods import Periods
from tests.modeling.planted import planted, program


def three_periods(loads):
    """Two columns a period that must serve its load, and a ramp on the first of them."""
    rows = [(load, np.repeat(np.eye(3)[at], 2), load) for at, load in enumerate(loads)]
    ramp = (-1, [1, 0, -1, 0, 0, 0], 1)
    return program([0] * 6, [9] * 6, [*rows, ramp], period=[0, 0, 1, 1, 2, 2], cost=range(6))


def test_periods_with_the_same_points_share_a_block_whatever_they_cost():
    blocks = Periods(three_periods([5, 7, 5])).blocks()
    assert [block.columns.tolist() for block in blocks] == [[[0, 1], [4, 5]], [[2, 3]]]


def test_the_least_difference_in_a_load_or_a_bound_keeps_periods_apart():
    assert len(Periods(three_periods([5, 7, 5 + 1e-9])).blocks()) == 3
    alike = three_periods([5, 5, 5])
    assert len(Periods(replace(alike, upper=np.array([9.0] * 5 + [8]))).blocks()) == 2


def test_a_row_across_periods_links_them_and_is_in_no_part():
    periods = Periods(three_periods([5, 7, 5]))
    assert periods.linking_rows.tolist() == [False, False, False, True]
    assert np.flatnonzero(periods.linked_columns()).tolist() == [0, 2]
    assert len(periods.part([0])[0].rows) == 1


def test_a_guard_from_another_period_links_too():
    guarded = program([0, 0], [9, 1], [(0, [1, 0], 3, 1)], binary=[1], period=[0, 1])
    assert Periods(guarded).linking_rows.tolist() == [True]


def test_every_block_is_a_relaxation_of_the_whole():
    for seed in range(100):
        whole, point = planted(seed, periods=2)
        blocks = Periods(whole).blocks()
        assert blocks
        for block in blocks:
            assert all(block.program.violation(point[copy]) < 1e-10 for copy in block.columns)
