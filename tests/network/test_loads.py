import numpy as np
import pytest
from pytest import approx

import gascvx as gx


def star(*hubs):
    """Each hub is a connected part: the nodes that its letters name, tied to the first."""
    network = gx.Network()
    for hub in hubs:
        for id in hub:
            network.add_node(id, pressure=(40, 70))
        for id in hub[1:]:
            network.add_pipe(f"to {id}", hub[0], id, resistance=0.01)
    return network


def first_loads(case):
    return case.instance.nodes.load[:, 0]


def test_loads_are_stressed_and_tiny_or_absent_ones_are_zero():
    case = gx.Case(star("abcd"), {"a": 10, "b": -10, "c": -1e-14}, stress=1.5)
    assert first_loads(case).tolist() == [15, -15, 0, 0]
    assert case.notes == []


def test_an_imbalance_of_a_thousandth_scales_the_entries_with_a_note():
    case = gx.Case(star("abc"), {"a": 600.6, "b": 400.4, "c": -1000})
    assert first_loads(case) == approx([600, 400, -1000], rel=1e-14)
    assert "entries total 1001 and exits 1000" in case.notes[0]


@pytest.mark.parametrize("entry", [1001.1, 998.9, 2000])
def test_a_larger_imbalance_needs_asking(entry):
    with pytest.raises(gx.InputError, match=f"entries total {entry} and exits 1000.*--balance"):
        gx.Case(star("ab"), {"a": entry, "b": -1000})
    case = gx.Case(star("ab"), {"a": entry, "b": -1000}, balance=True)
    assert first_loads(case) == approx([1000, -1000])


def test_each_connected_part_must_balance_by_itself():
    loads = {"a": 10, "b": -20, "c": 20, "d": -10}
    with pytest.raises(gx.InputError, match="part with node 'a'"):
        gx.Case(star("ab", "cd"), loads)
    assert first_loads(gx.Case(star("ab", "cd"), loads, balance=True)) == approx([20, -20, 10, -10])


def test_exits_with_no_entry_cannot_be_balanced():
    with pytest.raises(gx.InputError, match="no entries to scale"):
        gx.Case(star("ab"), {"b": -5}, balance=True)


def test_a_range_is_a_decision_and_its_larger_end_is_the_load():
    nodes = gx.Case(star("ab"), {"a": (0, 200), "b": (-80, -50)}, {"make_up": 0}).instance.nodes
    assert nodes.load[:, 0].tolist() == [200, -80]
    assert nodes.supply_min[:, 0].tolist() == [0, -80]
    assert nodes.supply_max[:, 0].tolist() == [200, -50]


def test_with_ranges_the_imbalance_is_the_least_that_they_allow():
    with pytest.raises(gx.InputError, match="entries total 40 and exits 50 "):
        gx.Case(star("ab"), {"a": (0, 40), "b": (-80, -50)})
    with pytest.raises(gx.InputError, match="entries total 90 and exits 80 "):
        gx.Case(star("ab"), {"a": (90, 200), "b": (-80, -50)})


def test_entries_follow_the_exits_of_their_own_part_and_may_add_make_up_gas():
    study = {"periods": 2, "profile": {"b": [1, 2], "c": [1, 0.5]}}
    case = gx.Case(star("abc", "de"), {"a": 100, "b": -60, "c": -40, "d": 7, "e": -7}, study)
    nodes = case.instance.nodes
    expected = np.array([[100, 140], [-60, -120], [-40, -20], [7, 7], [-7, -7]])
    assert nodes.load == approx(expected)
    assert nodes.supply_min == approx(expected)
    assert nodes.supply_max == approx(expected * [[1.05], [1], [1], [1.05], [1]])
    assert "Exits with no column in the profile are constant: e." in case.notes


def test_an_entry_with_a_column_keeps_it_and_the_others_take_up_the_rest():
    study = {"periods": 2, "profile": {"a": [1, 0.5], "c": [1, 1.2]}}
    case = gx.Case(star("abc"), {"a": 60, "b": 40, "c": -100}, study)
    assert case.instance.nodes.load[:, 1] == approx([30, 90, -120])


@pytest.mark.parametrize("stress", [-1, float("nan"), float("inf"), "2"])
def test_a_stress_that_is_no_factor_is_refused(stress):
    with pytest.raises(gx.InputError, match="stress"):
        gx.Case(star("ab"), {}, stress=stress)


def test_many_parts_out_of_balance_share_a_note_on_the_worst():
    hubs = ["ab", "cd", "ef", "gh", "ij", "kl"]
    loads = {hub[0]: 100.01 for hub in hubs} | {hub[1]: -100 for hub in hubs} | {"e": 100.05}
    case = gx.Case(star(*hubs), loads)
    (note,) = case.notes
    assert "in 6 connected parts, and most of all by 0.05 %" in note and "node 'e'" in note
    assert first_loads(case) == approx([100, -100] * 6)
