"""The nonlinear equations to which every set is lowered.

Each is a vector of equations result = g(inputs), and knows how to narrow intervals, how to bound
itself by planes, and how to write itself for a solver.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from gascvx.modeling.affine import Affine, Flags, Floats, Integers, Interval

_STEEPEST = 1e30


@dataclass(frozen=True, eq=False)
class Planes:
    """side · (result − Σ slope · input − intercept) ≥ 0, for the entries named."""

    entries: Integers
    side: float
    slopes: tuple[Floats, ...]
    intercept: Floats

    @classmethod
    def where(cls, valid: Flags, side: float, slopes: Sequence[Floats], intercept: Floats) -> Self:
        entries = np.flatnonzero(valid & np.isfinite(intercept + sum(slopes)))
        return cls(entries, side, tuple(slope[entries] for slope in slopes), intercept[entries])


@dataclass(frozen=True, eq=False)
class Term(ABC):
    operands: tuple[Affine, ...]  # the result, then the inputs
    parameter: Floats

    is_equation: ClassVar[bool] = True  # or else |result| ≤ g(inputs)

    def __len__(self) -> int:
        return len(self.parameter)

    def __getitem__(self, entries: Integers | Flags) -> Self:
        return type(self)(tuple(one[entries] for one in self.operands), self.parameter[entries])

    def through(self, inner: Affine) -> Self:
        return type(self)(tuple(one.through(inner) for one in self.operands), self.parameter)

    def intervals(self, lower: Floats, upper: Floats) -> list[Interval]:
        return [operand.interval(lower, upper) for operand in self.operands]

    @property
    def unit(self) -> Floats:
        """What a residual is divided by, so that it is measured in the result's column."""
        return np.where(self.operands[0].is_constant, 1.0, np.abs(self.operands[0].scale))

    def residual(self, point: Floats) -> Floats:
        result, *inputs = (operand.value(point) for operand in self.operands)
        return (result - self.evaluate(inputs, np)) / self.unit

    @abstractmethod
    def evaluate(self, inputs: Sequence[Any], algebra: Any) -> Any:
        """g(inputs), where `algebra` is numpy or CasADi."""

    @abstractmethod
    def gradient(self, inputs: Sequence[Floats]) -> list[Floats]:
        """The derivative of g by each input. It is always finite."""

    @abstractmethod
    def text(self, parameter: float, inputs: Sequence[str]) -> str:
        """One entry's g(inputs) in SCIP's syntax."""

    @abstractmethod
    def narrow(self, intervals: Sequence[Interval]) -> list[Interval]:
        """For each operand, an interval that the others imply; NaN for no limit."""

    @abstractmethod
    def envelope(self, intervals: Sequence[Interval]) -> list[Planes]:
        """Planes that enclose the graph over the box."""

    def tangents(self, intervals: Sequence[Interval], at: Sequence[Floats]) -> list[Planes]:
        """Valid planes that touch the graph near the given values of the operands."""
        return []


class Curve(Term):
    """A function of one input. It increases, unless it has its own `narrow`."""

    @abstractmethod
    def invert(self, result: Floats) -> Floats:
        """The input that gives this result; NaN where that does not settle it."""

    @abstractmethod
    def derivative(self, at: Floats) -> Floats: ...

    @abstractmethod
    def supporting(self, low: Floats, high: Floats, side: float) -> Interval:
        """The inputs whose tangent stays on one side of the curve; crossed where none does."""

    def gradient(self, inputs: Sequence[Floats]) -> list[Floats]:
        with np.errstate(all="ignore"):  # a root is vertical at 0, and has no slope just below
            slope = np.nan_to_num(self.derivative(inputs[0]), nan=_STEEPEST)
        return [np.clip(slope, -_STEEPEST, _STEEPEST)]

    def narrow(self, intervals: Sequence[Interval]) -> list[Interval]:
        (least, most), (low, high) = intervals
        return [
            (self.evaluate([low], np), self.evaluate([high], np)),
            (self.invert(least), self.invert(most)),
        ]

    def envelope(self, intervals: Sequence[Interval]) -> list[Planes]:
        low, high = intervals[1]
        at_low, at_high = self.evaluate([low], np), self.evaluate([high], np)
        secant = (at_high - at_low) / (high - low)
        planes = []
        for side in (1.0, -1.0):
            first, last = self.supporting(low, high, side)
            wide = high - low > 1e-7 * np.maximum(1.0, np.abs(high))
            planes.append(
                Planes.where((first > last) & wide, side, [secant], at_low - secant * low)
            )
            planes.append(self._touch(first <= last, side, (first + last) / 2))
            planes += [self._touch((first < last) & wide, side, at) for at in (first, last)]
        return planes

    def tangents(self, intervals: Sequence[Interval], at: Sequence[Floats]) -> list[Planes]:
        planes = []
        for side in (1.0, -1.0):
            first, last = self.supporting(*intervals[1], side)
            planes.append(self._touch((first < at[1]) & (at[1] < last), side, at[1]))
        return planes

    def _touch(self, valid: Flags, side: float, at: Floats) -> Planes:
        slope = self.derivative(at)
        return Planes.where(valid, side, [slope], self.evaluate([at], np) - slope * at)


