"""The quick test that a solve gives a user's relaxation."""

import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from gascvx import sets
from gascvx.testing.audit import faulty_form, own_forms


@pytest.fixture(scope="module")
def model():
    return gx.build_model(gx.load("example", periods=2))


def with_fuel_floor(monkeypatch, share):
    def form(unit, *arguments, integer):
        hull = unit.relax(*arguments, form="power", integer=integer)
        return [*hull, arguments[3] >= share * arguments[0]]

    monkeypatch.setattr(sets.Compression, "_registered", {"mine": form})
    return {sets.Compression: "mine"}


def test_built_in_forms_are_not_tested(model):
    forms = {sets.Weymouth: "hull", sets.Compression: "soc"}
    assert own_forms(model, forms) == []
    assert faulty_form(model, forms) is None


def test_a_valid_form_passes(model, monkeypatch):
    forms = with_fuel_floor(monkeypatch, 0.0)
    assert own_forms(model, forms) == ["the form 'mine' of Compression"]
    assert faulty_form(model, forms) is None


def test_a_wrong_form_is_named_with_the_point_that_it_loses(model, monkeypatch):
    fault = faulty_form(model, with_fuel_floor(monkeypatch, 0.005))
    assert fault.startswith("the form 'mine' of Compression cuts off the true point (flow=")


class Square:
    """y = x² on [0, 10], with no `sample`, and a relaxation that ends at `reach`."""

    def __init__(self, reach):
        self.reach = reach

    def exact(self, equations, x, y):
        equations.add(y == equations.signed_square(x))

    def relax(self, x, y, *, integer):
        return [cp.square(x) <= y, y <= self.reach * x]

    def within(self, x, y):
        return self


class SampledSquare(Square):
    def sample(self, count, *, seed=None):
        x = np.random.default_rng(seed).uniform(0, 10, count)
        return x, x**2


@pytest.mark.parametrize("kind", [Square, SampledSquare])
@pytest.mark.parametrize("reach", [10, 6])
def test_a_set_of_ones_own_is_tested_on_samples_and_at_a_known_point(kind, reach):
    model = gx.Model()
    x, y = model.variable((2,), 0, 10), model.variable((2,), 0, 100)
    model.add_in(kind(reach), x, y)
    known = {x.id: np.array([1.0, 8.0]), y.id: np.array([1.0, 64.0])}
    assert bool(faulty_form(model, {}, known)) == (reach < 10)
    assert bool(faulty_form(model, {})) == (reach < 10 and kind is SampledSquare)
