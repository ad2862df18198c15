"""Whole solves of models whose numbers are far from 1."""

from pathlib import Path

import numpy as np
import pytest

import gascvx as gx
from gascvx.solvers import isolation

METHODS = ["auto", "R1", "global"]


@pytest.fixture(autouse=True)
def in_process(monkeypatch):
    monkeypatch.setattr(isolation, "CAN_FORK", False)


def small():
    """Least at x = 3 and y = 4, where it costs 17. The relaxation is exact there."""
    model = gx.Model()
    x, y = model.variable(lower=0, upper=3), model.variable(lower=0, upper=10)
    model.add(model.product(x, y) >= 12)
    model.minimize(3 * x + 2 * y)
    model.add(y <= 4 + 0.5 * (3 - x))
    return model, x, y


def assert_optimum(solution, value):
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(value, rel=2e-4)
    assert solution.bound <= value + 1e-6 * abs(value)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [1e-12, 1e13])
def test_a_chain_of_variables_in_other_units(method, factor):
    model, x, y = small()
    energy, total = model.variable(), model.variable()
    model.add(energy == factor * (x + y), total >= energy + factor * y)
    model.minimize(model.objective + total / factor)
    assert_optimum(gx.solve(model, method=method, time_limit=20), 17 + 11)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [1e-9, 1e12, 1e22])
def test_a_scaled_objective(method, factor):
    model, x, _ = small()
    model.minimize(factor * model.objective)
    solution = gx.solve(model, method=method, time_limit=20)
    assert_optimum(solution, 17 * factor)
    assert solution.value(x) == pytest.approx(3, abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("big_m", [1e7, 1e15])
def test_a_big_m_on_a_capacity_that_nothing_else_bounds(method, big_m):
    model, _, y = small()
    built, capacity = model.variable(binary=True), model.variable(lower=0)
    model.add(y <= capacity, capacity <= big_m * built)
    model.minimize(model.objective + capacity + 50 * built)
    assert_optimum(gx.solve(model, method=method, time_limit=20), 17 + 4 + 50)
    if method != "auto":
        assert 60 < gx.bound(model, method=method, tighten="none").bound <= 71 + 1e-5


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("price", [1e-5, 1e-11])
def test_a_faint_price_that_falls_without_end_gives_no_bound(method, price):
    model, x, y = small()
    sink, step = model.variable(), model.variable()
    model.add(sink == step + y, step <= x)
    model.minimize(1000 * model.objective + price * sink)
    assert gx.bound(model, method=method, time_limit=20).lower_bound in (None, -np.inf)


def metre_pipe(flow):
    """A fixed pressure behind a pipe whose drop is 1e-11 of it, in a loop that needs no fuel."""
    network = gx.Network("metre")
    network.add_node("well", pressure=(50, 70))
    network.add_node("fork", pressure=(40, 70))
    network.add_node("town", pressure=(57.345465, 57.345465))
    network.add_pipe("left", "well", "fork", resistance=300 / flow**2, flow=(-1e4, 1e4))
    network.add_pipe("right", "well", "town", resistance=900 / flow**2, flow=(-1e4, 1e4))
    network.add_pipe("metre", "fork", "town", length=1, diameter=1, flow=(-1e4, 1e4))
    return gx.Case(network, {"well": flow, "fork": -0.3 * flow, "town": -0.7 * flow})


@pytest.mark.parametrize("way", [{}, {"method": "R1", "tighten": "obbt"}])
@pytest.mark.parametrize("flow", [0.03, 0.5])
def test_a_pipe_a_metre_long_beside_a_fixed_pressure(flow, way):
    result = gx.solve(metre_pipe(flow), time_limit=20, **way)
    assert result.status == "optimal"
    assert result.schedule.flow["left"] == pytest.approx([flow / (1 + 3**-0.5)], rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_a_limit_missed_by_a_hair_is_no_proof(method):
    network = gx.Network("hair")
    network.add_node("well", pressure=(40, 70))
    network.add_node("town", pressure=(60 * (1 + 5e-9), 70))
    network.add_pipe("main", "well", "town", resistance=1300 / 9000**2, flow=(0, 9000 - 4e-5))
    result = gx.solve(gx.Case(network, {"well": 9000, "town": -9000}), method=method)
    assert result.status == "optimal"


@pytest.mark.parametrize("way", [{}, {"method": "global"}, {"method": "R1", "tighten": "none"}])
@pytest.mark.parametrize("flow", [0.1, 10])
def test_a_drop_within_the_margin_of_two_fixed_pressures_is_no_proof(flow, way):
    network = gx.Network("level")
    network.add_node("well", pressure=(60, 60))
    network.add_node("town", pressure=(60, 60))
    network.add_pipe("one", "well", "town", resistance=3e-7, flow=(-1e4, 1e4))
    network.add_pipe("two", "well", "town", resistance=6e-7, flow=(-1e4, 1e4))
    result = gx.solve(gx.Case(network, {"well": flow, "town": -flow}), **way)
    assert result.status == "optimal"


@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        ("tiny-flows", {"objective": "fuel", "method": "R1", "tighten": "obbt"}, 0.0),
        ("huge-flows", {"objective": "boost", "method": "global", "tighten": "none"}, 9.0457),
        ("hairline", {}, 100.497),
    ],
)
def test_the_networks_that_once_misled_the_solvers(data, name, options, optimum):
    stem = Path(data) / "faults" / name
    case = gx.load(f"{stem}.net", f"{stem}.scn", study=f"{stem}.toml")
    result = gx.solve(case, time_limit=30, **options)
    assert result.lower_bound <= optimum + 1e-3
    assert result.upper_bound == pytest.approx(optimum, abs=1e-3, rel=1e-4)
