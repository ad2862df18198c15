"""No store fills and empties at once, whatever a user has added to the model."""

import numpy as np

from gascvx.modeling.lowering import lower_model
from gascvx.modeling.model import Model
from gascvx.problem.block import GasBlock
from gascvx.problem.part import NetworkPart, lossless_stores
from gascvx.problem.steps.stores import one_way


def with_one_way_stores(model: Model) -> Model:
    """Binaries for the lossless stores, where netting their two rates could break or cost anything.

    Elsewhere the schedule is netted afterwards, which spares the search those binaries.
    """
    blocks = [part.block for part in model.blocks if _netting_may_matter(model, part)]
    if not blocks:
        return model
    model = model.copy()
    for block in blocks:
        chosen = np.flatnonzero(lossless_stores(block))
        filling = model.variable((len(chosen), block.periods), binary=True, name="filling")
        model.add(one_way(block, chosen, filling))
    return model


def _netting_may_matter(model: Model, part: NetworkPart) -> bool:
    block, covered = part.block, part.covered
    if not lossless_stores(block).any():
        return False
    readers = [one for one in model.constraints if id(one) not in covered]
    readers += [
        argument
        for one in model.memberships
        if id(one) not in covered
        for argument in one.arguments
    ]
    read = {variable.id for reader in readers for variable in reader.variables()}
    rates = {block.injection.id, block.withdrawal.id}
    if rates & read:
        return True
    is_built_in = part.named is not None and part.named[1] is model.objective and model.sense > 0
    if is_built_in or not rates & {variable.id for variable in model.objective.variables()}:
        return False
    return not model.objective.is_affine() or _rewards_both_ways(model, block)


def _rewards_both_ways(model: Model, block: GasBlock) -> bool:
    bare = model.copy()
    bare.constraints, bare.implied, bare.memberships = [], [], []
    lowered = lower_model(bare)
    cost, columns = lowered.program.cost, lowered.columns
    if lowered.program.width > sum(one.size for one in columns.values()):
        return True  # the prices may sit on cvxpy's helper columns
    return bool((cost[columns[block.injection.id]] + cost[columns[block.withdrawal.id]] < 0).any())
