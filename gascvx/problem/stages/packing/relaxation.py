"""A linear relaxation of a day with line pack, in pressures rather than potentials."""

from dataclasses import replace

import numpy as np

from gascvx.modeling.affine import Floats, Integers, Interval
from gascvx.modeling.lowering import Lowered
from gascvx.modeling.program import Program
from gascvx.problem.part import NetworkPart
from gascvx.problem.stages.packing.corners import add_corners
from gascvx.problem.stages.packing.energy import EnergyBalance
from gascvx.problem.stages.packing.pipes import Pipes, add_drop_cuts
from gascvx.problem.stages.packing.sheet import Sheet
from gascvx.problem.steps.line_pack import Packing


def relaxed_day(
    lowered: Lowered, part: NetworkPart, packing: Packing, box: Interval, point: Floats
) -> tuple[Sheet, Integers]:
    """The relaxation over a box of the lowered program, and its pressure columns by node.

    It holds the model's own linear rows, and is tightest near `point`, which may be any. The
    pressures must be above 0, and only the block's own variables may have a cost.
    """
    block, columns = part.block, lowered.columns
    sheet = Sheet(_linear_part(lowered, part, box))
    potential, own = columns[block.potential.id], columns[packing.pressure.id]
    pressure = sheet.columns(*(np.sqrt(np.maximum(end[potential], 0.0)) for end in box))
    sheet.add([(1.0, pressure[packing.nodes]), (-1.0, own)], 0.0, 0.0)
    reference = np.append(point, np.sqrt(np.maximum(point[potential], 0.0)))
    reference = np.clip(reference, sheet.lower, sheet.upper)
    with np.errstate(divide="ignore", invalid="ignore"):
        pipes = Pipes.of(block.instance, columns[block.flow.id], pressure)
        add_drop_cuts(sheet, pipes, reference)
        corners = add_corners(sheet, block, columns, pressure)
        EnergyBalance(sheet, block, columns, pressure, reference).add(pipes, corners, packing)
    return sheet, pressure


def _linear_part(lowered: Lowered, part: NetworkPart, box: Interval) -> Program:
    """The rows on the block's own variables but the potentials."""
    program, kept = lowered.program, np.zeros(lowered.program.width, dtype=bool)
    for variable in part.variables:
        kept[lowered.columns[variable.id]] = variable is not part.block.potential
    rows = program.rows[~program.rows.is_guarded & ~program.rows.implied]
    return replace(
        program,
        lower=np.where(kept, box[0], 0.0),
        upper=np.where(kept, box[1], 0.0),
        rows=rows[abs(rows.matrix) @ ~kept == 0],
        terms=(),
    )
