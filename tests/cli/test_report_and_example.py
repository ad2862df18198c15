import shlex

import gascvx as gx
from tests.line import gascvx, unwrapped, write_case


def test_a_report_needs_the_result_alone(tmp_path):
    files = write_case(tmp_path)
    gascvx("solve", *files, "--out", tmp_path / "r.json")
    for file in files:
        file.unlink()
    assert gascvx("report", tmp_path / "r.json", "--csv", tmp_path / "tables").exit_code == 0
    assert "station" in (tmp_path / "r.html").read_text()
    assert (tmp_path / "tables/pressure.csv").read_text().startswith("period,well,mid,town")
    assert gascvx("report", tmp_path / "r.json", "--out", tmp_path / "r.json").exit_code == 2
    assert gascvx("report", tmp_path / "r.html").exit_code == 2


def test_the_copies_are_the_example_and_the_printed_command_names_them(tmp_path):
    run = gascvx("example", tmp_path / "my case")
    _, _, network, nomination, _, study = shlex.split(unwrapped(run.stdout).rpartition("run: ")[2])
    assert gx.load(network, nomination, study=study).to_dict() == gx.load("example").to_dict()


def test_the_example_overwrites_nothing(tmp_path):
    mine = tmp_path / "example.toml"
    mine.write_text("mine")
    assert gascvx("example", tmp_path).exit_code == 2
    assert list(tmp_path.iterdir()) == [mine]
    assert mine.read_text() == "mine"
