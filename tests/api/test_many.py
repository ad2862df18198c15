import pytest
from pytest import approx

import gascvx as gx
from tests.line import gascvx, write_case


@pytest.fixture
def files(tmp_path):
    return write_case(tmp_path)


def test_a_list_of_cases_gives_their_results(files):
    cases = [gx.load(*files, stress=stress) for stress in (0.5, 1)]
    heard = []
    table = gx.solve_many(cases, objective="g3", progress=heard.append)
    assert table["stress"].tolist() == [0.5, 1] and len(heard) == 2
    assert table["upper_bound"][0] == approx(0, abs=1e-6) and table["upper_bound"][1] > 1
    for case, result in zip(cases, table["result"], strict=True):
        assert result.objective_name == "fuel" and gx.check(case, result) == []


def test_the_call_and_the_command_share_a_folder(files, tmp_path):
    table = gx.solve_many(*files, out=tmp_path / "out", stress=0.5, time_limit=60)
    assert gx.load_result(tmp_path / "out" / table["result"][0]).status == "optimal"
    options = ["--stress", "50%,0.4", "--time-limit", "1min"]
    assert "1 done before" in gascvx("sweep", *files, "--out", tmp_path / "out", *options).stdout


def test_ctrl_c_returns_the_rows_so_far(files):
    def press(row):
        raise KeyboardInterrupt

    assert len(gx.solve_many(*files, stress=[0.1, 0.2, 0.3], cores=1, progress=press)) == 1


@pytest.mark.parametrize(
    "bad",
    [
        {"stress": "1"},
        {"stress": []},
        {"objective": "price"},
        {"gap": "1%"},
        {"cores": 0},
        {"balance": "no"},
        {"overwrite": "no"},
        {"progress": True},
        {"plugin": 3},
        {"out": 3},
        {"scheduler": 3},
    ],
    ids=str,
)
def test_a_bad_argument_is_named_and_makes_no_folder(files, tmp_path, bad):
    with pytest.raises(gx.InputError, match=next(iter(bad))):
        gx.solve_many(*files, **{"out": tmp_path / "out"} | bad)
    assert not (tmp_path / "out").exists()


def test_what_a_loaded_case_cannot_take_is_refused(files):
    with pytest.raises(gx.InputError, match="periods has no effect"):
        gx.solve_many(gx.load(*files), periods=2)
    for neither in ([], 3, list(files)):
        with pytest.raises(gx.InputError, match="network must be"):
            gx.solve_many(neither)
