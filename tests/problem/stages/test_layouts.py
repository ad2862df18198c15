"""A station's layouts lose no schedule. GASCVX_SEEDS=500 runs more random stations."""

import os
from functools import cache
from itertools import islice
from math import inf

import pytest

import gascvx as gx
from gascvx.modeling.propagation import Infeasible
from gascvx.problem.stages.layouts.outline import Outline
from gascvx.problem.stages.layouts.relaxation import Relaxation
from gascvx.problem.stages.layouts.stations import stations
from gascvx.problem.stages.layouts.tree import LAYOUTS
from gascvx.problem.stages.networks import networks
from gascvx.solvers.scip_global import solve_global
from tests.problem.plain_model import solve_plainly
from tests.problem.random_networks import with_station
from tests.problem.small_cases import STARTUP, burnt, fuel_cost, nodes
from tests.problem.stages.workspaces import rounding, workspace

SEEDS = range(*map(int, os.environ.get("GASCVX_SEEDS", "12").split(":")))
UNDRAWN = {"compressors": {"fuel_drawn": False, "bypass": False}}
RATIO = (55**2 + 0.01 * 300**2) ** 0.5 / 50


def yard(capacity=1000, in_series=False):
    """Two equal compressors between valves, and a regulated village behind the town."""
    inner = dict.fromkeys(["in 1", "out 1", "in 2", "out 2", "mid"], (30, 90))
    network = nodes(well=(40, 50), town=(55, 90), village=(10, 20), **inner)
    ends = [("well", "in 1"), ("well", "in 2"), ("out 1", "mid"), ("out 2", "mid")]
    for tail, head in [*ends, ("in 1", "in 2"), *[("out 1", "in 2")] * in_series]:
        network.add_valve(f"{tail} to {head}", tail, head, flow=(-1000, 1000))
    for unit in "12":
        network.add_compressor(unit, f"in {unit}", f"out {unit}", flow=(0, capacity))
    network.add_pipe("main", "mid", "town", resistance=0.01)
    network.add_control_valve("regulator", "town", "village", flow=(0, 100))
    return network


def delivering(network, objective="fuel", **study):
    case = gx.Case(network, {"well": 300, "town": -280, "village": -20}, UNDRAWN | study)
    return gx.build_model(case, objective)


def outline_of(work, whole=False):
    return Outline.of(work, networks(work)[0], whole=whole)


def least_cost(outline, low_enough=-inf):
    """Over the layouts of the first station, with no schedule to cut anything off."""
    station, least = stations(outline)[0], inf
    for layout in station.layouts:
        try:
            program = Relaxation(outline, {station: layout}).program
        except Infeasible:
            continue
        least = min(least, solve_global(program, time_limit=10, gap=1e-5).bound)
        if least <= low_enough:
            break
    return least


def test_compressors_side_by_side_make_one_layout():
    outline = outline_of(workspace(delivering(yard())))
    (station,) = stations(outline)
    assert [len(layout.links) for layout in station.layouts] == [1]
    assert (outline.node < 0).sum() == 2  # the town and the village


@pytest.mark.parametrize("capacity", [1000, 200], ids=["one suffices", "both are needed"])
def test_the_bound_is_the_optimum(capacity):
    bound = least_cost(outline_of(workspace(delivering(yard(capacity)))))
    assert bound == pytest.approx(fuel_cost(RATIO, 300), rel=1e-4)


@pytest.mark.parametrize("capacity", [1000, 200], ids=["one suffices", "both are needed"])
def test_auto_closes_the_yard(capacity):
    result = gx.solve(delivering(yard(capacity), "cost"), time_limit=30)
    starts = 1 if capacity > 300 else 2
    assert result.status == "optimal"
    assert result.upper_bound == pytest.approx(fuel_cost(RATIO, 300) + starts * STARTUP, rel=1e-4)


def test_the_stage_alone_finds_and_proves_two_stages_in_series():
    work = workspace(delivering(yard(in_series=True)))
    assert LAYOUTS.applies(work)
    LAYOUTS.run(work)
    assert work.search.is_decided
    assert work.search.upper == pytest.approx(2 * fuel_cost(RATIO**0.5, 300), rel=1e-4)


def test_the_stage_alone_proves_that_no_layout_serves():
    """Each unit adds at most 5 % to the pressure, and the town needs 25 % more."""
    weak = {"compressors": UNDRAWN["compressors"] | {"ratio": [1, 1.05]}}
    model = delivering(yard(in_series=True), **weak)
    work = workspace(model, tighten=False)
    LAYOUTS.run(work)
    assert work.search.lower == inf


def test_a_shortage_keeps_its_price_and_its_branch():
    model = delivering(yard(), shortage_price=0.5)
    outline = outline_of(workspace(model))
    best = gx.solve(model, method="global", time_limit=30)
    assert (outline.node >= 0).all()
    assert best.schedule.shortage["town"][0] > 1
    assert least_cost(outline) == pytest.approx(best.upper_bound, rel=2e-4)


def test_a_users_constraint_and_reward_cannot_make_the_bound_false():
    """The reward is on a valve that the layouts would leave shut."""
    model = delivering(yard())
    ids = model.case.instance.arcs.ids
    model.add(model.flow[ids.index("1")] <= 100)
    model.minimize(model.objective - 0.1 * model.flow[ids.index("in 1 to in 2"), 0])
    best = gx.solve(model, method="global", time_limit=30)
    assert best.upper_bound < fuel_cost(RATIO, 300) - 10
    assert -inf < least_cost(outline_of(workspace(model))) <= best.upper_bound + 1e-3


def test_fuel_is_drawn_at_the_suction_of_whichever_unit_runs():
    model = delivering(yard(), compressors={"bypass": False})
    assert least_cost(outline_of(workspace(model))) == pytest.approx(
        486.9 * burnt(RATIO, 300), rel=1e-4
    )


@cache
def peer(seed):
    return solve_plainly(with_station(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_random_station_has_a_schedule_below_its_layouts(seed, tmp_path):
    drawn = with_station(seed)
    model, other = gx.build_model(drawn.load(tmp_path), drawn.objective), peer(seed)
    result = gx.solve(model, time_limit=20)
    assert not [note for note in result.notes if "failed" in note]
    if other.lower == inf:
        assert result.status == "infeasible"
        return
    assert result.upper_bound == pytest.approx(other.cost, abs=2 * rounding(other.cost))
    outline, most = outline_of(workspace(model), seed % 3 == 0), other.cost + rounding(other.cost)
    if stations(outline):
        assert least_cost(outline, most) <= most


def test_the_first_seeds_have_stations_that_burn_fuel(tmp_path):
    def matters(seed):
        drawn = with_station(seed)
        model = gx.build_model(drawn.load(tmp_path), drawn.objective)
        return 1 < peer(seed).cost < inf and LAYOUTS.applies(workspace(model))

    assert len(list(islice(filter(matters, range(12)), 4))) == 4
