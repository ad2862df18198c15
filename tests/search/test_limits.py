"""The clock, Ctrl-C, solvers that crash or hang, and the history of both bounds."""

import os
import signal
import time
from itertools import pairwise

import casadi
import highspy
import pyscipopt
import pytest

import gascvx as gx
from gascvx.results.verifier import verify
from tests.line import strict_json
from tests.problem.small_cases import STARTUP, delivering, fuel_cost, line, line_ratio

OPTIMUM = STARTUP + fuel_cost(line_ratio(200), 300) + fuel_cost(line_ratio(240), 360)


@pytest.fixture
def case():
    """Parallel pipes, whose shares of the flow no relaxation knows from the start."""
    network = line()
    network.add_pipe("thin", "mid", "town", resistance=0.04)
    return delivering(network, 300, periods=2, profile=[1, 1.2])


def raising(*arguments, **options):
    raise RuntimeError("the solver broke")


def dying(*arguments, **options):
    os.kill(os.getpid(), signal.SIGKILL)


def hanging(*arguments, **options):
    time.sleep(3600)


@pytest.fixture
def sabotage(monkeypatch, tmp_path):
    """Replaces a solver's entry. Returns a file that appears once that has been called."""
    tester, called = os.getpid(), tmp_path / "called"

    def replace(solver, fault):
        def entry(*arguments, **options):
            assert os.getpid() != tester, "a solver ran outside a stage's own process"
            called.touch()
            fault()

        if solver == "scip":
            entries = dict.fromkeys(["optimize", "optimizeNogil"], entry)
            monkeypatch.setattr(pyscipopt, "Model", type("Model", (pyscipopt.Model,), entries))
        elif solver == "highs":
            monkeypatch.setattr(highspy.Highs, "run", entry)
        else:
            monkeypatch.setattr(casadi, "nlpsol", entry)
        return called

    return replace


def assert_sound(result):
    assert result.status != "infeasible"
    assert result.lower_bound is None or result.lower_bound <= OPTIMUM * (1 + 1e-6)
    assert result.schedule is None or verify(result.case.instance, result.schedule) == []


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
def test_no_time_gives_no_verdict_and_a_strict_file(case, method, tmp_path):
    result = gx.solve(case, method=method, time_limit=0)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
    result.save(tmp_path / "result.json")
    saved = strict_json(tmp_path / "result.json")
    assert [saved[key] for key in ("schedule", "upper_bound", "gap")] == [None] * 3


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
def test_the_limit_ends_solvers_that_hang_before_any_schedule(case, sabotage, method):
    for solver in ("scip", "highs", "ipopt"):
        sabotage(solver, hanging)
    result = gx.solve(case, method=method, time_limit=1)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
    assert (result.schedule, result.upper_bound, result.gap) == (None, None, None)
    assert_sound(result)


@pytest.mark.parametrize("fault", [raising, dying])
def test_auto_proves_the_optimum_without_highs(case, sabotage, fault):
    called = sabotage("highs", fault)
    result = gx.solve(case, time_limit=30)
    assert called.exists()
    assert (result.status, result.upper_bound) == ("optimal", pytest.approx(OPTIMUM, rel=1e-4))
    assert any("failed" in note for note in result.notes)


@pytest.mark.parametrize("fault", [raising, dying])
def test_auto_keeps_a_schedule_and_a_bound_without_scip(case, sabotage, fault):
    sabotage("scip", fault)
    result = gx.solve(case, gap=0, time_limit=30)
    assert result.upper_bound == pytest.approx(OPTIMUM, rel=1e-4)
    assert result.lower_bound >= STARTUP
    assert_sound(result)


@pytest.mark.parametrize("fault", [raising, dying])
def test_auto_keeps_its_bound_without_ipopt(case, sabotage, fault):
    called = sabotage("ipopt", fault)
    result = gx.solve(case, time_limit=30)
    assert called.exists()
    assert result.lower_bound >= STARTUP
    assert_sound(result)


def test_a_stage_that_hangs_leaves_time_for_the_next(case, sabotage):
    called = sabotage("highs", hanging)
    result = gx.solve(case, time_limit=8)
    assert called.exists()
    assert result.upper_bound == pytest.approx(OPTIMUM, rel=1e-4)
    assert_sound(result)


@pytest.mark.parametrize("fault", [raising, dying])
def test_the_only_solver_failing_is_no_verdict(case, sabotage, fault):
    sabotage("scip", fault)
    result = gx.solve(case, method="global")
    assert (result.status, result.stop_reason) == ("unknown", "solver_failed")
    assert any(("broke" if fault is raising else "died") in note for note in result.notes)


def interrupting(when):
    seen = []

    def press(progress):
        if not seen and when(progress):
            seen.append(progress)
            signal.raise_signal(signal.SIGINT)

    return press, seen


@pytest.mark.parametrize("method", ["auto", "global"])
def test_ctrl_c_returns_the_best_so_far_and_it_can_be_saved(case, method, tmp_path):
    press, seen = interrupting(lambda now: None not in (now.lower_bound, now.upper_bound))
    gx.solve(case, method=method, gap=0, progress=press).save(tmp_path / "result.json")
    saved = gx.load_result(tmp_path / "result.json")
    assert saved.stop_reason == "interrupted"
    assert (saved.lower_bound, saved.upper_bound) == (seen[0].lower_bound, seen[0].upper_bound)
    assert verify(case.instance, saved.schedule) == []


def test_ctrl_c_ends_a_solver_that_does_not_listen(case, sabotage, tmp_path):
    def record_and_hang():
        (tmp_path / "draft").write_text(str(os.getpid()))
        (tmp_path / "draft").rename(tmp_path / "pid")
        hanging()

    sabotage("scip", record_and_hang)
    press, _ = interrupting(lambda now: (tmp_path / "pid").exists())
    result = gx.solve(case, method="global", progress=press)
    assert (result.status, result.stop_reason) == ("unknown", "interrupted")
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
def test_the_history_closes_in_on_the_result(case, method, tmp_path):
    result = gx.solve(case, method=method)
    history = result.history
    assert len(history) >= 2
    for before, after in pairwise(history):
        assert before.seconds <= after.seconds <= result.seconds["total"]
        assert before.lower_bound is None or before.lower_bound <= after.lower_bound + 1e-6
        assert before.upper_bound is None or before.upper_bound >= after.upper_bound
    assert history[-1].lower_bound == result.lower_bound
    assert history[-1].upper_bound == result.upper_bound
    assert {step.stage for step in history} <= set(result.stages)
    assert 0 < result.seconds["polish"] < result.seconds["total"]
    result.save(tmp_path / "result.json")
    assert gx.load_result(tmp_path / "result.json").history == history
