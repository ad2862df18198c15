"""The bundled example shows what the manual and the first notebook say of it."""

import numpy as np
import pytest

import gascvx as gx


@pytest.fixture(scope="module")
def result():
    return gx.solve(gx.load("example"), time_limit=120)


def demand(result):
    return -np.array(result.schedule.supply["old_town"])


def test_it_has_a_loop_and_every_kind_of_control():
    case = gx.load("example")
    kinds = [arc.kind for arc in case.network.arcs.values()]
    assert 15 <= len(case.network.nodes) <= min(25, len(kinds))
    assert [kinds.count(kind) for kind in ("compressor", "valve", "control_valve")] == [2, 1, 1]
    assert (case.study.periods, len(case.study.stores)) == (24, 1)


def test_it_is_solved_to_optimality_with_no_stage_lost(result):
    assert result.status == "optimal"
    assert not [note for note in result.notes if "failed" in note]


def test_the_second_compressor_runs_for_the_evening_peak_alone(result):
    on = np.array(result.schedule.mode["east_station"]) == "forward"
    assert np.array_equal(on, demand(result) > 0.99 * demand(result).max())
    assert set(result.schedule.mode["west_station"]) == {"forward"}


def test_the_store_carries_the_morning_peak(result):
    morning = demand(result)[:12].argmax()
    assert result.schedule.withdrawal["cavern"][morning] > 10
    assert np.ptp(result.schedule.level["cavern"]) > 50
