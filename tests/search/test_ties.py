"""Scenarios that share their stations, against trying each choice of stations."""

import itertools

import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from gascvx.search.branching import branch_and_bound
from gascvx.search.options import Options
from gascvx.search.parts import has_parts, solve_apart
from gascvx.search.stage import Stage
from gascvx.search.state import Search
from gascvx.search.ties import branch_on_ties, has_ties
from gascvx.search.workspace import Workspace

STAGES = [Stage("branch", branch_and_bound)]
DEMANDS = 200, 420


def day(demand, reverse=False):
    network = gx.Network("line")
    network.add_node("well", pressure=(40, 55))
    network.add_node("mid", pressure=(40, 70))
    network.add_node("town", pressure=(45, 70))
    network.add_compressor("station", "well", "mid", flow=(-9, 800), reverse=reverse, bypass=True)
    network.add_pipe("main", "mid", "town", resistance=0.01)
    study = {"shortage_price": 60, "compressors": {"startup_cost": 1000}}
    return gx.Case(network, {"well": (0, 800), "town": -demand}, study)


def scenarios(reverse=False):
    model = gx.Model()
    blocks = [gx.add_network(model, day(demand, reverse)) for demand in DEMANDS]
    model.minimize(sum(block.objective("cost") for block in blocks) + 7)
    return model, blocks


def prepared(model):
    return Workspace.prepared(Search(Options(time_limit=120, cores=1)), model, tighten=True)


@pytest.fixture(scope="module")
def costs():
    """By scenario, with the station off and on."""
    table = np.zeros((2, 2))
    for place, on in itertools.product(range(2), range(2)):
        model = gx.build_model(day(DEMANDS[place]))
        model.add(model.on == on)
        table[place, on] = gx.solve(model, gap=1e-6).upper_bound
    assert table.argmin(axis=1).tolist() == [0, 1]  # so the ties matter
    return table


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("price", [None, 100, 1e5])
def test_branching_on_the_ties_alone_finds_and_proves_the_best_plan(costs, reverse, price):
    model, (mild, cold) = scenarios(reverse)
    if price is None:
        model.add(mild.on == cold.on)
    else:
        plan = model.variable(binary=True)
        model.add(mild.on == plan, cold.on == plan)
        model.minimize(model.objective + price * plan)
    work = prepared(model)
    assert has_ties(work)
    branch_on_ties(work, STAGES)
    best = (costs.sum(axis=0) + 7 + [0, price or 0]).min()
    assert work.search.is_decided and not work.search.ledger.refuted
    assert (work.search.lower, work.search.upper) == pytest.approx((best, best), rel=1e-4)


def test_a_continuous_tie_leaves_nothing_to_branch_on():
    model, (mild, cold) = scenarios()
    model.add(mild.on == cold.on, mild.potential["mid"] == cold.potential["mid"])
    assert not has_ties(prepared(model))


def test_parts_with_a_slack_row_close_to_the_gap_of_the_whole(costs):
    model, (mild, cold) = scenarios()
    model.add(cp.sum(mild.flow["main"] + cold.flow["main"] + mild.potential["mid"]) <= 5000)
    work = prepared(model)
    assert has_parts(work)
    solve_apart(work, STAGES)
    assert work.search.is_decided
    assert work.search.upper == pytest.approx(costs.min(axis=1).sum() + 7, rel=1e-4)
