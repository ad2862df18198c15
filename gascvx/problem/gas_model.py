"""Networks in models: as the whole of one, or as a block beside others."""

from dataclasses import replace
from typing import Any

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.modeling.model import Model
from gascvx.network.case import Case
from gascvx.problem.block import GasBlock
from gascvx.problem.objectives import OBJECTIVES, canonical_objective
from gascvx.problem.part import NetworkPart

_A_CASE = "a case from `load` or `Case`"


def build_model(case: Case, objective: str = "cost") -> "GasModel":
    """The case as a model that can be extended and then handed to `solve`."""
    return GasModel(arguments.instance("case", case, Case, _A_CASE)).with_objective(objective)


def add_network(model: Model, case: Case) -> GasBlock:
    """Add a network's variables and rules to a model, whose objective stays as it is.

    The block has the arrays of `build_model`'s model, and `objective(name)`.
    """
    arguments.instance("model", model, Model, "a `Model`")
    return NetworkPart.added_to(model, arguments.instance("case", case, Case, _A_CASE)).block


class GasModel(Model):
    """A model of one network, which has that network's arrays as its own attributes."""

    def __init__(self, case: Case) -> None:
        super().__init__(case.instance.periods)
        self.block = NetworkPart.added_to(self, case).block

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "block" not in vars(self):
            raise AttributeError(name)
        return getattr(self.block, name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *dir(self.block)})

    def with_objective(self, name: str) -> "GasModel":
        """A copy, on the same variables, that minimises `cost`, `boost` or `fuel`."""
        name, model = canonical_objective(name), self.copy()
        model.minimize(OBJECTIVES[name](self.block, model))
        model.blocks[0] = replace(model.blocks[0], named=(name, model.objective))
        return model

    @property
    def objective_name(self) -> str:
        """The built-in objective's name, or `custom` after `minimize` or `maximize`."""
        named = self.blocks[0].named
        return named[0] if named and named[1] is self.objective and self.sense > 0 else "custom"


def as_model(problem: object, objective: str | None = None) -> Model:
    """What a call that takes a case or a model works on."""
    if isinstance(problem, Case):
        return build_model(problem, "cost" if objective is None else objective)
    model = arguments.instance("case", problem, Model, f"{_A_CASE}, or a `Model`")
    if objective is None:
        return model
    if not isinstance(model, GasModel):
        raise InputError(
            "objective goes with a case or a model from build_model. "
            "Give this model its objective with minimize or maximize."
        )
    return model.with_objective(objective)
