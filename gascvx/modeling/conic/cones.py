"""The one kind of cone to which all are lowered: x^α y^(1−α) ≥ |z|, with x, y ≥ 0.

At α = 1/2 it is the rotated second-order cone. By the inequality of the weighted means, its
tangent planes are α ρ^(1−α) x + (1−α) ρ^(−α) y ≥ ±z, which touch along y = ρ x.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Flags, Floats, Integers
from gascvx.modeling.rows import Rows

_STEEPEST = 1e6  # the largest ρ and 1/ρ: a steeper plane would be lost in a solver's tolerances


@dataclass(frozen=True, eq=False)
class Cones:
    """A vector of cones. Bounds on the columns, not the cones, keep x and y from below 0."""

    x: Affine
    y: Affine
    z: Affine
    exponent: Floats

    def __len__(self) -> int:
        return len(self.exponent)

    def __getitem__(self, chosen: Integers | Flags) -> "Cones":
        return Cones(self.x[chosen], self.y[chosen], self.z[chosen], self.exponent[chosen])

    @property
    def operands(self) -> tuple[Affine, Affine, Affine]:
        return self.x, self.y, self.z

    @property
    def is_quadratic(self) -> Flags:
        return self.exponent == 0.5

    def through(self, inner: Affine) -> "Cones":
        x, y, z = (operand.through(inner) for operand in self.operands)
        return Cones(x, y, z, self.exponent)

    def stacked(self, width: int, *, doubled: bool = False) -> tuple[sp.csr_array, Floats]:
        """x, y and z of the first cone, then of the second, and so on, as matrix @ v + offset.

        `doubled` halves the quadratic cones' x, for readers whose rotated cone is 2 x y ≥ z².
        """
        factor = np.where(self.is_quadratic & doubled, 0.5, 1.0)
        operands = (
            Affine(self.x.column, factor * self.x.scale, factor * self.x.offset),
            self.y,
            self.z,
        )
        order = np.arange(3 * len(self)).reshape(3, -1).T.ravel()
        matrix = sp.vstack([operand.matrix(width) for operand in operands], format="csr")
        return matrix[order], np.concatenate([operand.offset for operand in operands])[order]

    def mean(self, x: Floats, y: Floats) -> Floats:
        """x^α y^(1−α), with 0 · ∞ = 0."""
        x, y = (np.where((x > 0) & (y > 0), one, 0.0) for one in (x, y))
        return x**self.exponent * y ** (1 - self.exponent)

    def violation(self, point: Floats) -> Floats:
        """How much must be added to both x and y to bring the point into each cone."""
        x, y, z = self._at(point)
        low, high = np.zeros(len(self)), np.where(self.mean(x, y) < z, z, 0.0)
        for _ in range(40):
            middle = (low + high) / 2
            inside = self.mean(x + middle, y + middle) >= z
            low, high = np.where(inside, low, middle), np.where(inside, middle, high)
        return high

    def separate(self, point: Floats, tolerance: float) -> Rows:
        """A tangent for each cone that the point misses by more than the tolerance."""
        shortfall = self.violation(point)
        missed = shortfall > tolerance
        cones = self[missed]
        x, y, _ = cones._at(point)
        ratio = (y + shortfall[missed]) / (x + shortfall[missed])
        return cones.tangents(ratio, np.sign(cones.z.value(point)), len(point))

    def touching(self, point: Floats) -> Rows:
        """The tangent of each cone on whose surface the point lies, away from its edges."""
        x, y, z = self._at(point)
        near = (np.minimum(x, y) > 1 / _STEEPEST) & (z > (1 - 1e-4) * self.mean(x, y))
        return self[near].tangents(
            y[near] / x[near], np.sign(self.z.value(point))[near], len(point)
        )

    def supporting(self, duals: Floats, width: int) -> Rows:
        """The tangents that imply u x + v y + w z ≥ 0, for each cone's dual (u, v, w)."""
        size = np.abs(duals[:, 2])
        binding = (size > 1e-7 * size.max(initial=0.0)) & (duals[:, :2] > 0).all(axis=1)
        cones, (u, v, w) = self[binding], duals[binding].T
        return cones.tangents(u * (1 - cones.exponent) / (v * cones.exponent), -np.sign(w), width)

    def tangents(self, ratio: Floats, side: Floats, width: int) -> Rows:
        """Valid whatever the ratios are, so an inexact solve can only make them weaker."""
        alpha, ratio = self.exponent, np.clip(ratio, 1 / _STEEPEST, _STEEPEST)
        weights = alpha * ratio ** (1 - alpha), (1 - alpha) * ratio**-alpha, -side
        # With the larger weight at 1, a row's violation is about the point's distance to the cone.
        size = np.maximum(weights[0], weights[1])
        matrix, offset = sp.csr_array((len(self), width)), np.zeros(len(self))
        for weight, operand in zip(weights, self.operands, strict=True):
            matrix += sp.diags_array(weight / size) @ operand.matrix(width)
            offset += weight / size * operand.offset
        return Rows.plain(matrix, -offset, np.inf)

    def into_dual(self, duals: Floats) -> Floats:
        """Near multipliers that lie in the dual cone, (u/α)^α (v/(1−α))^(1−α) ≥ |w|."""
        u, v = np.maximum(duals[:, :2], 0.0).T
        reach = self.mean(u / self.exponent, v / (1 - self.exponent))
        return np.column_stack([u, v, np.clip(duals[:, 2], -reach, reach)])

    def _at(self, point: Floats) -> tuple[Floats, Floats, Floats]:
        x, y, z = (operand.value(point) for operand in self.operands)
        return np.maximum(x, 0.0), np.maximum(y, 0.0), np.abs(z)
