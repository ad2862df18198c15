"""Who claimed which lower bound, and the best verified point, which every claim must respect."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.search.block import Values


@dataclass(frozen=True, eq=False)
class Incumbent:
    """A verified point of the model's full program."""

    cost: float
    schedules: tuple[Any, ...]  # one for each block
    point: Floats
    values: Values

    @property
    def schedule(self) -> Any:
        """That of the first block."""
        return self.schedules[0]


@dataclass(frozen=True)
class Step:
    """Both bounds at one moment. One that is not yet found is infinite."""

    seconds: float
    stage: str
    lower: float
    upper: float


class Claim(NamedTuple):
    bound: float
    stage: str
    turn: int  # counts the stages that have run


class Ledger:
    """A claim that a verified point refutes is withdrawn, with all that its stage claimed."""

    def __init__(self) -> None:
        self.incumbent: Incumbent | None = None
        self.history: list[Step] = []
        self.refuted: list[Claim] = []
        self._claims: list[Claim] = []  # rising; the best of each turn

    @property
    def lower(self) -> float:
        return self._claims[-1].bound if self._claims else -np.inf

    @property
    def upper(self) -> float:
        return self.incumbent.cost if self.incumbent else np.inf

    def claim(self, bound: float, stage: str, turn: int) -> bool:
        """Whether this was news."""
        if not bound > self.lower or self.distrusts(turn):
            return False
        self._claims = [claim for claim in self._claims if claim.turn != turn]
        self._claims.append(Claim(bound, stage, turn))
        self._withdraw_refuted()
        return True

    def offer(self, incumbent: Incumbent) -> bool:
        """Whether it is the best so far."""
        if not incumbent.cost < self.upper:
            return False
        self.incumbent = incumbent
        self._withdraw_refuted()
        return True

    def withdraw_all(self) -> None:
        self._claims = []
        self.history = [replace(step, lower=-np.inf) for step in self.history]

    def distrusts(self, turn: int) -> bool:
        return any(claim.turn == turn for claim in self.refuted)

    def is_refuted_by(self, cost: float) -> bool:
        # The verifier's slack is worth up to this much of the cost.
        return self.lower > cost + 1e-4 * abs(cost) + 1e-3

    def _withdraw_refuted(self) -> None:
        while self.is_refuted_by(self.upper):
            self.refuted.append(self._claims.pop())
            self.history = [
                replace(step, lower=min(step.lower, self.lower)) for step in self.history
            ]

    def record(self, now: Step) -> None:
        """Bounds can creep up thousands of times; a reader needs only the steps that show."""
        past = self.history
        if len(past) > 1 and now.seconds < 1.02 * past[-2].seconds:
            creeping = past[-2].upper == now.upper and past[-2].stage == now.stage
            del past[len(past) - creeping :]
        past.append(now)
