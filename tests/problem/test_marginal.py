"""Marginal prices against finite differences."""

import time

import numpy as np
import pytest
from pytest import approx

import gascvx as gx
from gascvx.modeling.lowering import lower_model
from gascvx.problem.marginal import marginal_prices
from gascvx.problem.stages.plan import auto
from gascvx.search.options import Options
from gascvx.search.state import Search
from tests.problem.small_cases import delivering, line, nodes

STEP = 0.05


def solved(case):
    """Any schedule is polished to a local optimum, and these cases have only one."""
    return gx.solve(case, gap=0.2, time_limit=20, cores=1)


def slopes(network, loads, study, node, period):
    """Of the cost, as a customer at `node` takes a little more and a little less."""

    def cost(taken):
        extra = network.copy()
        extra.add_node("customer", pressure=(1, 100))
        extra.add_short_pipe("tap", node, "customer")
        supply = [-taken * (at == period) for at in range(study.get("periods", 1))]
        rules = study.get("nodes", {}) | {"customer": {"supply_min": supply, "supply_max": supply}}
        return solved(gx.load(extra, loads, study=study | {"nodes": rules})).upper_bound

    hours, here = np.resize(study.get("hours", 1), period + 1)[period], cost(0.0)
    others = (cost(step) for step in (STEP, -STEP))
    return [
        None if other is None else (other - here) / step / hours
        for other, step in zip(others, (STEP, -STEP), strict=True)
    ]


def packed():
    network = nodes(well=(40, 50), mid=(30, 90), town=(55, 90))
    network.add_compressor("station", "well", "mid", flow=(0, 1000))
    network.add_pipe("main", "mid", "town", length=50_000, diameter=0.6)
    return network


def one_pipe():
    network = nodes(well=(60, 60), town=(50, 70))
    network.add_pipe("main", "well", "town", resistance=0.01)
    return network


TANK = {"id": "tank", "node": "town", "size": 500, "initial": 100}
TANK |= {"injection_rate": 90, "withdrawal_rate": 90}
DAY = {"periods": 2, "hours": [1, 3], "profile": [1.15, 0.95], "entries": "constant"}
PRICED = {"nodes": {"well": {"supply_min": 0, "supply_max": 900, "price": 7}}}


@pytest.mark.parametrize(
    ("network", "flow", "study", "node", "period"),
    [
        (line(), 200, {}, "town", 0),
        (line(), 200, {"periods": 2, "hours": [1, 3], "profile": [1, 1.4]}, "mid", 1),
        (line(), 200, DAY | {"stores": [TANK]}, "town", 0),
        (packed(), 200, DAY | {"line_pack": True}, "town", 0),
        (one_pipe(), 400, {"shortage_price": 900} | PRICED, "town", 0),
        (one_pipe(), 400, {"shortage_price": 900} | PRICED, "well", 0),
    ],
    ids=["fuel", "hours", "store", "line pack", "shortage", "supply"],
)
def test_a_price_is_the_slope_on_both_sides(network, flow, study, node, period):
    loads = {"well": flow, "town": -flow}
    price = solved(gx.load(network, loads, study=study)).marginal_price[node][period]
    assert price > 0
    assert slopes(network, loads, study, node, period) == approx([price, price], rel=0.02)


def test_there_is_no_price_where_the_two_sides_differ():
    """The cheap well is just used up."""
    network = one_pipe()
    network.add_node("spare", pressure=(40, 70))
    network.add_pipe("side", "spare", "town", resistance=0.01)
    rules = {
        "well": {"supply_min": 0, "supply_max": 100, "price": 2},
        "spare": {"supply_min": 0, "supply_max": 100, "price": 9},
    }
    loads, study = {"well": 100, "town": -100}, {"nodes": rules}
    assert slopes(network, loads, study, "town", 0) == approx([9, 2], rel=1e-3)
    assert solved(gx.load(network, loads, study=study)).marginal_price["town"] == [None]


def test_there_is_no_price_where_no_supply_can_follow():
    prices = solved(delivering(line(), 200, base="paper", periods=2)).marginal_price
    assert prices == {node: [None, None] for node in ("well", "mid", "town")}


def test_an_exit_that_gets_nothing_has_its_shortage_price():
    study = {"shortage_price": 900, "pipes": {"main": {"out": [[1, 1]]}}}
    assert solved(delivering(one_pipe(), 100, **study)).marginal_price["town"] == approx([900])


def test_there_is_no_price_away_from_an_optimum_or_after_the_deadline():
    model = gx.build_model(delivering(line(), 200))
    lowered = lower_model(model)

    def price(least_pressure, seconds):
        held = model.copy()
        held.add(model.potential["town"] >= least_pressure**2)
        search = Search(Options(time_limit=20, cores=1))
        auto(search, held)
        found = marginal_prices(
            model.block, lowered, search.incumbent.point, time.monotonic() + seconds
        )
        return found["town"][0]

    assert price(0, 10) > 0
    assert price(60, 10) is None
    assert price(0, -1) is None
