"""What `auto` gains from knowing that a block is a gas network."""

from gascvx.modeling.model import Model
from gascvx.problem.stages.holding import HOLD_ALTERNATED_MODES, HOLD_MODES
from gascvx.problem.stages.shaving import SHAVE
from gascvx.search import auto as general
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace

# Before tightening, and again after it if there is still no schedule.
STARTERS = [HOLD_MODES]
# After tightening, if there is still no schedule.
FALLBACKS = [HOLD_ALTERNATED_MODES]
# Before the split by period, and SCIP.
PROVERS = [SHAVE]


def auto(search: Search, model: Model) -> Workspace | None:
    return general.auto(search, model, STARTERS, FALLBACKS, PROVERS)
