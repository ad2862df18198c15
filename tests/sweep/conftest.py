import csv
import os
import signal

import pytest

from tests.line import gascvx, wait_until, write_network, write_nomination

# It logs each case that starts, and holds the case while a file of that name is in `held`.
WATCHER = """
import os, pathlib, time

def extend(model):
    folder, day = pathlib.Path({folder!r}), model.case.nomination.name
    with (folder / "log").open("a") as log:
        log.write(f"{{day}} {{os.getpid()}} {{os.getppid()}}\\n")
    while (folder / "held" / day).exists():
        time.sleep(0.02)
"""


class Days:
    """Four nominations of the line network, and a view of a sweep over them."""

    def __init__(self, folder):
        self.folder, self.nominations, self.out = folder, folder / "days", folder / "out"
        self.nominations.mkdir()
        (folder / "held").mkdir()
        (folder / "log").touch()
        (folder / "watcher.py").write_text(WATCHER.format(folder=str(folder)))
        self.network = write_network(folder / "line.net")
        for day, load in {"a": 100, "b": 200, "c": 210, "d": 600}.items():
            write_nomination(self.nominations / f"{day}.scn", load)
        self.command = ["sweep", self.network, self.nominations, "--out", self.out]
        self.command += ["--plugin", folder / "watcher.py"]

    def sweep(self, *options):
        return gascvx(*self.command, *options)

    def rows(self):
        with (self.out / "summary.csv").open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def statuses(self):
        return [row["status"] for row in self.rows()]

    def starts(self):
        return [line.split() for line in (self.folder / "log").read_text().splitlines()]

    def started(self):
        return "".join(sorted(day for day, *_ in self.starts()))

    def hold(self, day):
        (self.folder / "held" / day).touch()

    def release(self, day):
        (self.folder / "held" / day).unlink()

    def kill(self, day, *, parent=False):
        """Once this case has started, kill its process or the one that forked it."""
        wait_until(lambda: day in self.started())
        [(own, forker)] = [pids for name, *pids in self.starts() if name == day]
        os.kill(int(forker if parent else own), signal.SIGKILL)


@pytest.fixture
def days(tmp_path):
    return Days(tmp_path)
