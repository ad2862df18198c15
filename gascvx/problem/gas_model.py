"""One network as a whole `Model`."""

from typing import Any

import cvxpy as cp

from gascvx.modeling.model import Model
from gascvx.network.case import Case
from gascvx.problem.block import GasBlock
from gascvx.problem.objectives import OBJECTIVES, canonical_objective


def build_model(case: Case, objective: str = "cost") -> "GasModel":
    """The case as a model that can be extended and then handed to `solve`."""
    return GasModel(case).with_objective(objective)


class GasModel(Model):
    """A model of one network, which has that network's arrays as its own attributes."""

    def __init__(self, case: Case) -> None:
        super().__init__(case.instance.periods)
        self.block = GasBlock(self, case)
        self._named: tuple[str, cp.Expression] | None = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "block" not in vars(self):
            raise AttributeError(name)
        return getattr(self.block, name)

    def with_objective(self, name: str) -> "GasModel":
        """A copy, on the same variables, that minimises `cost`, `boost` or `fuel`."""
        name, model = canonical_objective(name), self.copy()
        model.minimize(OBJECTIVES[name](self.block, model))
        model._named = name, model.objective
        return model

    @property
    def objective_name(self) -> str:
        """The built-in objective's name, or `custom` after `minimize`."""
        return self._named[0] if self._named and self._named[1] is self.objective else "custom"
