"""What all sets share: validation, arrays, smaller boxes and registered forms."""

import doctest
import pickle
from importlib import import_module

import cvxpy as cp
import numpy as np
import pytest

from gascvx import sets, testing
from gascvx.errors import InputError
from tests.sets.solving import admits

BOX = {"flow": (-300, 400), "inlet": (1600, 4900), "outlet": (1600, 4900)}
USUAL = {
    sets.Weymouth: BOX | {"resistance": 0.01},
    sets.Compression: BOX | {"fuel_factor": 0.04, "exponent": 0.114, "ratio": (1.19, 2.56)},
    sets.Regulation: BOX | {"ratio": (0.25, 1)},
}
FORMS = pytest.mark.parametrize(
    ("kind", "form"),
    [(sets.Weymouth, form) for form in ("hull", "mccormick", "polyhedral")]
    + [(sets.Compression, form) for form in ("power", "soc", "soc-plain", "none")]
    + [(sets.Regulation, "big-m")],
)


def stacked(kind):
    """All the hard boxes of a kind as one set of shape (boxes, 1), and the boxes themselves."""
    boxes = list(testing.hard_boxes(kind).values())
    names = [name for name in vars(boxes[0]) if name not in ("off", "forward")]
    columns = {name: np.array([getattr(box, name) for box in boxes]).T[..., None] for name in names}
    return kind(**columns), boxes


@pytest.mark.parametrize(
    ("kind", "changes", "message"),
    [
        (sets.Weymouth, {"resistance": -1}, "resistance must be at least 0: -1"),
        (sets.Weymouth, {"resistance": [1, np.nan]}, r"resistance must be a number at entry \[1\]"),
        (sets.Weymouth, {"resistance": "high"}, "resistance must be a number"),
        (sets.Weymouth, {"flow": (5, 1)}, "flow has its lower end above its upper end: 5, 1"),
        (sets.Weymouth, {"flow": 5}, "flow must be a pair"),
        (sets.Weymouth, {"flow": ([0, 0], [1, 1, 1])}, "do not broadcast"),
        (sets.Weymouth, {"inlet": (0, np.inf)}, "inlet must be finite"),
        (sets.Weymouth, {"outlet": (-1, 1)}, "outlet must be at least 0"),
        (sets.Weymouth, {"resistance": [1, 2], "slope": [0, 0, 0]}, "do not broadcast"),
        (sets.Compression, {"exponent": 0}, "exponent must lie strictly between"),
        (sets.Compression, {"exponent": 1}, "exponent must lie strictly between"),
        (sets.Compression, {"ratio": (0.9, 2)}, "ratio must be at least 1"),
        (sets.Compression, {"fuel_factor": -0.1}, "fuel_factor must be at least 0"),
        (sets.Regulation, {"ratio": (-0.1, 1)}, "ratio must be at least 0"),
        (sets.Regulation, {"reverse": 2}, "reverse must be True or False"),
        (sets.Regulation, {"discharge_max": -1}, "discharge_max must be at least 0"),
    ],
)
def test_bad_parameters_raise_at_construction(kind, changes, message):
    with pytest.raises(InputError, match=message):
        kind(**USUAL[kind] | changes)


def test_bad_arguments_raise():
    pipes, x = sets.Weymouth([0.01, 0.02], **BOX), cp.Variable(2)
    with pytest.raises(InputError, match="do not broadcast"):
        pipes.relax(cp.Variable(3), x, x)
    with pytest.raises(InputError, match="must be affine"):
        pipes.relax(cp.square(x), x, x)
    with pytest.raises(InputError, match="no form 'hul'; its forms are hull, mccormick, polyh"):
        pipes.relax(x, x, x, form="hul")


def test_a_set_is_immutable_and_keeps_its_own_copy():
    resistance = np.array([0.01, 0.02])
    pipes = sets.Weymouth(resistance, **BOX)
    resistance[0] = 5
    assert pickle.loads(pickle.dumps(pipes)).resistance.tolist() == [0.01, 0.02]
    with pytest.raises(AttributeError):
        pipes.resistance = 1
    with pytest.raises(ValueError, match="read-only"):
        pipes.resistance[0] = 1


