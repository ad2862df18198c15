import pytest

import gascvx as gx
from tests.modeling.bank import BANK

pytestmark = pytest.mark.parametrize("problem", BANK)


@pytest.mark.parametrize("method", ["auto", "global"])
def test_the_known_optimum_is_found_and_proven(problem, method):
    model, optimum = problem()
    solution = gx.solve(model, method=method, time_limit=60)
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(optimum, rel=1e-4)
    assert solution.value(model.objective) == pytest.approx(solution.objective)
    assert model.sense * (solution.bound - optimum) <= 1e-6 * abs(optimum)


@pytest.mark.parametrize(("method", "tighten"), [("R1", "obbt"), ("R3", "none")])
def test_no_relaxation_passes_the_optimum(problem, method, tighten):
    model, optimum = problem()
    bound = gx.bound(model, method=method, tighten=tighten, time_limit=60).bound
    assert model.sense * (bound - optimum) <= 1e-6 * abs(optimum)
