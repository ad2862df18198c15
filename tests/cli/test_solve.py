import os
import pty
import signal
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

import gascvx as gx
from gascvx.api import solve as algorithms
from gascvx.cli import solve as command
from gascvx.errors import BoundError
from gascvx.results.conflict import Conflict, Limit
from gascvx.results.words import visible_parts
from tests.line import gascvx, started, strict_json, unwrapped, write_case, write_nomination


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_case(tmp_path)


def test_a_solve_prints_the_verdict_and_writes_every_output(files, tmp_path):
    run = gascvx(
        "solve", *files, "--periods", 2, "--out", "new/r.json", "--report", "r.html", "--csv", "new"
    )
    saved = strict_json(tmp_path / "new/r.json")
    assert (run.exit_code, saved["status"]) == (0, "optimal")
    assert run.stdout.startswith("optimal")
    assert "compressor station  on throughout" in run.stdout
    assert f"{saved['upper_bound']:.7g}" in run.stdout
    assert "\x1b" not in run.output
    assert saved["options"]["time_limit"] == 300
    assert "station" in (tmp_path / "r.html").read_text()
    assert (tmp_path / "new/mode.csv").read_text() == "period,station\n1,forward\n2,forward\n"


def test_bound_gives_no_schedule_and_stays_below_the_optimum(files, tmp_path):
    run = gascvx("bound", *files, "--continuous", "--objective", "g3", "--out", "r.json")
    saved = strict_json(tmp_path / "r.json")
    assert (run.exit_code, saved["status"], saved["schedule"]) == (0, "bound", None)
    assert (saved["options"]["method"], saved["options"]["continuous"]) == ("R1", True)
    optimum = gx.solve(gx.load(*files), objective="fuel").upper_bound
    assert saved["lower_bound"] <= optimum * (1 + 1e-4)


def test_an_infeasible_case_exits_3_and_names_the_conflict(files, tmp_path):
    run = gascvx("solve", *files, "--stress", 3, "--out", "r.json")
    conflict = strict_json(tmp_path / "r.json")["conflict"]
    assert run.exit_code == 3
    printed = unwrapped(run.stdout)
    assert conflict["reason"] in printed
    assert "--explain" in printed and printed.count("shortage_price") == 1


def test_a_conflict_is_told_in_the_users_terms(files, monkeypatch):
    result = gx.solve(gx.load(*files, stress=3, periods=8))
    result.options["explain"] = True
    low, high = Limit("town", "pressure_min", 42, 7, 1.5), Limit("main", "flow_max", 9, None, None)
    result.conflict = Conflict("Too much.", (low, high), (low,), 1.25, 1.5)
    monkeypatch.setattr(algorithms, "solve", lambda *args, **options: result)
    printed = unwrapped(gascvx("solve", *files, "--explain").stdout)
    assert "42 bar in period 7; alone, relax it by at least 1.5 bar" in printed
    assert "town lower pressure bound 42 bar in period 7; relax it by 1.5 bar" in printed
    assert "main upper flow limit 9 (1000 m³/h) The smallest" in printed
    assert "stress 1.25 is served" in printed
    assert "stress 1.5 is proven infeasible" in printed
    assert "Add --explain" not in printed


def test_no_time_gives_exit_4_and_a_result(files, tmp_path):
    run = gascvx("solve", *files, "--time-limit", 0, "--out", "r.json")
    assert (run.exit_code, strict_json(tmp_path / "r.json")["status"]) == (4, "unknown")


