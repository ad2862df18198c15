import json

import pytest

from tests.line import gascvx, write_case, write_nomination


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """A case whose stress, horizon, balancing, study and scenario only the result knows."""
    folder = tmp_path_factory.mktemp("solved")
    _, day = write_case(folder)
    write_nomination(day, 90, delivered=100)
    write_nomination(folder / "night.scn", 50)
    study, out = folder / "study.toml", folder / "result.json"
    study.write_text("profile = [1, 0.9]\n[compressors]\nstartup_cost = 7")
    options = ["--stress", 2, "--periods", 3, "--balance", "--study", study, "--scenario", "day"]
    assert gascvx("solve", folder, *options, "--out", out).exit_code == 0
    study.unlink()
    return folder


def check(solved, tmp_path, changes):
    content = json.loads((solved / "result.json").read_text())
    for path, value in changes.items():
        *parents, last = (int(key) if key.isdigit() else key for key in path.split("/"))
        place = content
        for key in parents:
            place = place[key]
        place[last] = value(place[last]) if callable(value) else value
    (tmp_path / "doctored.json").write_text(json.dumps(content))
    return gascvx("check", solved, "--result", tmp_path / "doctored.json")


def test_an_honest_result_is_valid(solved, tmp_path):
    run = check(solved, tmp_path, {})
    assert run.exit_code == 0
    assert run.stdout.startswith("valid")
    assert "byte for byte" not in run.stdout


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"schedule/pressure/town/1": 45.0}, "pipe_equation is broken at 'main' in period 2"),
        ({"schedule/flow/main/0": float("nan")}, "number"),
        ({"schedule/fuel": {}}, "missing"),
        ({"schedule/mode/station": ["forward"]}, "length"),
        ({"schedule": None}, "status"),
        ({"upper_bound": lambda cost: cost * 0.9999}, "upper_bound"),
        ({"upper_bound": None}, "upper_bound"),
        ({"lower_bound": lambda bound: bound * 1.01, "gap": 0}, "lower_bound"),
        ({"gap": 0.5}, "gap"),
        ({"lower_bound": 0, "gap": 1}, "status"),
        ({"lower_bound": None, "gap": None}, "status"),
        ({"status": "infeasible"}, "status"),
    ],
)
def test_a_doctored_result_exits_1_and_names_the_rule(solved, tmp_path, changes, rule):
    run = check(solved, tmp_path, changes)
    assert run.exit_code == 1
    assert f"Rule {rule}" in run.stdout


def test_an_open_gap_is_no_fault_if_it_is_owned(solved, tmp_path):
    assert (
        check(solved, tmp_path, {"lower_bound": 0, "gap": 1, "status": "feasible"}).exit_code == 0
    )


def test_a_custom_cost_is_said_to_be_unchecked(solved, tmp_path):
    run = check(solved, tmp_path, {"options/objective": "custom"})
    assert run.exit_code == 0
    assert "not checked" in run.stdout


@pytest.mark.parametrize(
    "changes",
    [
        {"status": "unknown", "schedule": None},
        {"options": {}},
        {"options/scenario": 5},
        {"format": 2},
    ],
)
def test_a_result_that_cannot_be_checked_exits_2(solved, tmp_path, changes):
    assert check(solved, tmp_path, changes).exit_code == 2


def test_the_loads_come_from_the_files_and_not_the_result(solved):
    run = gascvx(
        "check", solved / "line.net", solved / "night.scn", "--result", solved / "result.json"
    )
    assert run.exit_code == 1
    assert "Rule supply" in run.stdout
    assert "byte for byte" in run.stdout
