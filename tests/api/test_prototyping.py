"""A researcher's changes to the model are honoured by every method, with valid bounds."""

import time

import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from gascvx import sets
from tests.problem import peak_day

EXACT = ["auto", "global"]
METHODS = [*EXACT, "R1", "R2", "R3"]
every_method = pytest.mark.parametrize("method", METHODS)


class Square:
    """y = x² on [low, high]."""

    def __init__(self, low, high):
        self.low, self.high = low, high

    def exact(self, equations, x, y):
        equations.add(x >= self.low)
        equations.add(x <= self.high)
        equations.add(y == equations.signed_square(x))

    def relax(self, x, y, *, form="hull", integer=False):
        secant = cp.multiply(self.low + self.high, x) - self.low * self.high
        return [cp.square(x) <= y, y <= secant]

    def within(self, x, y):
        return Square(np.maximum(self.low, x[0]), np.minimum(self.high, x[1]))


@pytest.fixture
def model():
    return gx.build_model(peak_day.case())


def solved(model, method, optimum):
    """The result, once both bounds are known to hold the optimum between them."""
    result = gx.solve(model, method=method, time_limit=60, gap=1e-6 if method in EXACT else 1e-4)
    assert result.lower_bound <= optimum + 1e-6 * abs(optimum)
    assert result.upper_bound == pytest.approx(optimum, rel=1e-5)
    if method in EXACT:
        assert result.lower_bound == pytest.approx(optimum, rel=1e-5)
    return result


@every_method
def test_a_cap_on_the_days_fuel_binds(model, method):
    cap = peak_day.fuel(40).sum()
    assert peak_day.cost(0) < peak_day.cost(40) - 500
    model.add(cp.sum(model.fuel) <= cap)
    result = solved(model, method, peak_day.cost(40))
    assert sum(result.schedule.fuel["station"]) == pytest.approx(cap, abs=1e-6)
    assert result.schedule.withdrawal["tank"] == pytest.approx([0, 40], abs=1e-2)


@every_method
def test_a_cap_that_cannot_be_met_gives_no_schedule(model, method):
    model.add(cp.sum(model.fuel) <= 0.99 * peak_day.fuel(100).sum())
    result = gx.solve(model, method=method, time_limit=60)
    assert result.schedule is None
    assert result.status in (["infeasible"] if method in EXACT else ["infeasible", "unknown"])


@pytest.mark.parametrize("method", METHODS[:-1])  # R3 picks the bypass, which serves less
def test_an_objective_below_zero_on_a_variable_of_ones_own(model, method):
    least = model.variable((), 0, 80**2)
    model.add(least <= model.potential[model.instance.nodes.ids.index("town")])
    model.minimize(-least)
    result = solved(model, method, -(80**2 - 0.01 * 200**2))
    assert result.objective == "custom"
    assert result.value(least) == pytest.approx(min(result.schedule.pressure["town"]) ** 2)


@pytest.mark.parametrize("method", METHODS[:-1])  # R3 sees no need to rent, so its polish fails
def test_a_binary_of_ones_own_that_spans_the_periods(model, method):
    rented = model.variable(binary=True)
    model.add(model.withdrawal <= 100 * rented, cp.sum(model.fuel) <= peak_day.fuel(40).sum())
    model.minimize(model.objective + 700 * rented)
    assert solved(model, method, peak_day.cost(40) + 700).value(rented) == pytest.approx(1)


@every_method
def test_a_set_of_ones_own_moves_the_optimum(model, method):
    wear = model.variable(model.fuel.shape, 0, 100)
    model.add_in(Square(0, 10), model.fuel, wear)
    model.minimize(model.objective + 10_000 * cp.sum(wear))
    withdrawn = np.linspace(0, 100, 10_001)
    costs = peak_day.cost(withdrawn) + 10_000 * (peak_day.fuel(withdrawn) ** 2).sum(axis=0)
    assert 0 < withdrawn[costs.argmin()] < 100
    result = solved(model, method, costs.min())
    assert result.value(wear) == pytest.approx(result.value(model.fuel) ** 2, abs=1e-6)


def test_the_limit_ends_a_set_of_ones_own_that_hangs(model, monkeypatch):
    model.add_in(Square(0, 10), model.fuel, model.variable(model.fuel.shape, 0, 100))
    monkeypatch.setattr(Square, "exact", lambda *_: time.sleep(3600))
    result = gx.solve(model, time_limit=0.5)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")


def test_modes_that_a_cap_rules_out_are_no_proof_of_infeasibility(model):
    rented = model.variable(binary=True)
    model.add(model.withdrawal <= 100 * rented, cp.sum(model.fuel) <= peak_day.fuel(40).sum())
    model.minimize(model.objective + 700 * rented)
    result = gx.solve(model, method="R1", compressor="none")
    assert (result.status, result.stop_reason) == ("unknown", "polish_failed")
    assert result.lower_bound == pytest.approx(peak_day.STARTUP)


def test_forms_of_ones_own_are_compared_unasked(model, monkeypatch):
    for kind in (sets.Weymouth, sets.Compression):
        monkeypatch.setattr(kind, "_registered", {})

    def like(form):
        return lambda one, *arguments, integer: one.relax(*arguments, form=form, integer=integer)

    sets.register(sets.Weymouth, "my-pipe", like("hull"))
    sets.register(sets.Compression, "my-unit", like("none"))
    table = gx.compare(model, tighten="none", continuous=True)
    assert (len(table), set(table["status"])) == (4 * 3, {"bound"})
    assert list(table["compressor"][:3]) == ["soc", "power", "my-unit"]

    table = gx.compare(model, tighten="none", methods=["R1", "my-pipe", "global"])
    table = table.set_index(["method", "compressor"])["dual_bound"]
    assert len(table) == 2 * 2 + 1
    assert table["my-pipe", "soc"] == pytest.approx(table["R1", "soc"])
    assert table["R1", "my-unit"] == pytest.approx(peak_day.STARTUP)
    assert table.max() == pytest.approx(peak_day.cost(0), rel=1e-4)


def test_a_copy_takes_a_change_alone(model):
    model.copy().add(cp.sum(model.fuel) <= 0)
    solved(model, "R1", peak_day.cost(0))