class SignedSquare(Curve):
    """result = parameter · x|x|."""

    def evaluate(self, inputs: Sequence[Any], algebra: Any) -> Any:
        return inputs[0] * algebra.fabs(inputs[0]) * self.parameter

    def text(self, parameter: float, inputs: Sequence[str]) -> str:
        return f"{parameter!r}*signpower({inputs[0]},2)"

    def invert(self, result: Floats) -> Floats:
        return np.sign(result) * np.sqrt(np.abs(result) / self.parameter)

    def derivative(self, at: Floats) -> Floats:
        return 2 * self.parameter * np.abs(at)

    def supporting(self, low: Floats, high: Floats, side: float) -> Interval:
        # The line from the far end of the other branch touches at (√2 − 1) times its distance.
        reach = 1 - np.sqrt(2)
        if side > 0:
            return np.maximum(low, reach * low), high
        return low, np.minimum(high, reach * high)


class Power(Curve):
    """result = x^parameter, for x ≥ 0."""

    def evaluate(self, inputs: Sequence[Any], algebra: Any) -> Any:
        base = np.maximum(inputs[0], 0.0) if algebra is np else inputs[0]
        return algebra.power(base, self.parameter)

    def text(self, parameter: float, inputs: Sequence[str]) -> str:
        return f"({inputs[0]})^({parameter!r})"

    def invert(self, result: Floats) -> Floats:
        return np.maximum(result, 0.0) ** (1 / self.parameter)

    def derivative(self, at: Floats) -> Floats:
        return self.parameter * at ** (self.parameter - 1)

    def supporting(self, low: Floats, high: Floats, side: float) -> Interval:
        return np.where((self.parameter >= 1) == (side > 0), low, np.inf), high


class Product(Term):
    """result = x · y. The parameter is not used."""

    def evaluate(self, inputs: Sequence[Any], algebra: Any) -> Any:
        return inputs[0] * inputs[1]

    def gradient(self, inputs: Sequence[Floats]) -> list[Floats]:
        return [inputs[1], inputs[0]]

    def text(self, parameter: float, inputs: Sequence[str]) -> str:
        return f"({inputs[0]})*({inputs[1]})"

    def narrow(self, intervals: Sequence[Interval]) -> list[Interval]:
        result, left, right = intervals
        return [_multiply(left, right), _divide(result, right), _divide(result, left)]

    def envelope(self, intervals: Sequence[Interval]) -> list[Planes]:
        """McCormick's planes, one through each corner of the box."""
        _, left, right = intervals
        everywhere = np.ones(len(self), dtype=bool)
        return [
            Planes.where(
                everywhere, 1.0 if i == j else -1.0, [right[j], left[i]], -left[i] * right[j]
            )
            for i in (0, 1)
            for j in (0, 1)
        ]


def _multiply(left: Interval, right: Interval) -> Interval:
    corners = np.array([a * b for a in left for b in right])
    corners[np.isnan(corners)] = 0.0  # 0 · ∞
    return corners.min(axis=0), corners.max(axis=0)


def _divide(result: Interval, by: Interval) -> Interval:
    low, high = _multiply(result, (1 / by[1], 1 / by[0]))
    signed = (by[0] > 1e-9) | (by[1] < -1e-9)
    # With a divisor from 0 up, a positive result still has a least quotient.
    from_zero = (by[0] >= 0) & (by[1] > 1e-9) & (result[0] > 1e-9)
    fallback = np.where(from_zero, result[0] / by[1], -np.inf)
    return np.where(signed, low, fallback), np.where(signed, high, np.inf)
