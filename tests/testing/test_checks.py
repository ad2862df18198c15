"""Each check must catch the fault that it is there for."""

import subprocess
import sys
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pytest

from gascvx import sets, testing
from gascvx.errors import InputError
from gascvx.sets import towers

PIPE = testing.hard_boxes(sets.Weymouth)["ordinary"]
UNIT = testing.hard_boxes(sets.Compression)["ordinary"]


@pytest.fixture
def registered(monkeypatch):
    def register(kind, relaxation):
        monkeypatch.setattr(kind, "_registered", {})
        sets.register(kind, "mine", relaxation)
        return "mine"

    return register


@pytest.mark.parametrize("wrong", [Fraction(1, 9), Fraction(1, 8), Fraction(9, 79)])
def test_a_tower_with_its_exponent_on_the_wrong_side_is_caught(monkeypatch, wrong):
    # The same fraction on both sides is right for one tower, and wrong for the other.
    monkeypatch.setattr(towers, "safe_exponents", lambda *_: (wrong, wrong))
    with pytest.raises(AssertionError, match="cuts off the true point"):
        testing.check_true_points(UNIT, "soc-plain")


def test_the_tangent_that_the_paper_prints_is_caught_on_a_lopsided_box(registered):
    def as_printed(pipe, flow, inlet, outlet, *, integer):
        top = np.maximum(pipe.flow[1], 0)
        tangent = cp.multiply(pipe.resistance * top, 2 * flow - top)
        return [inlet - outlet >= tangent]

    form = registered(sets.Weymouth, as_printed)
    testing.validate(PIPE, form)
    with pytest.raises(AssertionError, match="cuts off the true point"):
        testing.validate(testing.hard_boxes(sets.Weymouth)["lopsided backwards"], form)
    with pytest.raises(AssertionError, match=r"^box '.+': form 'mine' cuts off"):
        testing.validate(sets.Weymouth, form)


@pytest.mark.parametrize(
    ("one_set", "form"), [(PIPE, "mccormick"), (PIPE, "polyhedral"), (UNIT, "soc")]
)
def test_a_looser_form_is_not_taken_for_the_hull(one_set, form):
    with pytest.raises(AssertionError, match="is not the hull"):
        testing.check_hull(one_set, form)
    assert testing.support_gaps(one_set, form).min() > -1e-6


def test_forms_nested_the_wrong_way_round_are_caught():
    with pytest.raises(AssertionError, match=r"'soc-plain' reaches .* past 'soc'"):
        testing.check_nested(UNIT, "soc-plain", "soc", directions=30)


def test_a_binary_that_leaves_the_drop_free_is_caught(registered):
    def flow_only(pipe, flow, inlet, outlet, *, integer):
        ahead = cp.Variable(flow.shape, boolean=integer)
        signed = [flow <= 400 * ahead, flow >= -300 * (1 - ahead), ahead >= 0, ahead <= 1]
        return signed + pipe.relax(flow, inlet, outlet)

    with pytest.raises(AssertionError, match="keeps the rules of no direction"):
        testing.check_binaries(PIPE, registered(sets.Weymouth, flow_only))


def test_a_ratio_that_no_mode_enforces_is_caught(registered):
    def loose(unit, *arguments, integer):
        wider = sets.Compression(0.04, 0.114, (1, 3), unit.flow, unit.inlet, unit.outlet)
        return wider.relax(*arguments, form="none")

    with pytest.raises(AssertionError, match="keeps the rules of no direction or mode"):
        testing.check_binaries(UNIT, registered(sets.Compression, loose))


def test_binary_weights_are_caught(registered):
    def all_or_nothing(unit, flow, *others, integer):
        full = cp.Variable(flow.shape, boolean=integer)
        ends = [flow == 400 * full - 300 * others[5], full >= 0, full <= 1]
        return ends + unit.relax(flow, *others)

    form = registered(sets.Compression, all_or_nothing)
    with pytest.raises(AssertionError, match="loses the true point"):
        testing.check_binaries(UNIT, form)


