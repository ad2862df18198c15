"""Quantities that lie in a range while a machine runs, and are 0 while it rests."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets.algebra import Expression
from gascvx.sets.parameters import Floats
from gascvx.sets.protocol import Equations


def weighted(factors: Sequence[ArrayLike], terms: Sequence[Expression]) -> Expression:
    """Σ factor · term, entry by entry."""
    pairs = zip(factors, terms, strict=True)
    parts = [cp.multiply(np.broadcast_to(factor, term.shape), term) for factor, term in pairs]
    return sum(parts[1:], parts[0])


@dataclass(frozen=True, eq=False)
class Running:
    """low · on + width · share, where the share lies in [0, 1] and is 0 at rest.

    Nonlinear terms act on shares alone. So their envelopes span the running range, with no stretch
    down to 0, and a resting machine leaves a solver nothing to decide.
    """

    equations: Equations
    on: Expression
    low: Floats
    width: Floats
    share: Expression

    @classmethod
    def new(cls, equations: Equations, on: Expression, span: Floats) -> "Running":
        width = span[1] - span[0]
        share = equations.variable(on.shape, 0.0, 1.0 * (width > 0))
        equations.add(share <= 0, unless=on)
        return cls(equations, on, span[0], width, share)

    @cached_property
    def value(self) -> Expression:
        return weighted([self.low, self.width], [self.on, self.share])

    @cached_property
    def monomials(self) -> list[Expression]:
        """The share to the powers 0, 1 and 2."""
        return [self.on, self.share, self.equations.signed_square(self.share)]

    def times(self, other: "Running") -> Expression:
        both = self.equations.product(self.share, other.share)
        factors = [a * b for a in (self.low, self.width) for b in (other.low, other.width)]
        return weighted(factors, [self.on, other.share, self.share, both])

    def power(self, exponent: Floats) -> Expression:
        base = self.low + weighted([self.width], [self.share])
        return self.equations.power(base, exponent) - weighted([self.low**exponent], [1 - self.on])

    def mixed_monomials(self, other: "Running") -> list[Expression]:
        """x^u y^v for the two shares, in the order of nine coefficients."""
        (on, x, xx), (_, y, yy), write = self.monomials, other.monomials, self.equations
        xy = write.product(x, y)
        return [
            on,
            y,
            yy,
            x,
            xy,
            write.product(x, yy),
            xx,
            write.product(xx, y),
            write.signed_square(xy),
        ]
