import casadi
import numpy as np
import pytest

from gascvx.modeling.affine import Affine
from gascvx.modeling.cone_term import Cone
from gascvx.modeling.powers import EvenPower, NegativePower, OddPower
from gascvx.modeling.terms import Power, Product, SignedSquare

COUNT = 4000
PARAMETERS = {
    SignedSquare: [1e-5, 0.01, 3],
    Power: [0.114, 0.5, 1, 2],
    OddPower: [3, 5, 11],
    EvenPower: [2, 4],
    NegativePower: [-1, -2, -3],
    Product: [1],
    Cone: [0.1, 0.5, 0.7],
}
KINDS = list(PARAMETERS)


def boxes(kind):
    """A term, boxes of every sign and width, and in each a point of the graph, often at an end."""
    rng, intervals, inputs = np.random.default_rng(0), [], []
    for _ in range(1 + (kind in (Product, Cone))):
        ends = rng.uniform(-300, 300, (2, COUNT)) * (rng.random((2, COUNT)) < 0.8)
        ends = ends / 100 if kind in (OddPower, EvenPower, NegativePower) else ends
        low, high = np.sort(np.abs(ends) / 50 if kind in (Power, Cone) else ends, axis=0)
        if kind is NegativePower:
            side = rng.choice([-1, 1], COUNT)
            low, high = np.sort(side * (0.1 + np.abs([low, high])), axis=0)
        high = low + (high - low) * rng.choice([0, 1e-9, 1e-3, 1, 1, 1], COUNT)
        intervals.append((low, high))
        inputs.append(np.clip(low + (high - low) * rng.uniform(-0.2, 1.2, COUNT), low, high))
    parameter = rng.choice(np.array(PARAMETERS[kind], float), COUNT)
    term = kind((Affine.of_columns(np.arange(COUNT)),) * (1 + len(inputs)), parameter)
    result = term.evaluate(inputs, np)
    if kind is Cone:
        result *= np.clip(rng.uniform(-2, 2, COUNT), -1, 1)
    around = rng.choice([0, 1, np.inf], (2, COUNT))
    return term, [(result - around[0], result + around[1]), *intervals], [result, *inputs]


def clearance(planes, values):
    result, *inputs = (value[planes.entries] for value in values)
    height = sum(slope * one for slope, one in zip(planes.slopes, inputs, strict=True))
    return planes.side * (result - height - planes.intercept) / (1 + np.abs(height))


def test_each_term_is_its_formula_in_numpy_and_casadi():
    for kind, inputs, value in (
        (SignedSquare, [-3], -4.5),
        (Power, [9], 3),
        (Product, [2, -4], -8),
    ):
        term = kind((), np.array([0.5]))
        assert term.evaluate([np.array([one]) for one in inputs], np) == value
        assert float(term.evaluate(list(map(casadi.DM, inputs)), casadi)) == value


@pytest.mark.parametrize("kind", KINDS)
def test_narrowing_keeps_every_point_of_the_graph(kind):
    term, intervals, values = boxes(kind)
    with np.errstate(all="ignore"):
        narrowed = term.narrow(intervals)
    for (low, high), value in zip(narrowed, values, strict=True):
        slack = 1e-9 * (1 + np.abs(value))
        assert not np.any((value < low - slack) | (value > high + slack))
        assert np.isfinite(low if kind is Cone else high - low).mean() > 0.1


@pytest.mark.parametrize("kind", KINDS[:-1])
def test_the_envelope_holds_the_graph_from_both_sides(kind):
    term, intervals, values = boxes(kind)
    with np.errstate(all="ignore"):
        envelope = term.envelope(intervals)
    for side in (1, -1):
        planes = [one for one in envelope if one.side == side]
        assert min(clearance(one, values).min(initial=0) for one in planes) > -1e-9
        covered = np.concatenate([one.entries for one in planes])
        assert np.isin(np.flatnonzero(intervals[1][1] - intervals[1][0] > 1), covered).all()


@pytest.mark.parametrize("kind", KINDS[:-2])
def test_tangents_touch_where_asked_and_hold_the_graph_elsewhere(kind):
    term, intervals, values = boxes(kind)
    at = np.random.default_rng(1).uniform(*intervals[1])
    with np.errstate(all="ignore"):
        tangents = term.tangents(intervals, [values[0], at])
    for planes in tangents[: 1 if kind is EvenPower else 2]:
        assert len(planes.entries) > 100
        assert clearance(planes, values).min() > -1e-9
        assert np.abs(clearance(planes, [term.evaluate([at], np), at])).max() < 1e-9


@pytest.mark.parametrize("kind", [EvenPower, NegativePower])
def test_a_range_across_0_keeps_the_points_of_both_sides(kind):
    rng = np.random.default_rng(2)
    term = boxes(kind)[0]
    x, ends = rng.uniform(-2, 2, COUNT), (np.full(COUNT, -2.0), np.full(COUNT, 2.0))
    y = term.evaluate([x], np)
    with np.errstate(all="ignore"):
        narrowed = term.narrow([(y - 0.1, y + 0.1), ends])
        envelope = term.envelope([(y - 0.1, y + 0.1), ends])
    for (low, high), value in zip(narrowed, (y, x), strict=True):
        assert not np.any((value < low - 1e-9) | (value > high + 1e-9))
    assert min(clearance(one, [y, x]).min(initial=0) for one in envelope) > -1e-9


def test_a_cones_planes_hold_it_and_cut_off_points_outside():
    term, intervals, values = boxes(Cone)
    outside = [(0.1 + 1.1 * term.evaluate(values[1:], np)) * (-1) ** np.arange(COUNT), *values[1:]]
    with np.errstate(all="ignore"):
        envelope, tangents = term.envelope(intervals), term.tangents(intervals, outside)
    assert min(clearance(one, values).min(initial=0) for one in envelope + tangents) > -1e-9
    cut = np.concatenate([one.entries[clearance(one, outside) < 0] for one in tangents])
    assert len(np.unique(cut)) > 0.97 * COUNT  # the rest would need planes that are too steep
