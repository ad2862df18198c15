"""A network as a part of a `Model`: its variables, and a short list of steps."""

import cvxpy as cp

from gascvx.modeling.model import Model
from gascvx.network.case import Case
from gascvx.problem.hardware.step import add_hardware
from gascvx.problem.objectives import OBJECTIVES, canonical_objective
from gascvx.problem.steps.arcs import add_compressors, add_passive_arcs, add_valves
from gascvx.problem.steps.balance import add_balance, add_shortage
from gascvx.problem.steps.line_pack import add_line_pack
from gascvx.problem.steps.stores import add_store_directions, add_stores
from gascvx.problem.steps.switching import add_switching
from gascvx.problem.variables import NetworkVariables


class GasBlock(NetworkVariables):
    """Every attribute below is an array over (element, period), in the order of `case.instance`.

    potential, supply: by node. flow: by arc. forward, reverse, bypass, on, start: by active arc.
    fuel: by compressor. injection, withdrawal, level: by store. shortage: by exit with a price.
    """

    def __init__(self, model: Model, case: Case) -> None:
        super().__init__(model, case)
        add_passive_arcs(self)
        add_valves(self)
        add_compressors(self)
        self.hardware = add_hardware(self)
        add_switching(self)
        add_stores(self)
        self.filling = add_store_directions(self)
        self.packing = add_line_pack(self)
        add_balance(self, self.packing.taken if self.packing else None)
        add_shortage(self)
        self._objectives: dict[str, cp.Expression] = {}

    def objective(self, name: str = "cost") -> cp.Expression:
        """This network's `cost`, `boost` or `fuel`, as an expression to minimise."""
        name = canonical_objective(name)
        if name not in self._objectives:
            self._objectives[name] = OBJECTIVES[name](self, self.model)
        return self._objectives[name]
