"""Products and powers in a model: their bounds, squares, and parameters."""

import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from gascvx import sets
from gascvx.modeling.lowering import lower


@pytest.mark.parametrize("options", [{}, {"method": "R1", "tighten": "none"}])
@pytest.mark.parametrize(
    ("use", "cause"),
    [
        (lambda model, x: model.product(2 * x + 1, x[0]), r"x\[1\] has no upper bound"),
        (lambda model, x: model.signed_square(cp.sum(x)), r"x\[1\] has no upper bound"),
        (lambda model, x: model.power(x[0], -1), r"x\[0\] may be 0"),
        (lambda model, x: model.add(x <= cp.Parameter(name="cap")), "parameter cap has no value"),
        (lambda model, x: model.add(x @ [1, np.inf] <= 1), "constraint .* not finite"),
        (lambda model, x: model.minimize(x[0] + np.inf), "objective .* not finite"),
    ],
)
def test_what_is_missing_at_the_solve_is_named(use, cause, options):
    model = gx.Model()
    use(model, model.variable(2, 0, [1, np.inf], name="x"))
    with pytest.raises(gx.InputError, match=cause):
        gx.solve(model, **options)


@pytest.mark.parametrize("options", [{}, {"method": "R1", "tighten": "none"}])
def test_later_constraints_give_the_bounds_or_the_verdict(options):
    model = gx.Model()
    x = model.variable(lower=0)
    inverse = model.power(x, -1)
    model.minimize(x + 4 * inverse)
    model.add(x <= 5, inverse <= 10)
    assert gx.solve(model, **options).objective == pytest.approx(4, rel=1e-4)
    model.add(model.power(model.variable(), 2) <= -1)
    assert gx.solve(model, **options).status == "infeasible"


def test_the_diagonal_of_an_outer_product_is_made_of_squares():
    model = gx.Model()
    x = model.variable(3, -1, 1)
    model.minimize(cp.trace(model.product(x[:, None], x[None, :])))
    assert {type(term).__name__: len(term) for term in lower(model).terms} == {
        "EvenPower": 3,
        "Product": 6,
    }
    assert gx.bound(model, tighten="none").bound == pytest.approx(0, abs=1e-6)  # planes give −3


def test_each_exponent_of_an_array_has_its_own_formula():
    model, exponents = gx.Model(), np.array([-2, -1, 0, 1, 2, 3])
    x = model.variable(lower=-3, upper=-2)
    powers = model.power(x, exponents)
    model.maximize(x)
    assert gx.solve(model).value(powers) == pytest.approx((-2.0) ** exponents, rel=1e-4)


def test_a_parameter_is_read_at_each_solve():
    model, price = gx.Model(), cp.Parameter()
    x = model.variable(lower=-1, upper=2)
    model.maximize(model.product(price * x, x) + x)
    for price.value, best in ((3, 14), (-1, 0.25)):
        assert gx.solve(model).objective == pytest.approx(best, rel=1e-4)


def test_a_compressor_burns_its_fuel_although_nothing_reads_it():
    model = gx.Model()
    fuel, on = model.variable(), model.variable(binary=True)
    unit = sets.Compression(0.04, 0.114, (1.1, 2.56), (0, 400), (1600, 4900), (1600, 4900))
    model.add_in(unit, 300, 2000, 4000, fuel, on)
    assert gx.solve(model).value(fuel) == pytest.approx(12 * (2**0.114 - 1), rel=1e-5)


def test_a_root_of_a_networks_fuel_may_be_at_0():
    model = gx.build_model(gx.load("example", periods=1))
    model.minimize(model.objective + 10 * cp.sum(model.power(model.fuel, 0.7)))
    result = gx.solve(model)
    assert (result.status, result.value(model.fuel).min()) == ("optimal", 0)
    assert not [note for note in result.notes if "failed" in note]
