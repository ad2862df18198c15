"""Against a real scheduler and workers, started here on the loopback address."""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

from gascvx.sweep import cluster
from tests.line import started, wait_until

pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def scheduler(tmp_path_factory):
    """Its address and process, and two workers that run in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    file, apart = folder / "scheduler.json", {"cwd": folder, "stdout": subprocess.DEVNULL}
    with ExitStack() as stack:
        options = [*LOOPBACK, "--port", 0, "--scheduler-file", file]
        process = stack.enter_context(started("scheduler", *options, module="dask", **apart))
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        options = [*LOOPBACK, "--no-nanny", "--nthreads", 1, "--local-directory", folder]
        for _ in range(2):
            stack.enter_context(started("worker", address, *options, module="dask", **apart))
        yield address, process


def test_a_cluster_outlives_a_worker_and_a_sweep_outlives_the_cluster(days, scheduler):
    address, process = scheduler
    # Relative paths mean nothing where the workers run.
    command = [p.relative_to(days.folder) if isinstance(p, Path) else p for p in days.command]
    command += ["--scheduler", address]
    (days.nominations / "c.scn").write_text("broken")
    days.hold("b")
    with started(*command, cwd=days.folder) as run:
        days.kill("b", parent=True)
        days.release("b")
        printed = run.communicate()[0]
        assert run.returncode == 0, printed
    assert days.statuses() == ["optimal", "optimal", "error", "infeasible"]
    assert len(list(days.out.glob("*.json"))) == 3

    (days.nominations / "e.scn").write_bytes((days.nominations / "a.scn").read_bytes())
    days.hold("e")
    with started(*command, cwd=days.folder) as run:
        wait_until(lambda: "e" in days.started())
        process.kill()
        assert "connection to the Dask scheduler was lost" in run.communicate()[0]
        assert run.returncode == 4
    days.release("e")
    assert "3 done before" in days.sweep().stdout
    assert days.statuses()[-1] == "optimal"


def test_no_scheduler_is_bad_input(days, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        run = days.sweep("--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert run.exit_code == 2
    assert "no Dask scheduler answers" in run.stderr
    assert not days.out.exists()


def test_only_a_cluster_needs_dask(days, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cluster.InputError, match="needs Dask"), cluster.connected(""):
        pass
    assert days.sweep().exit_code == 0


@pytest.mark.skipif(not cluster.CAN_FORK, reason="with no fork, Dask sees the case's memory itself")
def test_a_case_that_passes_the_workers_memory_limit_is_stopped():
    import psutil

    def job(megabytes, seconds):
        def run():
            held = b"x" * (megabytes << 20)
            time.sleep(seconds)
            return str(len(held) >> 20)

        return SimpleNamespace(run=run, setup=SimpleNamespace(options={"time_limit": 30}))

    own = psutil.Process()
    others = sum(map(cluster._memory, own.children()))
    limit = own.memory_info().rss + others + (100 << 20)
    assert cluster.run_within(job(1, 0.7), limit) == "1"
    assert "--memory-limit" in str(cluster.run_within(job(200, 30), limit))
