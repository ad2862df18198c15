"""Combined decisions: the valves and stations that may only be switched together."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gascvx.network.machines import require_distinct
from gascvx.network.validation import Id, Record


class Setting(Record):
    """What a decision asks of one active arc. Any mode but `off` is open."""

    arc: Id
    open: bool
    direction: Literal[-1, 0, 1] = 0  # 1: f ≥ 0. −1: f ≤ 0. 0: either


class Decision(Record):
    """It holds when all its settings do."""

    id: Id
    settings: tuple[Setting, ...]

    @model_validator(mode="after")
    def _once_each(self) -> Self:
        require_distinct((setting.arc for setting in self.settings), "the arc")
        return self


class DecisionGroup(Record):
    """In each period, at least one of its decisions holds."""

    id: Id
    decisions: Annotated[tuple[Decision, ...], Field(min_length=1)]
