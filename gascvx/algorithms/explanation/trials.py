"""Side searches, each on a clock of its own, so that none can touch the verdict."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from gascvx.algorithms.auto import auto
from gascvx.algorithms.options import Options
from gascvx.algorithms.search import Search
from gascvx.problem.gas_model import GasModel

_T = TypeVar("_T")


class Trials:
    """A span of time, handed out in shares of what is left of it."""

    def __init__(self, cores: int | None, seconds: float) -> None:
        self._options = Options(cores=cores)
        self._deadline = time.monotonic() + seconds
        self.failures: list[str] = []

    @property
    def remaining(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def isolated(self, task: Callable[[float], _T], share: float) -> _T | None:
        """The value of `task(deadline)`; None if it crashed or hung."""
        search = Search(replace(self._options, time_limit=share * self.remaining))
        value = search.run("explain", lambda: task(search.deadline))
        self.failures += search.failures
        return value

    def solve(self, model: GasModel, share: float, gap: float = 1e-4) -> Search:
        """With no objective, the search ends at its first schedule."""
        search = Search(replace(self._options, time_limit=share * self.remaining, gap=gap))
        auto(search, model)
        return search