def test_an_empty_relaxation_is_caught(registered):
    form = registered(sets.Weymouth, lambda pipe, flow, *_, integer: [flow >= 1, flow <= 0])
    with pytest.raises(AssertionError, match="by inf"):
        testing.check_true_points(PIPE, form)


def test_every_entry_of_an_array_is_checked(registered):
    form = registered(sets.Weymouth, lambda pipe, flow, *_, integer: [flow <= 350])
    pipes = sets.Weymouth(0.01, (0, [300, 400]), (1600, 4900), (1600, 4900))
    with pytest.raises(AssertionError, match=r"flow=\(0.0, 400.0\)"):
        testing.check_true_points(pipes, form)


class Parabola:
    """y = x² on [0, 1], under a line that is its secant at slope 1."""

    def __init__(self, slope):
        self.slope = slope

    def sample(self, count, seed):
        x = np.random.default_rng(seed).permutation(np.linspace(0, 1, count))
        return x, x**2

    def relax(self, x, y, *, integer):
        return [cp.square(x) <= y, y <= self.slope * x]


def test_a_set_of_ones_own_is_checked():
    testing.validate(Parabola(1))
    testing.check_hull(Parabola(1))
    with pytest.raises(AssertionError, match="cuts off"):
        testing.validate(Parabola(0.99))


def test_it_needs_no_test_framework():
    code = "import sys, gascvx.testing; print({'pytest', 'hypothesis'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


class Square:
    """Written with no care for scaling, as a user would."""

    def __init__(self, high, lift=0.0):
        self.high, self.lift = high, lift

    def sample(self, count, seed):
        x = np.random.default_rng(seed).uniform(0, self.high, count)
        return x, x**2

    def relax(self, x, y, *, integer):
        return [cp.square(x) + self.lift <= y, y <= self.high * x]


@pytest.mark.filterwarnings("error")
def test_a_valid_form_with_a_badly_scaled_cone_passes(registered, capsys):
    def textbook(pipe, flow, inlet, outlet, *, integer):
        return [cp.multiply(pipe.resistance, cp.square(flow)) <= inlet - outlet]

    pipe = sets.Weymouth(0.01, (0, 400), (1600, 4900), (1600, 4900))
    testing.check_true_points(pipe, registered(sets.Weymouth, textbook))
    testing.check_hull(Square(400), directions=20)
    testing.validate(Square(400))
    assert capsys.readouterr().out.startswith("Passed: no true point that the default form cuts")


def test_a_small_fault_in_such_a_form_is_shown_with_its_coordinates_named():
    with pytest.raises(AssertionError, match=r"point \(x=\S+, y=\S+\) .*on Square\(high=400"):
        testing.validate(Square(400, lift=20.0))


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: testing.validate("Weymouth"), "subject"),
        (lambda: testing.validate(PIPE, 3), "form"),
        (lambda: testing.validate(PIPE, seed="1"), "seed"),
        (lambda: testing.check_true_points(sets.Weymouth), "nonconvex_set"),
        (lambda: testing.check_true_points(PIPE, count=0), "count"),
        (lambda: testing.check_binaries(PIPE, tolerance="1e-5"), "tolerance"),
        (lambda: testing.support_gaps(PIPE, directions=-1), "directions"),
        (lambda: testing.check_nested(PIPE, "hull"), "forms"),
        (lambda: testing.hard_boxes([]), "kind"),
    ],
)
def test_a_bad_argument_is_named(call, name):
    with pytest.raises(InputError, match=f"^{name} must be"):
        call()


def test_a_form_without_the_integer_keyword_is_refused(registered):
    with pytest.raises(InputError, match="must take the keyword `integer`"):
        registered(sets.Weymouth, lambda pipe, flow, inlet, outlet: [])
    registered(sets.Weymouth, lambda pipe, *arguments, **options: [])


@pytest.mark.parametrize("kind", [sets.Pressure, sets.Product, sets.SignedSquare, sets.Power])
def test_every_hard_box_has_true_points(kind):
    for box in testing.hard_boxes(kind).values():
        assert box.contains(*box.sample(5, seed=0)).all()
