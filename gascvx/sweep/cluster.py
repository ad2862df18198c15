"""Run jobs on a Dask cluster. Inputs and results travel over its connections, not a disk."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from gascvx.errors import InputError
from gascvx.solvers.isolation import CAN_FORK
from gascvx.sweep.jobs import Endings, Failure, Job
from gascvx.sweep.local import Worker, run_locally

CONNECT_SECONDS = 10
POLL_SECONDS = 0.05
MEMORY_SECONDS = 0.5
MEMORY_SHARE = 0.95  # of its limit, at which Dask would stop a worker
LOST = "the connection to the Dask scheduler was lost"
# Enough to keep every thread busy, and few enough that no backlog fills the cluster's memory.
JOBS_PER_THREAD = 2


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at this address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask's package `distributed`, which the extra `cluster` installs"
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client


def run_on_cluster(jobs: Sequence[Job], client: Any) -> Endings:
    """Raises ConnectionError if the scheduler goes away."""
    waiting = deque(jobs)
    running: dict[Any, Job] = {}
    while waiting or running:
        room = JOBS_PER_THREAD * max(_threads(client), 1)
        while waiting and len(running) < room:
            job = waiting.popleft()
            running[client.submit(_work, job, pure=False)] = job
        time.sleep(POLL_SECONDS)
        yield None
        for future in [future for future in running if future.done()]:
            if future.cancelled():
                raise ConnectionError(LOST)
            yield running.pop(future), _ending(future)
            future.release()


def _threads(client: Any) -> int:
    """Asked again and again, since workers come and go."""
    with suppress(OSError, RuntimeError):
        if client.status == "running":
            return sum(client.nthreads().values())
    raise ConnectionError(LOST)


def _work(job: Job) -> str | Failure:
    """In a process of its own, since a worker's threads cannot share cvxpy or the solvers."""
    from distributed import get_worker

    limit = get_worker().memory_manager.memory_limit
    if limit and CAN_FORK:
        return run_within(job, int(MEMORY_SHARE * limit))
    [(_, ending)] = filter(None, run_locally([job], workers=1))
    return ending


def run_within(job: Job, limit: int) -> str | Failure:
    """Dask counts only its worker's own memory, so the cases' processes are counted here.

    Once they pass the limit together with the worker, the largest case is stopped.
    """
    import psutil

    worker, own = Worker(job), psutil.Process()
    try:
        while (ending := worker.ending()) is None:
            if worker.child.connection.poll(MEMORY_SECONDS):
                continue
            cases = {child.pid: _memory(child) for child in own.children()}
            is_largest = cases.get(worker.child.pid) == max(cases.values(), default=0)
            if is_largest and own.memory_info().rss + sum(cases.values()) > limit:
                return Failure(
                    f"it needed more than the {limit / 1e6:.0f} MB that its Dask worker allows; "
                    "raise the worker's --memory-limit, or give it fewer threads"
                )
        return ending
    finally:
        worker.child.stop()


def _memory(process: Any) -> int:
    """What a process and its descendants do not share with the worker that forked them."""
    import psutil

    total = 0
    with suppress(psutil.Error):  # stages come and go
        for member in (process, *process.children(recursive=True)):
            total += member.memory_full_info().uss
    return total


def _ending(future: Any) -> str | Failure:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return Failure("its worker died, and so did each other that Dask gave it to")
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")
