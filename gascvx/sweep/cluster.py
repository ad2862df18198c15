"""Run jobs on a Dask cluster. Inputs and results travel over its connections, not a disk."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from gascvx.errors import InputError
from gascvx.sweep.jobs import Endings, Failure, Job
from gascvx.sweep.local import run_locally

CONNECT_SECONDS = 10
POLL_SECONDS = 0.05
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
    [(_, ending)] = filter(None, run_locally([job], workers=1))
    return ending


def _ending(future: Any) -> str | Failure:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return Failure("its worker died, and so did each other that Dask gave it to")
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")
