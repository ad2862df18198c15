"""A sweep's folder. The result files are its only record of what is done.

Each appears whole or not at all, and carries the fingerprint of its inputs, so there is no moment
at which a kill can lose a case or count one twice.
"""

import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gascvx.errors import InputError
from gascvx.io.atomic import DRAFT_SUFFIX, write_atomically
from gascvx.io.result_file import read_result, read_result_file
from gascvx.io.tables.csv_output import write_csv
from gascvx.results.service import shortage_sentence, shortfalls
from gascvx.sweep.jobs import Failure, Job

FORMAT = 1
MANIFEST, LOCK, SUMMARY, OVERVIEW = "sweep.manifest", ".lock", "summary.csv", "overview.html"
COLUMNS = (
    *("nomination", "stress", "objective", "status", "lower_bound", "upper_bound"),
    *("gap", "seconds", "result", "reason", "shortage"),
)

Row = dict[str, Any]


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path

    @contextmanager
    def claimed(self, jobs: Sequence[Job], *, overwrite: bool) -> Iterator[None]:
        """Hold the folder for these jobs, unless it has someone else's results."""
        settings = jobs[0].setup.settings
        self.path.mkdir(parents=True, exist_ok=True)
        with (self.path / LOCK).open("a") as lock:
            self._lock(lock.fileno())
            if not overwrite:
                self._refuse_other_work(jobs, settings)
            for draft in self.path.glob(f".gascvx-*{DRAFT_SUFFIX}"):
                draft.unlink()
            manifest = {"format": FORMAT, "settings": settings}
            write_atomically(self.path / MANIFEST, json.dumps(manifest, indent=2) + "\n")
            yield

    def has_file(self, job: Job) -> bool:
        return (self.path / job.file).exists()

    def finished_row(self, job: Job) -> Row | None:
        """The job's row, if its result file is whole and came from the same inputs."""
        try:
            return self._read_row(job)
        except InputError:
            return None

    def _read_row(self, job: Job) -> Row | None:
        file = read_result_file(self.path / job.file)
        if file.options.get("fingerprint") != job.fingerprint:
            return None
        settled = file.status == "optimal"
        reason = file.conflict.reason if file.conflict else None if settled else file.stop_reason
        verdict = file.model_dump(include={"status", "lower_bound", "upper_bound", "gap"})
        row = _row(job, **verdict, seconds=file.seconds["total"], result=job.file, reason=reason)
        if file.schedule is not None:
            row["shortage"] = 0.0
        return row | self._shortage(job) if file.schedule and file.schedule.get("shortage") else row

    def _shortage(self, job: Job) -> Row:
        """Only a result that can go short is worth the time that building its case takes."""
        result = read_result(self.path / job.file)
        instance, schedule = result.case.instance, result.schedule
        if schedule is None or not (short := shortfalls(instance, schedule)):
            return {}
        volume = sum(one.volume for one in short)
        return {"shortage": volume, "reason": shortage_sentence(instance, schedule)}

    def record(self, job: Job, ending: str | Failure) -> Row:
        if isinstance(ending, Failure):
            # What is there came from other inputs, and must not pass for this case's result.
            (self.path / job.file).unlink(missing_ok=True)
            return _row(job, status="error", reason=ending.reason)
        write_atomically(self.path / job.file, ending)
        return self.finished_row(job) or _row(job, status="error", reason="unreadable result")

    def write_summary(self, rows: Sequence[Row]) -> None:
        write_csv(self.path / SUMMARY, COLUMNS, ([row[key] for key in COLUMNS] for row in rows))

    def _lock(self, descriptor: int) -> None:
        """The system frees this lock when its process dies, and forks do not inherit it."""
        if sys.platform != "win32":
            try:
                os.lockf(descriptor, os.F_TLOCK, 0)
            except (BlockingIOError, PermissionError):
                raise InputError(
                    f"{self.path}: another sweep is writing to it. Wait for it to end."
                ) from None

    def _refuse_other_work(self, jobs: Sequence[Job], settings: dict[str, Any]) -> None:
        advice = "Choose another folder, or pass --overwrite."
        if not (self.path / MANIFEST).exists():
            for name in (SUMMARY, OVERVIEW, *(job.file for job in jobs)):
                if (self.path / name).exists():
                    raise InputError(f"{self.path / name}: no sweep wrote this file. {advice}")
            return
        before = self._stored_settings()
        changed = [key for key in before | settings if before.get(key) != settings.get(key)]
        if changed and any(self.path.glob("*.json")):
            changes = ", ".join(_change(key, before.get(key), settings.get(key)) for key in changed)
            raise InputError(f"{self.path}: changed since it was written: {changes}. {advice}")

    def _stored_settings(self) -> dict[str, Any]:
        path = self.path / MANIFEST
        try:
            manifest = json.loads(path.read_bytes())
            if manifest["format"] <= FORMAT:
                return dict(manifest["settings"])
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(f"{path}: it is damaged. Pass --overwrite to replace it.") from None
        raise InputError(f"{path}: written in format {manifest['format']} by a newer gascvx")


def _change(key: str, before: Any, now: Any) -> str:
    if key == "after":
        return "the result of --after"
    if key in ("network", "study", "plugins", "stations", "decisions"):
        return f"the {key}"
    return f"--{key.replace('_', '-')} ({before}, now {now})"


def _row(job: Job, **known: Any) -> Row:
    case = {"nomination": job.nomination, "stress": job.stress, "objective": job.objective}
    return dict.fromkeys(COLUMNS) | case | known
