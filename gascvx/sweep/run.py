"""A sweep: find what is left to do, record each ending, and keep the summary current."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from gascvx.errors import InputError
from gascvx.io.folders import check_folder
from gascvx.search.options import Options
from gascvx.sweep.cluster import connected, run_on_cluster
from gascvx.sweep.folder import OVERVIEW, Folder, Row
from gascvx.sweep.jobs import Endings, Failure, Job
from gascvx.sweep.local import run_locally

SUMMARY_EVERY = 5.0  # seconds


class Sweep:
    """The jobs of a claimed folder. One that failed left no result, so it is pending again."""

    def __init__(self, folder: Folder, jobs: Sequence[Job]) -> None:
        self.folder = folder
        self._rows = {job.file: folder.finished_row(job) for job in jobs}
        self.pending = [job for job in jobs if self._rows[job.file] is None]
        self.outdated = [job for job in self.pending if folder.has_file(job)]
        self.failures: list[Failure] = []

    @property
    def rows(self) -> list[Row]:
        """Of the cases that have ended, in the order of the jobs."""
        return [row for row in self._rows.values() if row]

    def record(self, endings: Endings, on_step: Callable[[Row | None], None]) -> None:
        """However the endings stop, the summary and the overview show all that came."""
        from gascvx.report.overview import write_overview

        due = 0.0
        try:
            for ending in endings:
                on_step(self._record(*ending) if ending else None)
                if time.monotonic() >= due:
                    self.folder.write_summary(self.rows)
                    due = time.monotonic() + SUMMARY_EVERY
        finally:
            endings.close()
            self.folder.write_summary(self.rows)
            write_overview(self.rows, self.folder.path / OVERVIEW)

    def refuse_if_all_is_bad_input(self) -> None:
        bad = [failure for failure in self.failures if failure.is_bad_input]
        if bad and len(bad) == len(self._rows):
            raise InputError(f"every case is bad input, such as {bad[0].reason}")

    def _record(self, job: Job, ending: str | Failure) -> Row:
        if isinstance(ending, Failure):
            self.failures.append(ending)
        row = self._rows[job.file] = self.folder.record(job, ending)
        return row


@contextmanager
def opened(
    jobs: Sequence[Job], out: Path, *, cores: int | None, scheduler: str | None, overwrite: bool
) -> Iterator[tuple[Sweep, Endings]]:
    """The sweep in its claimed folder, and the endings of what is left, for it to `record`."""
    workers, folder = Options(cores=cores).workers, Folder(out)
    check_folder(out)
    with (
        connected(scheduler) if scheduler else nullcontext() as client,
        folder.claimed(jobs, overwrite=overwrite),
    ):
        sweep = Sweep(folder, jobs)
        left = sweep.pending
        yield sweep, run_on_cluster(left, client) if client else run_locally(left, workers)
