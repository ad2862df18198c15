"""The stages for line pack, and when each applies."""

from dataclasses import replace
from functools import partial

from gascvx.problem.stages.networks import networks
from gascvx.problem.stages.packing.bounding import bound_by_energy, can_be_bounded
from gascvx.problem.stages.packing.flips import flip_modes
from gascvx.problem.stages.packing.start import start_from_proxies
from gascvx.search.stage import Stage, both, has_periods
from gascvx.search.workspace import Workspace


def has_line_pack(work: Workspace) -> bool:
    return has_periods(work) and any(block.packing for block in networks(work))


def _has_schedule(work: Workspace) -> bool:
    return work.search.incumbent is not None


def _has_wide_gap(work: Workspace) -> bool:
    """Then a better schedule is likelier than a proof by branching."""
    return work.search.upper - work.search.lower > 0.1 * abs(work.search.upper)


START_FROM_PROXIES = Stage("schedule", start_from_proxies, has_line_pack)
FLIP_MODES = Stage(
    "improve",
    partial(flip_modes, patience=5.0),
    both(has_line_pack, _has_schedule),
    beside=flip_modes,
)
FLIP_MODES_PATIENTLY = replace(
    FLIP_MODES, run=flip_modes, applies=both(FLIP_MODES.applies, _has_wide_gap)
)
BOUND_BY_ENERGY = Stage(
    "energy", bound_by_energy, both(has_line_pack, can_be_bounded), beside=flip_modes
)
