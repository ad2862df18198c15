"""Why a case has no schedule."""

from gascvx.algorithms.search import Search
from gascvx.problem.gas_model import GasModel
from gascvx.results.conflict import Conflict


def explain_infeasibility(search: Search, model: GasModel) -> Conflict:
    return Conflict("No schedule meets all pressure bounds and flow limits.")
