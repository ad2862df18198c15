from dataclasses import replace

import pytest

import gascvx as gx
from tests.line import gascvx, write_case


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write_case(tmp_path_factory.mktemp("line"))


@pytest.fixture(scope="module")
def result(files):
    return gx.solve(gx.load(*files))


def rules(faults):
    return {fault.rule for fault in faults}


def test_a_valid_result_has_no_faults_in_memory_or_in_a_file(result, tmp_path):
    result.save(tmp_path / "r.json")
    assert gx.check(result.case, result) == gx.check(result.case, tmp_path / "r.json") == []


def test_the_rules_come_from_the_case_and_not_from_the_result(files, result):
    assert "supply" in rules(gx.check(gx.load(*files, stress=0.9), result))
    assert rules(gx.check(gx.load(*files, periods=2), result)) == {"length"}


@pytest.mark.parametrize(
    ("claims", "rule"),
    [
        ({"upper_bound": 1.0, "lower_bound": 1.0}, "upper_bound"),
        ({"lower_bound": 1e6}, "lower_bound"),
        ({"lower_bound": 0.0}, "status"),
        ({"schedule": None}, "status"),
    ],
)
def test_a_false_claim_is_a_fault(result, claims, rule):
    assert rules(gx.check(result.case, replace(result, **claims))) == {rule}


def test_a_blocks_result_passes_the_call_and_the_command(files, tmp_path):
    model, case = gx.Model(), gx.load(*files)
    block = gx.add_network(model, case)
    model.minimize(0.5 * block.objective("fuel"))
    solution = gx.solve(model)
    solution.of(block).save(tmp_path / "part.json")
    assert gx.check(case, solution.of(block)) == []
    assert gascvx("check", *files, "--result", tmp_path / "part.json").exit_code == 0
    with pytest.raises(gx.InputError, match=r"of\(block\)"):
        gx.check(case, solution)


def test_what_cannot_be_checked_is_bad_input(result):
    with pytest.raises(gx.InputError, match="no schedule to check"):
        gx.check(result.case, replace(result, status="unknown", schedule=None))
    with pytest.raises(gx.InputError, match="case must be"):
        gx.check(result, result.case)
    with pytest.raises(gx.InputError, match="case must be"):
        gx.info("example")


def test_info_prints_as_the_command_and_has_its_tables(files, tmp_path):
    (study := tmp_path / "day.toml").write_text(
        "periods = 3\nstart = 2026-01-15T06:00:00\nhours = [1, 2, 3]\nprofile = [1, 1, 0.5]\n"
        "[compressors.station]\nout = [[2, 2]]"
    )
    described = gx.info(gx.load(*files, study=study))
    assert f"{described}\n" == gascvx("info", *files, "--study", study).stdout
    assert "3 periods of 1 to 3 h from 2026-01-15 06:00" in str(described)
    tables = described.tables()
    assert tables["parts"]["exits"].tolist() == [150]
    assert tables["outages"]["out"].tolist() == ["from 07:00 to 09:00"]
