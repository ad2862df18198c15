"""Running one stage by itself."""

from gascvx.search.options import Options
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace, reduce_model


def workspace(model, tighten=True):
    return Workspace(Search(Options(time_limit=30)), model, *reduce_model(model, tighten=tighten))


def rounding(cost):
    """What the slack of a valid schedule can be worth."""
    return 1e-4 * abs(cost) + 1e-3
