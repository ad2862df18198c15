import casadi
import numpy as np
import pytest

from gascvx.modeling.affine import Affine
from gascvx.modeling.terms import Power, Product, SignedSquare

COUNT = 4000
KINDS = [SignedSquare, Power, Product]


def boxes(kind):
    """A term, boxes of every sign and width, and in each a point of the graph, often at an end."""
    rng, intervals, inputs = np.random.default_rng(0), [], []
    for _ in range(1 + (kind is Product)):
        ends = rng.uniform(-300, 300, (2, COUNT)) * (rng.random((2, COUNT)) < 0.8)
        low, high = np.sort(np.abs(ends) / 50 if kind is Power else ends, axis=0)
        high = low + (high - low) * rng.choice([0, 1e-9, 1e-3, 1, 1, 1], COUNT)
        intervals.append((low, high))
        inputs.append(np.clip(low + (high - low) * rng.uniform(-0.2, 1.2, COUNT), low, high))
    parameter = rng.choice([0.114, 0.5, 1, 2] if kind is Power else [1e-5, 0.01, 3], COUNT)
    term = kind((Affine.of_columns(np.arange(COUNT)),) * (1 + len(inputs)), parameter)
    result = term.evaluate(inputs, np)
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
        assert np.isfinite(high - low).mean() > 0.1


@pytest.mark.parametrize("kind", KINDS)
def test_the_envelope_holds_the_graph_from_both_sides(kind):
    term, intervals, values = boxes(kind)
    with np.errstate(all="ignore"):
        envelope = term.envelope(intervals)
    for side in (1, -1):
        planes = [one for one in envelope if one.side == side]
        assert min(clearance(one, values).min(initial=0) for one in planes) > -1e-9
        covered = np.concatenate([one.entries for one in planes])
        assert np.isin(np.flatnonzero(intervals[1][1] - intervals[1][0] > 1), covered).all()


@pytest.mark.parametrize("kind", [SignedSquare, Power])
def test_tangents_touch_where_asked_and_hold_the_graph_elsewhere(kind):
    term, intervals, values = boxes(kind)
    at = np.random.default_rng(1).uniform(*intervals[1])
    with np.errstate(all="ignore"):
        tangents = term.tangents(intervals, [values[0], at])
    for planes in tangents:
        assert len(planes.entries) > 100
        assert clearance(planes, values).min() > -1e-9
        assert np.abs(clearance(planes, [term.evaluate([at], np), at])).max() < 1e-9
