"""What `auto` gains from knowing that a block is a gas network."""

from dataclasses import replace

from gascvx.modeling.model import Model
from gascvx.problem.stages.holding import HOLD_ALTERNATED_MODES, HOLD_LINEARISED_MODES, HOLD_MODES
from gascvx.problem.stages.layouts.tree import LAYOUTS
from gascvx.problem.stages.machines.stages import RECONFIGURE, START_FROM_IDEAL
from gascvx.problem.stages.packing.stages import (
    BOUND_BY_ENERGY,
    FLIP_MODES,
    FLIP_MODES_PATIENTLY,
    START_FROM_PROXIES,
    has_line_pack,
)
from gascvx.problem.stages.shaving import SHAVE
from gascvx.problem.stages.volumes import BOUND_BY_VOLUMES
from gascvx.search import auto as general
from gascvx.search.stage import both, lacks_point
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace


def _needs_held_modes(work: Workspace) -> bool:
    return lacks_point(work) or not has_line_pack(work)


def _may_start_too_many(work: Workspace) -> bool:
    """The bound by volumes is usually close, so a wide gap then means a poor schedule."""
    search = work.search
    is_wide = search.upper - search.lower > 0.03 * abs(search.upper)
    return lacks_point(work) or (is_wide and BOUND_BY_VOLUMES.applies(work))


STAGES = general.BlockStages(
    first=[
        START_FROM_IDEAL,
        START_FROM_PROXIES,
        replace(HOLD_MODES, applies=both(HOLD_MODES.applies, _needs_held_modes)),
        BOUND_BY_VOLUMES,
        replace(
            HOLD_LINEARISED_MODES, applies=both(HOLD_LINEARISED_MODES.applies, _may_start_too_many)
        ),
        RECONFIGURE,
        FLIP_MODES,
        BOUND_BY_ENERGY,
    ],
    fallbacks=[HOLD_ALTERNATED_MODES],
    early=[LAYOUTS],
    late=[SHAVE, BOUND_BY_ENERGY, FLIP_MODES_PATIENTLY],
)


def auto(search: Search, model: Model) -> Workspace | None:
    return general.auto(search, model, STAGES)
