"""Run a gascvx command, and watch its time and memory. It needs Linux."""

import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Measured:
    exit_status: int
    seconds: float
    megabytes: list[float]  # over time


def measure(arguments: list[str], sample_seconds: float) -> Measured:
    started, samples = time.monotonic(), []
    command = [sys.executable, "-m", "gascvx", *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.returncode is None:
            samples.append(_megabytes(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(sample_seconds)
    return Measured(process.returncode, time.monotonic() - started, samples)


def _megabytes(pid: int) -> float:
    """The proportional set size of a process and its descendants: shared pages count once."""
    total = 0
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total / 1e6
