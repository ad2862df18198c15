"""Seeded random programs, each built around a point that is known to satisfy it."""

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows
from gascvx.modeling.terms import Power, Product, SignedSquare

INPUTS, BINARIES, ENTRIES, ROWS = 8, 4, 3, 12


def columns(*indices):
    return Affine.of_columns(np.array(indices))


def program(lower, upper, rows=(), *, terms=(), binary=(), cost=None, period=None):
    """A row is (lower, coefficients, upper), and may end in a binary that switches it off."""
    width = len(lower)
    matrix = np.array([row[1] for row in rows], dtype=float).reshape(-1, width)
    guard = np.zeros(matrix.shape)
    for at, row in enumerate(rows):
        guard[at, list(row[3:])] = 1
    low, high = (np.array([row[side] for row in rows], dtype=float) for side in (0, 2))
    zeros = np.zeros(len(rows))
    return Program(
        lower=np.array(lower, dtype=float),
        upper=np.array(upper, dtype=float),
        binary=np.isin(np.arange(width), binary),
        period=np.zeros(width, dtype=np.int64) if period is None else np.array(period),
        cost=np.zeros(width) if cost is None else np.array(cost, dtype=float),
        constant=0.0,
        rows=Rows(sp.csr_array(matrix), low, high, sp.csr_array(guard), zeros, zeros > 0),
        terms=tuple(terms),
    )


def planted(seed, periods=1):
    """Bounds and rows often touch the point and inputs are often 0, where rounding bites."""
    rng = np.random.default_rng(seed)
    size = 10.0 ** rng.integers(-1, 3, INPUTS)
    inputs = size * rng.uniform(-1, 1, INPUTS) * (rng.random(INPUTS) < 0.75)
    inputs[:2] = rng.uniform(1, 5, 2)  # the powers' bases
    point, terms = np.concatenate([rng.integers(0, 2, BINARIES), inputs]), []
    for kind, parameter, choices in (
        (SignedSquare, 10.0 ** rng.uniform(-4, 0, ENTRIES), [INPUTS]),
        (Power, rng.choice([0.114, 0.5, 2.0], ENTRIES), [2]),
        (Product, np.ones(ENTRIES), [INPUTS, INPUTS]),
    ):
        operands = [columns(*BINARIES + rng.integers(0, one, ENTRIES)) for one in choices]
        term = kind((columns(*len(point) + np.arange(ENTRIES)), *operands), parameter)
        point = np.append(point, term.evaluate([one.value(point) for one in operands], np))
        terms.append(term)

    def room(count):
        return rng.choice([0, 1e-3, 1, 30], count, p=[0.25, 0.1, 0.35, 0.3]) * rng.random(count)

    width, rows = len(point), []
    lower, upper = point - room(width), point + room(width)
    lower[:BINARIES], upper[:BINARIES] = 0, 1
    lower[BINARIES : BINARIES + 2] = np.maximum(lower[BINARIES : BINARIES + 2], 0.5)
    for _ in range(ROWS):
        row, length = np.zeros(width), rng.integers(1, 5)
        row[rng.choice(width, length, replace=False)] = rng.choice([-3, -1, 0.1, 1, 1], length)
        guard = [rng.integers(BINARIES)] if rng.random() < 0.4 else []
        value = row @ point + 50 * rng.normal() * point[guard].sum()
        below, above = room(2) * (rng.random() < 0.7)
        rows.append((value - below, row, value + above, *guard))
    more = {"cost": rng.normal(size=width), "period": rng.integers(0, periods, width)}
    return program(lower, upper, rows, terms=terms, binary=range(BINARIES), **more), point
