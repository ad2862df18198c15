import csv
import json
import shutil
import signal
import zipfile
from pathlib import Path

import pytest

import gascvx as gx
from gascvx.sweep import local
from tests.line import gascvx, started, wait_until, write_network, write_nomination

VERDICTS = ["optimal", "optimal", "optimal", "infeasible"]


def test_each_case_gets_a_row_and_the_result_of_a_single_solve(days):
    run = days.sweep()
    assert (run.exit_code, days.statuses()) == (0, VERDICTS)
    assert "left" in run.stderr
    row = days.rows()[1]
    alone = gx.solve(gx.load(days.network, days.nominations / "b.scn"))
    assert (row["nomination"], float(row["upper_bound"])) == (
        "b.scn",
        pytest.approx(alone.upper_bound),
    )
    saved = gx.load_result(days.out / row["result"])
    assert (saved.case.checksums, saved.options["cores"]) == (alone.case.checksums, 1)
    assert (
        gascvx(
            "check", days.network, days.nominations, "--result", days.out / row["result"]
        ).exit_code
        == 0
    )
    assert "b.scn" in (days.out / "overview.html").read_text()


def test_only_what_is_new_changed_or_damaged_is_solved_again(days):
    days.sweep()
    before = days.rows()
    assert (days.sweep("--cores", 1).exit_code, days.started(), days.rows()) == (0, "abcd", before)

    write_nomination(days.nominations / "d.scn", 190)
    write_nomination(days.nominations / "e.scn", 50)
    (days.out / before[0]["result"]).write_text('{"format": 1')
    (days.nominations / "c.scn").unlink()
    assert "Solving 2 again" in days.sweep().stdout
    assert (days.started(), days.statuses()) == ("aabcdde", ["optimal"] * 4)
    assert days.rows()[1] == before[1]


def test_other_settings_are_refused_until_overwrite(days):
    days.sweep()
    before = days.rows()
    for options, named in (
        (["--gap", 0.1], "--gap (0.0001, now 0.1)"),
        (["--periods", 2], "--periods"),
        (["--study", "paper"], "the study"),
    ):
        run = days.sweep(*options)
        assert (run.exit_code, days.rows()) == (2, before)
        assert named in run.stderr
    write_network(days.network, station="renamed")
    assert "the network" in days.sweep().stderr
    assert (days.sweep("--overwrite").exit_code, days.started()) == (0, "aabbccdd")


def test_stresses_and_objectives_multiply(days):
    day = days.nominations / "a.scn"
    grid = [
        "--stress",
        1,
        "--stress",
        2,
        "--objective",
        "g3",
        "--objective",
        "fuel",
        "--objective",
        "cost",
    ]
    assert gascvx("sweep", day, days.network, "--out", days.out, *grid).exit_code == 0
    costs = {(row["stress"], row["objective"]): float(row["upper_bound"]) for row in days.rows()}
    assert len(days.rows()) == len(list(days.out.glob("*.json"))) == 4
    assert costs["1.0", "cost"] == pytest.approx(0, abs=1e-6)
    assert costs["2.0", "cost"] - costs["2.0", "fuel"] == pytest.approx(5618, rel=1e-4)


def test_a_bad_nomination_costs_its_row_and_its_outdated_result(days):
    days.sweep()
    (days.nominations / "b.scn").write_text("<boundaryValue><scen")
    assert days.sweep().exit_code == 0
    assert days.statuses() == ["optimal", "error", "optimal", "infeasible"]
    assert "b.scn" in days.rows()[1]["reason"]
    assert not list(days.out.glob("b_*"))


def test_a_sweep_of_nothing_but_bad_input_exits_2_and_can_be_put_right(days):
    shutil.rmtree(days.nominations)
    days.nominations.mkdir()
    write_nomination(days.nominations / "a.scn", 50, delivered=100)
    assert days.sweep().exit_code == 2
    assert (days.sweep("--balance").exit_code, days.statuses()) == (0, ["optimal"])


@pytest.mark.parametrize(
    "options", [["--stress", -1], ["--objective", "g4"], ["--method", "R9"], ["--workers", 0]]
)
def test_bad_options_make_no_folder(days, options):
    assert days.sweep(*options).exit_code == 2
    assert not days.out.exists()


