"""Side searches, each on a clock of its own, so that none can touch the verdict."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from gascvx.problem.gas_model import GasModel
from gascvx.problem.stages.plan import auto
from gascvx.search.ledger import Step
from gascvx.search.options import Options
from gascvx.search.state import Search

_T = TypeVar("_T")


class Trials:
    """A span of time, handed out in shares of what is left of it."""

    def __init__(self, main: Search, seconds: float) -> None:
        self._main = main
        self._deadline = time.monotonic() + seconds
        self.failures: list[str] = []

    @property
    def remaining(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def isolated(self, task: Callable[[float], _T], share: float) -> _T | None:
        """The value of `task(deadline)`; None if it crashed or hung."""
        search = self._search(share)
        value = search.run("explain", lambda: task(search.deadline))
        self.failures += search.failures
        return value

    def solve(self, model: GasModel, share: float, gap: float = 1e-4) -> Search:
        """With no objective, the search ends at its first schedule."""
        search = self._search(share, gap)
        auto(search, model)
        return search

    def _search(self, share: float, gap: float = 1e-4) -> Search:
        seconds = share * self.remaining
        options = Options(cores=self._main.options.cores, time_limit=seconds, gap=gap)
        return Search(options, self._keep_display_alive)

    def _keep_display_alive(self, _: Step) -> None:
        """A side search's bounds are not those of the user's problem."""
        if show := self._main.progress:
            show(Step(self._main.elapsed, "explain", -math.inf, math.inf))
