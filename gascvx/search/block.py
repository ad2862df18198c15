"""What a part of a model, such as a network, tells the search about itself."""

from collections.abc import Collection, Sequence
from typing import Any, Protocol

import cvxpy as cp

from gascvx.modeling.affine import Flags, Floats

Values = dict[int, Floats]  # by variable id, each in its variable's shape


class Block(Protocol):
    """An entry of `Model.blocks`."""

    @property
    def variables(self) -> Sequence[cp.Variable]:
        """Its own variables. They stay together when a model is split into parts."""

    @property
    def covered(self) -> Collection[int]:
        """The `id()` of each declaration, constraint and membership that `verified` checks."""

    def verified(self, values: Values) -> Any | None:
        """Its schedule, or None if that breaks a rule. It corrects derived values in place."""

    def value_of(self, objective: cp.Expression, schedule: Any) -> float | None:
        """The objective recomputed from the schedule, if the block knows its formula."""

    def idle(self, values: Values) -> dict[int, Flags]:
        """By variable id, the entries that may be larger than they need be at no cost."""