def test_names_in_a_zip_stay_in_the_folder_distinct_and_text(days):
    archive, names = days.folder / "days.zip", ["../up.scn", "=1+1.scn", "x/Day.scn", "y/day.scn"]
    with zipfile.ZipFile(archive, "w") as packed:
        for name in names:
            packed.writestr(name, (days.nominations / "a.scn").read_bytes())
    assert gascvx("sweep", days.network, archive, "--out", days.out).exit_code == 0
    assert len({path.name.lower() for path in days.out.glob("*.json")}) == 4
    assert days.rows()[1]["nomination"] == "'=1+1.scn"


def test_a_folder_of_other_files_or_of_a_newer_format_is_refused(days):
    days.out.mkdir()
    (days.out / "summary.csv").write_text("mine")
    assert days.sweep().exit_code == 2
    (days.out / "sweep.manifest").write_text(json.dumps({"format": 2}))
    assert "newer gascvx" in days.sweep().stderr
    assert (days.out / "summary.csv").read_text() == "mine"


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 4)])
def test_a_stopped_sweep_goes_on_where_it_was(days, stop, status):
    days.hold("c")
    with started(*days.command, "--cores", 1) as run:
        wait_until(lambda: "c" in days.started())
        assert "another sweep" in days.sweep().stderr
        run.send_signal(stop)
        assert run.wait() == status
    days.release("c")
    assert days.sweep().exit_code == 0
    assert (days.started(), days.statuses()) == ("abccd", VERDICTS)


def test_a_dead_worker_costs_one_row_and_is_tried_again(days):
    days.hold("b")
    with started(*days.command, "--cores", 2) as run:
        days.kill("b")
        assert run.wait() == 0
    assert days.statuses() == ["optimal", "error", "optimal", "infeasible"]
    assert "died" in days.rows()[1]["reason"]
    days.release("b")
    days.sweep()
    assert (days.started(), days.statuses()) == ("abbcd", VERDICTS)


def test_a_hung_worker_is_stopped(days, monkeypatch):
    monkeypatch.setattr(local, "PATIENCE", 0.0)
    for day in "abcd":
        days.hold(day)
    assert days.sweep("--time-limit", 0).exit_code == 4
    assert all("hung" in row["reason"] for row in days.rows())


def test_a_shortage_shows_in_the_table_and_again_after_resuming(days):
    (study := days.folder / "short.toml").write_text("hours = 2\nshortage_price = 9000")
    for _ in range(2):
        assert "Exits go short in 1 of 4 cases" in days.sweep("--study", study).stdout
        *served, short = days.rows()
        assert [float(row["shortage"]) for row in served] == [0, 0, 0]
        rate = gx.load_result(days.out / short["result"]).schedule.shortage["town"][0]
        assert float(short["shortage"]) == pytest.approx(2 * rate) and rate > 100
        assert "town goes short" in short["reason"]
    assert days.started() == "abcd"


@pytest.mark.parametrize(
    ("folder", "arguments"),
    [
        ("own", ["line.net", "days", "--study", "study.toml"]),
        ("default", ["line.net", "days/mild.scn"]),
        ("paper", ["line.net", "days/mild.scn", "--study", "paper", "--periods", 2]),
        ("example", ["example", "--periods", 1]),
    ],
)
def test_a_folder_of_the_last_release_resumes_whole(tmp_path, monkeypatch, folder, arguments):
    shutil.copytree(Path(__file__).parent / "format_1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    results = {path: path.read_bytes() for path in Path(folder).glob("*.json")}
    summary = Path(folder, "summary.csv")
    before = list(csv.reader(summary.read_text().splitlines()))
    run = gascvx("sweep", *arguments, "--out", folder)
    assert f"{len(results)} done before, 0 to solve" in run.stdout, run.output
    assert {path: path.read_bytes() for path in results} == results
    assert [row[: len(before[0])] for row in csv.reader(summary.read_text().splitlines())] == before
    assert gascvx("sweep", *arguments, "--out", folder, "--gap", "1%").exit_code == 2
