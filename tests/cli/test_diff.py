import json
from dataclasses import replace
from datetime import datetime

import pytest
from pytest import approx

import gascvx as gx
from tests.line import gascvx, unwrapped, write_case

DAY = {"periods": 4, "start": datetime(2026, 1, 15, 6), "shortage_price": 9000}
OUTAGE = DAY | {"compressors": {"station": {"out": [[2, 3]]}}}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write_case(tmp_path_factory.mktemp("line"))


@pytest.fixture(scope="module")
def plan(files):
    return gx.solve(gx.load(*files, study=DAY))


@pytest.fixture(scope="module")
def outage(files):
    return gx.solve(gx.load(*files, study=OUTAGE))


def printed(a, b, folder, *options):
    a.save(folder / "a.json")
    b.save(folder / "b.json")
    run = gascvx("diff", folder / "a.json", folder / "b.json", *options)
    assert run.exit_code == 0, run.output
    return unwrapped(run.stdout)


def test_an_outage_changes_the_cost_the_shortage_and_the_switching(plan, outage, tmp_path):
    found = gx.diff(plan, outage)
    assert found.change == approx(outage.upper_bound - plan.upper_bound)
    assert found.change == approx(sum(part.change for part in found.parts.values()))
    assert found.parts["startup"].change == approx(5618)
    assert found.proven and 0 < found.least_change <= found.change <= found.most_change
    short = sum(outage.schedule.shortage["town"])
    assert (found.shortage["town"].a, found.shortage["town"].b) == (0, approx(short))
    [station] = found.switching
    assert (station.element, station.periods, station.b) == ("station", (2, 3), ("bypass",) * 2)
    assert not found.notes

    text = printed(plan, outage, tmp_path, "--report", tmp_path / "diff.html")
    assert text.index("town goes short") < text.index("The cost rises by")
    assert "The bounds prove a rise" in text
    assert "station on in A but bypassed in B from 07:00 to 09:00" in text
    assert "station" in (tmp_path / "diff.html").read_text(encoding="utf-8")


def test_the_other_way_round_is_a_proven_fall(plan, outage):
    back = gx.diff(outage, plan)
    assert back.proven and back.most_change == approx(-gx.diff(plan, outage).least_change)
    assert "falls" in back.headline and "prove a fall" in back.proof


def test_a_result_against_itself(plan, tmp_path):
    same = gx.diff(plan, plan)
    assert (same.change, same.proven, same.switching, same.shortage) == (0, False, (), {})
    assert "is the same" in printed(plan, plan, tmp_path)


@pytest.mark.parametrize(
    ("a", "b", "proven"),
    [
        ((90, 100), (101, 120), True),
        ((90, 100), (99, 120), False),
        ((None, 100), (101, 120), True),
        ((90, 100), (None, 120), False),
        ((90, 100), (101, None), True),
        ((None, 100), (70, 80), False),
        ((100, 100), (100.001, 100.001), False),
    ],
)
def test_only_bounds_that_do_not_overlap_prove_a_change(plan, a, b, proven):
    sides = [replace(plan, lower_bound=low, upper_bound=high) for low, high in (a, b)]
    found = gx.diff(*sides)
    assert found.proven == proven == found.proof.startswith("The bounds prove")


def test_different_objectives_are_not_subtracted(plan, tmp_path):
    fuel = replace(plan, options={"objective": "fuel"}, upper_bound=1.0, lower_bound=1.0)
    found = gx.diff(plan, fuel)
    assert (found.change, found.least_change, found.proven) == (None, None, False)
    assert "The objectives differ" in printed(plan, fuel, tmp_path)


def test_an_infeasible_side_has_no_cost_and_serves_nobody(files, outage, tmp_path):
    refused = gx.solve(gx.load(*files, stress=3))
    found = gx.diff(outage, refused)
    assert (found.change, found.proven, found.switching) == (None, False, ())
    assert found.shortage["town"].b is None
    text = printed(outage, refused, tmp_path)
    assert "B is proven infeasible" in text and "No exit goes short" not in text


def test_other_horizons_are_compared_by_the_clock(files, outage):
    later = DAY | {"periods": 2, "hours": 2, "start": datetime(2026, 1, 15, 8)}
    found = gx.diff(outage, gx.solve(gx.load(*files, study=later)))
    assert [one.periods for one in found.switching] == [(3,)]
    assert "The horizons differ" in found.notes[0] and "by the clock" in found.notes[1]


def test_other_networks_are_compared_where_they_agree(plan, tmp_path):
    other = gx.solve(gx.load(*write_case(tmp_path, station="plant"), study=DAY))
    found = gx.diff(plan, other)
    assert not found.switching
    assert "Only A has compressor station" in found.notes[0]
    assert "Only B has compressor plant" in found.notes[1]


def test_bad_input_exits_2_and_writes_nothing(plan, tmp_path):
    plan.save(a := tmp_path / "a.json")
    (other := tmp_path / "other.json").write_text(json.dumps({"name": "x"}))
    for arguments in (
        [a, tmp_path / "gone.json", "--report", tmp_path / "d.html"],
        [other, a],
        [a, a, "--report", a],
        [a, a, "--report", tmp_path / "d.csv"],
    ):
        assert gascvx("diff", *arguments).exit_code == 2
    assert sorted(tmp_path.iterdir()) == [a, other]
    with pytest.raises(gx.InputError, match="b must be a Result"):
        gx.diff(plan, plan.case)
