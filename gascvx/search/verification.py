"""Verify a point, which is the only way for it to become an upper bound."""

from collections.abc import Sequence

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.checking import evaluate, faults, settled
from gascvx.modeling.lowering import Lowered
from gascvx.modeling.model import Model
from gascvx.search.block import Block
from gascvx.search.ledger import Incumbent


def verified(model: Model, lowered: Lowered, point: Floats) -> Incumbent | None:
    """The point with its cost, if it keeps every rule in the user's own units."""
    passed = verified_blocks(model.blocks, lowered, settled(model, lowered, point))
    if passed is None:
        return None
    covered = {entry for block in model.blocks for entry in block.covered}
    if faults(model, lowered, passed.point, covered):
        return None
    pairs = zip(model.blocks, passed.schedules, strict=True)
    known = [block.value_of(model.objective, schedule) for block, schedule in pairs]
    value = next((one for one in known if one is not None), None)
    if value is None:
        value = float(np.sum(evaluate(model.objective, passed.values)))
    if not np.isfinite(value):
        return None
    return Incumbent(model.sense * value, passed.schedules, passed.point, passed.values)


def verified_blocks(blocks: Sequence[Block], lowered: Lowered, point: Floats) -> Incumbent | None:
    """The same for some blocks' own rules alone, at the program's cost."""
    program = lowered.program
    point = np.clip(point, program.lower, program.upper)
    values, schedules = lowered.values(point), []
    for block in blocks:
        schedules.append(block.verified(values))
        if schedules[-1] is None:
            return None
    for variable, columns in lowered.columns.items():
        point[columns] = values[variable]
    return Incumbent(program.value(point), tuple(schedules), point, values)