def test_the_time_before_the_solve_counts_against_the_limit(files, monkeypatch):
    ticks, limits, real = iter([100.0]), [], algorithms.solve
    monkeypatch.setattr(command, "time", SimpleNamespace(monotonic=lambda: next(ticks, 107.0)))

    def spy(model, **options):
        limits.append(options["time_limit"])
        return real(model, **options)

    monkeypatch.setattr(algorithms, "solve", spy)
    gascvx("solve", *files, "--time-limit", 60)
    assert limits == [53.0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--objective", "price"], "price"),
        (["--method", "R4"], "R4"),
        (["--compressor", "cone"], "cone"),
        (["--tighten", "hard"], "hard"),
        (["--method", "R1", "--solver", "abacus"], "abacus"),
        (["--time-limit", "-1"], "time_limit"),
        (["--time-limit", "nan"], "time_limit"),
        (["--gap", "2"], "gap"),
        (["--cores", "0"], "cores"),
        (["--stress", "nan"], "stress"),
        (["--periods", "0"], "periods"),
        (["--periods", "many"], "--periods"),
        (["--study", "papre"], "paper"),
        (["--scenario", "night"], "night"),
        (["--plugin", "absent.py"], "absent.py"),
        (["--plugin", "absent.module"], "absent"),
        (["--report", "no/page.html"], "no folder"),
        (["--report", "."], "is a folder"),
        (["--report", "line.net"], "is an input"),
        (["--report", "r.json"], "two outputs"),
        (["--csv", "day.scn/tables"], "not a folder"),
        (["--out", "r.html"], "use --report"),
        (["--out", "r.CSV"], "use --csv"),
        (["--out", "r.xlsx"], "Name it r.json"),
        (["--report", "page.json"], "use --out"),
        (["--report", "page.pdf"], "Name it page.html."),
        (["--csv", "tables.csv"], "takes a folder"),
    ],
)
def test_bad_input_exits_2_and_changes_no_file(files, tmp_path, options, cause):
    (tmp_path / "r.json").write_text("earlier")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    run = gascvx("solve", *files, "--out", "r.json", *options)
    assert run.exit_code == 2
    assert cause in " ".join(run.stderr.split())
    assert "Traceback" not in run.output
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_profile_that_only_the_study_names_is_not_overwritten(files, tmp_path):
    (tmp_path / "study.toml").write_text('periods = 2\nprofile = "flow.csv"')
    (tmp_path / "flow.csv").write_text("1\n0.9\n")
    run = gascvx("solve", *files, "--study", "study.toml", "--csv", ".")
    assert run.exit_code == 2
    assert (tmp_path / "flow.csv").read_text() == "1\n0.9\n"


def test_balance_is_asked_for(files):
    write_nomination(files[1], 150, delivered=200)
    assert gascvx("solve", *files).exit_code == 2
    assert gascvx("solve", *files, "--balance").exit_code == 0


def test_a_wrong_bound_exits_4_and_claims_nothing(files, tmp_path, monkeypatch):
    def wrong(*args, **options):
        raise BoundError("the bound 9 is above the cost 1")

    monkeypatch.setattr(algorithms, "solve", wrong)
    run = gascvx("solve", *files, "--out", "r.json")
    saved = gx.load_result(tmp_path / "r.json")
    assert (run.exit_code, saved.status, saved.lower_bound) == (4, "unknown", None)
    assert "the bound 9" in run.stderr
    assert "Traceback" not in run.output


@pytest.mark.parametrize("place", ["", "def extend(model):\n    "], ids=["loading", "building"])
def test_ctrl_c_before_the_search_leaves_the_outputs_alone(files, tmp_path, place):
    (tmp_path / "press.py").write_text(f"import signal\n{place}signal.raise_signal(signal.SIGINT)")
    (tmp_path / "r.json").write_text("earlier")
    run = gascvx("solve", *files, "--plugin", "press.py", "--out", "r.json", "--csv", "tables")
    assert (run.exit_code, (tmp_path / "r.json").read_text()) == (4, "earlier")
    assert "Interrupted" in run.stderr and not (tmp_path / "tables").exists()


