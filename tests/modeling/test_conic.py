import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from gascvx.errors import InputError
from gascvx.modeling.affine import Affine
from gascvx.modeling.conic import compile_conic
from gascvx.modeling.conic.cones import Cones
from gascvx.modeling.model import Model
from gascvx.search.relaxation import relax_model
from gascvx.sets import Weymouth
from gascvx.solvers.registry import solve_conic
from tests.networks import write_everything
from tests.solvers import bank


def solved(program, solver=None):
    outcome = solve_conic(program, solver=solver, time_limit=60, gap=1e-6)
    assert outcome.stop == "solved"
    return outcome


def pipe_model():
    """The largest drop at a flow of 100 is on the secant over the flow's range."""
    model = Model()
    flow, inlet, outlet = model.variable(1, 0, 400), *(model.variable(1, 0, 5000) for _ in "io")
    pipe = Weymouth(resistance=0.01, flow=(0, 400), inlet=(0, 5000), outlet=(0, 5000))
    model.add_in(pipe, flow, inlet, outlet)
    model.add(flow == 100)
    model.minimize(cp.sum(outlet - inlet))
    return model, flow


def test_given_bounds_narrow_the_sets():
    model, flow = pipe_model()

    def bounds(variable):
        return np.zeros(1), np.full(1, 200.0 if variable is flow else 5000.0)

    assert solved(compile_conic(model, {})).bound == pytest.approx(-400, rel=1e-5)
    assert solved(compile_conic(model, {}, bounds)).bound == pytest.approx(-200, rel=1e-5)


def test_the_form_goes_by_the_class_of_the_set():
    model, _ = pipe_model()
    with pytest.raises(InputError, match="no form 'mine'"):
        compile_conic(model, {Weymouth: "mine"})
    assert compile_conic(model, {bank.Convex: "mine"}).size["variables"]


def test_continuous_frees_the_models_binaries_and_the_sets():
    def either(x):
        side = cp.Variable(boolean=True)
        return [x == 3 * side]

    model = Model()
    x, on = model.variable((), 1, 9), model.variable(binary=True)
    model.add_in(bank.Convex(either), x)
    model.add(4 * on >= 1)
    model.minimize(x + on)
    assert solved(compile_conic(model, {})).bound == pytest.approx(4)
    assert solved(compile_conic(model, {}, integer=False)).bound == pytest.approx(1.25)


def test_values_come_back_in_shape_for_used_unused_and_empty_variables():
    model, floor = Model(), np.arange(6.0).reshape(2, 3) * 1000
    unused, empty, used = model.variable(2, 4, 4), model.variable((0, 3)), model.variable((2, 3))
    model.add(used >= floor)
    model.implied.append(used >= floor + 1)
    model.minimize(cp.sum(used))
    program = compile_conic(model, {})
    values = program.values(solved(program).point)
    assert values[used.id] == pytest.approx(floor)
    assert values[unused.id].tolist() == [4, 4]
    assert values[empty.id].shape == (0, 3)


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda x: [cp.square(x) >= 1], "convex"),
        (lambda x: [True], "convex"),
        (lambda x: [cp.exp(x) <= 3], "power cones only"),
        (lambda x: [cp.power(x, 0.1140001) >= 1], "round an exponent"),
        (lambda x: [x == cp.Variable(integer=True)], "general integers"),
    ],
)
def test_a_relaxation_that_cannot_be_trusted_is_refused(write, cause):
    model = Model()
    model.add_in(bank.Convex(write), model.variable((), 0, 5))
    with pytest.raises(InputError, match=cause):
        compile_conic(model, {})


def test_a_tangent_cuts_off_its_point_and_no_point_of_the_cone():
    random, count = np.random.default_rng(0), 400
    columns = np.arange(3 * count).reshape(3, count)
    cones = Cones(*map(Affine.of_columns, columns), random.uniform(0.05, 0.95, count))

    def surface():
        x, y = random.exponential(size=(2, count)) * (random.random((2, count)) > 0.1)
        return x, y, cones.mean(x, y), random.choice([-1, 1], count)

    x, y, z, side = surface()
    outside = np.concatenate([x, y, side * (z + 0.5)])
    missed = cones.violation(outside) > 1e-4
    tangents = cones.separate(outside, 1e-4)
    assert len(tangents) == missed.sum() > 0.9 * count
    assert (tangents.violation(outside) > 0).all()
    for _ in range(20):
        x, y, z, side = surface()
        assert tangents.violation(np.concatenate([x, y, side * z])).max() < 1e-12


@pytest.mark.parametrize("tighten", ["none", "propagate"])
@pytest.mark.parametrize("method", ["R1", "R2", "R3"])
def test_two_solvers_agree_on_a_network(tmp_path, method, tighten):
    model = gx.build_model(gx.load(*write_everything(tmp_path), periods=2))
    program = relax_model(model, method=method, tighten=tighten)
    assert solved(program, "oa").bound == pytest.approx(solved(program, "scip").bound, rel=1e-4)


@pytest.mark.parametrize("compressor", ["power", "soc"])
@pytest.mark.parametrize("network", ["GasLib-11", "GasLib-24"])
def test_algorithm_one_closes_the_small_networks(data, network, compressor):
    files = (data / "gaslib" / network / f"{network}.{kind}" for kind in ("net", "scn"))
    result = gx.solve(gx.load(*files, study="paper"), method="R1", compressor=compressor)
    assert result.status == "optimal"
