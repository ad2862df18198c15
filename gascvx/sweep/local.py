"""Run jobs on this machine, each in a process of its own.

A fork takes milliseconds. For that, memory cannot grow from case to case, and a case that
crashes or hangs takes no other with it.
"""

import time
from collections import deque
from collections.abc import Sequence
from multiprocessing.connection import wait

from gascvx.errors import InputError
from gascvx.solvers.isolation import CAN_FORK, Child
from gascvx.sweep.jobs import Endings, Failure, Job

TICK = 0.25  # seconds
# A solve holds its own time limit. A worker this many seconds past twice that is stuck.
PATIENCE = 30.0


class Worker:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.deadline = time.monotonic() + 2 * job.setup.options["time_limit"] + PATIENCE
        self.child = Child(lambda send: _attempt(job))

    def ending(self) -> str | Failure | None:
        """None while it runs."""
        if self.child.connection.poll():
            finished = self.child.receive()
            return Failure("its worker died") if finished.error else finished.value
        if time.monotonic() > self.deadline:
            return Failure("its worker hung past the time limit, and was stopped")
        return None


def run_locally(jobs: Sequence[Job], workers: int) -> Endings:
    if not CAN_FORK:
        yield from ((job, _attempt(job)) for job in jobs)
        return
    waiting = deque(jobs)
    running: list[Worker] = []
    try:
        while waiting or running:
            while waiting and len(running) < workers:
                running.append(Worker(waiting.popleft()))
            if not wait([worker.child.connection for worker in running], TICK):
                yield None
            for worker in list(running):
                if (ending := worker.ending()) is not None:
                    running.remove(worker)
                    worker.child.stop()
                    yield worker.job, ending
    finally:
        for worker in running:
            worker.child.stop()


def _attempt(job: Job) -> str | Failure:
    try:
        return job.run()
    except InputError as error:
        return Failure(str(error), is_bad_input=True)
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")
