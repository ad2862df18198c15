"""What the solvers and the operating system do that is easy to assume otherwise."""

import os
import select
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import highspy
import numpy as np
import pytest

from gascvx.modeling.highs_model import highs_model, run
from gascvx.solvers import highs, isolation
from gascvx.solvers.progress import Progress
from tests.modeling.test_safeguard import program


def knapsack():
    return program([[3, 4, 5]], (-np.inf, 8), (0, 1), [-4, -5, -7], [0, 1, 2])


def test_highs_runs_after_the_caller_has_used_other_threads():
    def solve_second():
        theirs = highs_model(knapsack())
        theirs.setOptionValue("threads", 2)
        theirs.run()
        return run(highs_model(knapsack()))

    with ThreadPoolExecutor(1) as fresh:  # HiGHS keeps its count by thread
        assert fresh.submit(solve_second).result() == highspy.HighsModelStatus.kOptimal


def test_a_start_is_not_called_optimal_on_the_word_of_presolve_alone(monkeypatch):
    searches, search = [], highs.Highs._search

    def watched(self, progress, gap, on_point, presolve):
        searches.append(presolve)
        return search(self, progress, gap, on_point, presolve)

    monkeypatch.setattr(highs.Highs, "_search", watched)
    linear = program([[1, 1]], (1, np.inf), (0, 1), [1, 2], [0, 1])
    conic = SimpleNamespace(linear=linear)
    progress = Progress(conic, 10, 0.0)
    progress.offer(np.ones(2))
    highs.Highs(linear).branch(progress, 0.0, progress.offer)
    assert searches == ["choose", "off"]
    assert progress.bound == pytest.approx(1)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
@pytest.mark.parametrize(
    ("platform", "setting", "forks"),
    [("linux", None, True), ("linux", "0", False), ("darwin", None, False), ("darwin", "1", True)],
)
def test_forking_is_off_on_macos_and_can_be_chosen(monkeypatch, platform, setting, forks):
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.delenv("GASCVX_FORK", raising=False)
    if setting:
        monkeypatch.setenv("GASCVX_FORK", setting)
    assert isolation._can_fork() == forks


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_a_child_ends_with_its_parent_where_no_signal_says_so(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    watched, held = os.pipe()

    def parent(send):
        send(isolation.Child(lambda _: signal.pause()).pid)
        signal.pause()

    child = isolation.Child(parent)
    os.close(held)
    orphan = child.receive()
    child.stop()
    has_ended = select.select([watched], [], [], 20)[0]  # the last copy of `held` is closed
    os.close(watched)
    if not has_ended:
        os.kill(orphan, signal.SIGKILL)
    assert has_ended
