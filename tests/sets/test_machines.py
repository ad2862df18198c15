"""The machines' enclosures and exact equations lose no true point."""

import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from gascvx import testing
from gascvx.modeling.lowering import lower
from gascvx.modeling.presolve import presolve
from gascvx.modeling.propagation import Infeasible
from gascvx.problem.hardware.machine_sets import machine_sets
from gascvx.problem.hardware.wiring import Wiring
from gascvx.sets import Piston, Turbo
from gascvx.sets.cells import biquadratic_span
from gascvx.sets.machine_enclosure import PLANE_AXES, enclose
from tests.sets.solving import extreme

SHARED = {
    "flow": (0, 900),
    "suction": (40, 70),
    "discharge": (40, 80),
    "density": 0.8,
    "flow_work": (130, -0.3, 1e-3),
    "kappa": 0.228,
    "power": (500, 0.6, -1e-5),
    "energy": (0.3, 2e-4, 1e-8),
}
TURBO = SHARED | {
    "speed": (4500, 9000),
    "head": (-1, 1e-4, 7e-7, 0.5, 4e-4, 1e-8, -2.5, 1e-5, -2e-9),
    "efficiency": (0.84, 0, -9e-9, 0, 5.4e-5, 0, -0.081, 0, 0),
    "surge": (-3, 2, 14),
    "choke": (0.5, 0, 2),
}
PISTON = SHARED | {"speed": (150, 350), "power": (0, 20, 0), "volume": 0.4, "efficiency": 0.9}
ANY_MACHINE = {
    "ordinary": {},
    "fixed suction": {"suction": (50, 50)},
    "suction near 0": {"suction": (1e-3, 70)},
    "flow above 0": {"flow": (300, 900)},
    "narrow ratio": {"ratio": (1.2, 1.25)},
    "fuel by formula": {"energy": (0, 0, 0), "fuel_factor": 0.04},
    "concave energy": {"energy": (0.3, 2e-4, -1e-8)},
    "no power": {"power": (0, 0, 0), "ratio": (1.1, 2)},
}
HARD = {
    **{f"turbo, {name}": Turbo(**TURBO | change) for name, change in ANY_MACHINE.items()},
    **{f"piston, {name}": Piston(**PISTON | change) for name, change in ANY_MACHINE.items()},
    "fixed speed": Turbo(**TURBO | {"speed": (6000, 6000)}),
    "no surge or choke": Turbo(**TURBO | {"surge": (1e3, 0, 0), "choke": (0, 0, 0)}),
    "head that peaks": Turbo(**TURBO | {"head": (0, 0.012, -9e-7, 0, 0, 0, -2, 0, 0)}),
    "torque": Piston(**PISTON, torque_max=80),
}


def assert_enclosed(machines, count):
    flow, suction, discharge, speed, power, _, on = machines.sample(count, seed=1)
    around, running = enclose(machines), on == 1
    with np.errstate(invalid="ignore"):
        work = np.where(running, flow * ((discharge / suction) ** machines.kappa - 1), 0.0)
    point = {"flow": flow, "suction": suction, "discharge": discharge, "speed": speed}
    point |= {"power": power, "work": work}
    for name, values in point.items():
        low, high = around.spans[name]
        assert np.all((low * on <= values + 1e-9) & (values <= high * on + 1e-9)), name
    for plane in around.planes:
        pairs = zip(plane, PLANE_AXES, strict=True)
        assert np.all(sum(factor * point[name] for factor, name in pairs) <= 1e-9)
    return running.mean()


@pytest.mark.parametrize("name", HARD)
def test_the_enclosure_holds_every_true_point(name):
    assert (assert_enclosed(HARD[name], 2000) > 0.5) == ("no power" not in name)


@pytest.mark.parametrize(
    "name", ["turbo, ordinary", "turbo, fuel by formula", "piston, concave energy", "torque"]
)
def test_the_relaxation_passes_the_public_checks(name):
    testing.validate(HARD[name])


@pytest.mark.parametrize("folder", ["GasLib-24", "GasLib-39", "GasLib-135", "GasLib-582"])
def test_the_enclosures_of_real_machines(data, folder):
    files = [min((data / "gaslib" / folder).glob(pattern)) for pattern in ("*.net", "*.scn")]
    instance = gx.load(*files, study="detailed").instance
    for _, machines in machine_sets(instance, instance.hardware, Wiring.of(instance.hardware)):
        assert assert_enclosed(machines, 1000) > 0.5


def test_the_enclosure_is_close_on_the_least_consumption():
    machine = HARD["turbo, ordinary"]
    flow, suction, discharge, _, _, consumed, on = np.array(machine.sample(400, seed=2))
    at = np.flatnonzero(on)[:6]
    least = [
        extreme(machine, (flow[k], suction[k], discharge[k], cp.Variable(), cp.Variable(), None, 1))
        for k in at
    ]
    assert np.all((0.75 * consumed[at] <= least) & (least <= consumed[at]))


@pytest.mark.parametrize("name", ["turbo, fuel by formula", "head that peaks", "torque"])
def test_the_exact_equations_hold_true_points_and_no_others(name):
    points = np.array(HARD[name].sample(60, seed=3))

    def reduced(values):
        model = gx.Model()
        model.add_in(
            HARD[name],
            *(model.variable(row.shape, row, row) for row in values[:6]),
            model.variable(values[6].shape, values[6], values[6], binary=True),
        )
        return presolve(lower(model))

    reduced(points)
    wrong = points[:, [np.argmax(points[4])]]
    wrong[3] *= 0.999
    with pytest.raises(Infeasible):
        reduced(wrong)


def test_a_smaller_box_keeps_its_points_and_can_be_empty():
    machine, free = HARD["turbo, ordinary"], (0, 1e5)
    part = machine.within((200, 300), (50, 52), free, free, free, free, (1, 1))
    assert assert_enclosed(part, 500) == 1
    empty = machine.within((1, 2), free, free, free, free, free, (1, 1))
    assert extreme(empty, (None, *(cp.Variable() for _ in range(6)))) == np.inf


def test_a_span_holds_a_polynomial_on_its_box():
    random = np.random.default_rng(0)
    nine, (x, y) = random.normal(size=(9, 500)), np.sort(random.normal(size=(2, 2, 500)), axis=1)
    low, high = biquadratic_span(nine, x, y)
    for s, t in random.random((20, 2)).round(1):
        u, v = x[0] + s * (x[1] - x[0]), y[0] + t * (y[1] - y[0])
        value = sum(nine[3 * i + j] * u**i * v**j for i in range(3) for j in range(3))
        assert np.all((low - 1e-12 <= value) & (value <= high + 1e-12))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"head": (1, 2, 3)}, "head must be a list of 9"),
        ({"suction": (0, 70)}, "suction must be above 0"),
        ({"kappa": 1.3}, "kappa"),
        ({"speed": (9, 1)}, "speed"),
        ({"power": (1, "a", 3)}, "power"),
    ],
)
def test_a_bad_parameter_is_named(change, words):
    with pytest.raises(gx.InputError, match=words):
        Turbo(**TURBO | change)
