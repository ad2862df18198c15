"""The bound from a day's volumes pays for whole start-ups, and never for too much."""

import pytest

import gascvx as gx
from gascvx.problem.stages.holding import hold_linearised_modes
from gascvx.problem.stages.volumes import BOUND_BY_VOLUMES
from gascvx.solvers.linear import LinearRelaxation
from tests.problem.small_cases import STARTUP, fuel_cost, nodes
from tests.problem.stages.workspaces import rounding, workspace

LEAST_RATIO, PROFILE = 1.1, [0.5, 1.0, 1.5]


def two_routes(compressors=None, **study):
    """Either station can serve the town, and each is far larger than need be."""
    network = nodes(well=(40, 50), north=(30, 90), south=(30, 90), town=(30, 90))
    for route in ("north", "south"):
        network.add_compressor(f"{route} station", "well", route, flow=(-5000, 5000))
        network.add_pipe(f"{route} line", route, "town", resistance=0.001)
    rules = {"ratio": [LEAST_RATIO, 2], "bypass": False, "reverse": True, "fuel_drawn": False}
    study |= {"periods": 3, "profile": PROFILE, "compressors": rules | (compressors or {})}
    return gx.build_model(gx.Case(network, {"well": 100, "town": -100}, study), "cost")


def bound(model):
    work = workspace(model)
    assert BOUND_BY_VOLUMES.applies(work)
    BOUND_BY_VOLUMES.run(work)
    return work.search.lower


def test_it_pays_for_one_whole_start_where_the_lp_pays_for_a_sliver():
    optimum, program = STARTUP + fuel_cost(LEAST_RATIO, 300), workspace(two_routes()).program
    assert LinearRelaxation(program).solve(float("inf")).bound < 0.5 * optimum
    assert bound(two_routes()) == pytest.approx(optimum, rel=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"compressors": {"bypass": True}},
        {"compressors": {"initial": "on"}},
        {"compressors": {"fuel_drawn": True}},
        {"compressors": {"fuel_price": [100, 900, 500]}},
        {"hours": [1, 4, 2]},
        {"shortage_price": 5},
        {"shortage_price": 900},
    ],
    ids=str,
)
def test_it_is_near_the_optimum_and_never_above(changes):
    model = two_routes(**changes)
    best = gx.solve(model, method="global", time_limit=30).upper_bound
    assert 0.95 * best - 1e-6 <= bound(model) <= best + rounding(best)


def test_a_sequence_of_milps_holds_the_one_station_that_is_needed():
    work = workspace(two_routes())
    hold_linearised_modes(work)
    assert work.search.upper == pytest.approx(STARTUP + fuel_cost(LEAST_RATIO, 300), rel=1e-5)