@pytest.mark.parametrize("module", ["weymouth", "compression", "regulation"])
def test_the_docstrings_examples_run(module):
    outcome = doctest.testmod(import_module(f"gascvx.sets.{module}"))
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("kind", USUAL)
def test_samples_are_seeded_true_points(kind):
    every, boxes = stacked(kind)
    points = every.sample(300, seed=1)
    assert points[0].shape == (300, len(boxes), 1)
    assert every.contains(*points, tolerance=1e-12).all()
    assert np.array_equal(points, every.sample(300, seed=1))


@FORMS
def test_an_array_of_sets_is_relaxed_entry_by_entry(kind, form):
    every, boxes = stacked(kind)
    sizes = np.abs(every.sample(500, seed=0)).max(axis=1) + 1e-3
    aims = np.random.default_rng(0).normal(size=(len(sizes), len(boxes), 2))

    def support(one_set, size, aim):
        scaled = [cp.Variable(aim.shape[1:]) for _ in aim]
        value = sum(map(cp.multiply, aim, scaled))
        constraints = one_set.relax(*map(cp.multiply, size, scaled), form=form)
        cp.Problem(cp.Maximize(cp.sum(value)), constraints).solve(solver=cp.CLARABEL)
        return value.value

    together = support(every, sizes, aims)
    for k in range(0, len(boxes), 2):
        assert together[k] == pytest.approx(support(boxes[k], sizes[:, k], aims[:, k]), abs=1e-4)


@FORMS
@pytest.mark.parametrize("width", [0, 1e-13, -1e-13, 1e-7, 1e-2])
def test_a_box_shrunk_around_a_true_point_keeps_it(kind, form, width):
    every, _ = stacked(kind)
    point = [values[..., 0].T for values in every.sample(2, seed=2)]
    box = [(value - width * np.abs(value), value + width * np.abs(value)) for value in point]
    smaller = every.within(*box)
    assert smaller.contains(*point).all()
    assert admits(smaller, point, form=form)


def test_within_cuts_the_box_and_the_modes():
    valve = sets.Regulation(**USUAL[sets.Regulation], bypass=True)
    wide, free = (-np.inf, np.inf), (0, 1)
    smaller = valve.within((-np.inf, 100), (2000, 9000), wide, free, (0, 0), free)
    assert (smaller.flow, smaller.inlet, smaller.outlet) == (
        (-300, 100),
        (2000, 4900),
        BOX["outlet"],
    )
    assert not smaller.contains(-50, 2000, 3000, 0, 1, 0)
    assert valve.contains(-50, 2000, 3000, 0, 1, 0)
    bypassed = valve.within(wide, wide, wide, free, free, (1, 1))
    assert bypassed.sample(20, seed=0)[5].all()


def test_a_set_of_no_entries_has_no_constraints():
    nothing = cp.Constant(np.zeros(0))
    assert sets.Weymouth([], **BOX).relax(nothing, nothing, nothing) == []


def test_a_registered_form_gets_vectors(monkeypatch):
    monkeypatch.setattr(sets.Weymouth, "_registered", {})
    seen = []

    def mine(pipe, flow, inlet, outlet, *, integer):
        seen.append((pipe.resistance.tolist(), flow.shape, integer))
        return [flow <= pipe.flow[1]]

    sets.register(sets.Weymouth, "mine", mine)
    x = cp.Variable((2, 2))
    assert len(sets.Weymouth([[1], [2]], **BOX).relax(x, x, x, form="mine", integer=True)) == 1
    assert seen == [([1, 2, 1, 2], (4,), True)]
    assert sets.Weymouth.forms() == ["hull", "mccormick", "polyhedral", "mine"]
    assert "mine" not in sets.Compression.forms()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((sets.Weymouth, "hull", print), "built-in form"),
        ((sets.Weymouth, "", print), "must be text"),
        ((sets.Weymouth, "mine", None), "must be a function"),
        (("Weymouth", "mine", print), "register takes"),
    ],
)
def test_bad_registrations_raise(arguments, message):
    with pytest.raises(InputError, match=message):
        sets.register(*arguments)
