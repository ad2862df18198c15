"""Run a task in a forked child, so that a solver that crashes or hangs takes nothing with it."""

import ctypes
import gc
import mmap
import os
import pickle
import signal
import struct
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NoReturn


def _can_fork() -> bool:
    """On macOS, system libraries such as NumPy's Accelerate can crash in a forked child."""
    usual = "0" if sys.platform == "darwin" else "1"
    return hasattr(os, "fork") and os.environ.get("GASCVX_FORK", usual) != "0"


CAN_FORK = _can_fork()

_WATCH_SECONDS = 0.5

Send = Callable[[Any], None]


@dataclass(frozen=True)
class Finished:
    """A child's last message: what its task returned or raised."""

    value: Any = None
    error: BaseException | None = None


class Child:
    """A running task. It sends messages as it goes, and `Finished` at its end."""

    def __init__(self, task: Callable[[Send], Any]) -> None:
        self.connection, outgoing = Pipe(duplex=False)
        parent = os.getpid()
        with warnings.catch_warnings():
            # Python warns of other threads' locks; a child that blocks on one is killed in time.
            warnings.simplefilter("ignore", DeprecationWarning)
            self.pid = os.fork()
        if self.pid == 0:
            gc.freeze()  # or each collection would copy the parent's pages
            self.connection.close()
            _serve(task, outgoing, parent)
        outgoing.close()

    def receive(self) -> Any:
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            return Finished(error=ChildProcessError("the solver's process died"))

    def stop(self) -> None:
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)
        self.connection.close()


class Bulletin:
    """The parent's latest news for its running children. Neither side ever waits for the other."""

    _HEAD = struct.Struct("qq")  # the edition, and the length of its text; 0 while it is written
    _CAPACITY = 1 << 26

    def __init__(self) -> None:
        self._memory, self._edition = mmap.mmap(-1, self._CAPACITY), 0

    def post(self, news: Any) -> None:
        text, start = pickle.dumps(news), self._HEAD.size
        if start + len(text) <= self._CAPACITY:
            self._edition += 1
            self._HEAD.pack_into(self._memory, 0, self._edition, 0)
            self._memory[start : start + len(text)] = text
            self._HEAD.pack_into(self._memory, 0, self._edition, len(text))

    def read(self) -> Any:
        """What was posted since the last reading, or None."""
        edition, length = head = self._HEAD.unpack_from(self._memory)
        if edition == self._edition or not length:
            return None
        text = self._memory[self._HEAD.size : self._HEAD.size + length]
        if self._HEAD.unpack_from(self._memory) != head:
            return None
        self._edition = edition
        return pickle.loads(text)


def _serve(task: Callable[[Send], Any], connection: Connection, parent: int) -> NoReturn:
    lock = threading.Lock()

    def send(message: Any) -> None:
        with lock:
            connection.send(message)

    def work() -> None:
        try:
            send(Finished(task(send)))
        except Exception as error:
            error.add_note(traceback.format_exc())
            send(Finished(error=error))

    try:
        _detach()
        # HiGHS keeps its workers by thread, and the parent's do not exist here.
        threading.stack_size(64 << 20)
        worker = threading.Thread(target=work)
        worker.start()
        # Only Linux signals a parent's death, and not one that came before we asked for it.
        while worker.is_alive() and os.getppid() == parent:
            worker.join(_WATCH_SECONDS)
    finally:
        os._exit(0)


def _detach() -> None:
    """Leave Ctrl-C and the terminal to the parent, and end with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    sys.stdout = sys.stderr = os.fdopen(silence, "w")
    if sys.platform == "linux":
        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, signal.SIGKILL)