@pytest.mark.parametrize(("bound", "is_written"), [(None, False), (0.0, False), (5.0, True)])
def test_ctrl_c_with_no_schedule_replaces_nothing(files, tmp_path, monkeypatch, bound, is_written):
    result = gx.solve(gx.load(*files), time_limit=0)
    result.stop_reason, result.lower_bound = "interrupted", bound
    monkeypatch.setattr(algorithms, "solve", lambda *args, **options: result)
    (tmp_path / "old.json").write_text("earlier")
    assert gascvx("solve", *files, "--out", "old.json").exit_code == 4
    assert (tmp_path / "old.json").read_text() == "earlier"
    assert gascvx("solve", *files, "--out", "new.json").exit_code == 4
    assert (tmp_path / "new.json").exists() == is_written


def test_ctrl_c_saves_the_schedule_found_so_far(files, tmp_path, monkeypatch):
    real, pressed = algorithms.solve, []

    def press(progress):
        if progress.upper_bound is not None and not pressed:
            pressed.append(progress.upper_bound)
            signal.raise_signal(signal.SIGINT)

    def solve(model, **options):
        return real(model, **options | {"progress": press})

    monkeypatch.setattr(algorithms, "solve", solve)
    run = gascvx("solve", *files, "--out", "r.json")
    saved = strict_json(tmp_path / "r.json")
    assert (run.exit_code, saved["stop_reason"]) == (0, "interrupted")
    assert saved["upper_bound"] == pressed[0]
    assert gascvx("check", *files, "--result", "r.json").exit_code == 0


def test_a_plugins_wrong_form_is_named_and_proves_nothing(files, tmp_path, monkeypatch):
    monkeypatch.setattr(gx.sets.Weymouth, "_registered", {})
    (tmp_path / "mine.py").write_text(
        "from gascvx import sets\n"
        "def narrow(pipe, flow, *ends, integer):\n"
        "    return [*pipe.relax(flow, *ends, integer=integer), flow <= 10]\n"
        "sets.register(sets.Weymouth, 'narrow', narrow)\n"
    )
    run = gascvx("solve", *files, "--plugin", "mine.py", "--method", "narrow")
    assert run.exit_code == 4 and "narrow" in run.stderr and "mine.py" in run.stdout
    assert "no schedule exists" not in unwrapped(run.output)


def test_a_plugin_extends_the_model(files, tmp_path):
    (tmp_path / "cap.py").write_text("def extend(model):\n    model.add(model.fuel <= 0.001)")
    run = gascvx("solve", *files, "--plugin", "cap.py")
    assert run.exit_code == 3
    assert "cap.py changed the model" in run.stdout


def test_a_terminal_shows_progress_and_ids_stay_text(tmp_path):
    files = write_case(tmp_path, station="[/bold]:smile:&#x9b;2J")
    reader, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    shown = b""
    with started("solve", *files, stdout=terminal, stderr=terminal, env=environment) as run:
        os.close(terminal)
        with suppress(OSError):  # how Linux says that the other end closed
            while chunk := os.read(reader, 4096):
                shown += chunk
        assert run.wait() == 0
    os.close(reader)
    assert b" s  cost " in shown
    assert rb"compressor [/bold]:smile:\x9b2J  on" in shown


def test_the_version():
    assert gascvx("--version").stdout == f"gascvx {gx.__version__}\n"


def test_a_conflict_that_no_smaller_load_ends_names_no_largest_stress(files, monkeypatch):
    result = gx.solve(gx.load(*files, stress=3, periods=1))
    result.conflict = Conflict("A pipe is out.", stress_refuted=0.002)
    monkeypatch.setattr(algorithms, "solve", lambda *args, **options: result)
    printed = unwrapped(gascvx("solve", *files, "--report", "r.html").stdout)
    for text in (printed, Path("r.html").read_text(encoding="utf-8")):
        assert "No smaller load was found that can be served. The lowest stress" in text
    assert "The largest stress" not in printed


def test_noise_is_not_shown_as_a_part_of_the_cost():
    parts = {"fuel": 0.01, "withdrawal": 8e-6, "supply": -1e5, "startup": 0.0}
    assert list(visible_parts(parts)) == ["fuel", "supply"]
    assert list(visible_parts({"fuel": 8e-6, "startup": 1e-9})) == ["fuel"]
