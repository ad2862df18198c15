"""Expressions that know their range, so that a rule on them can be switched off."""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike

from gascvx.network.instance import Floats, Integers
from gascvx.problem.topology import diagonal, select
from gascvx.problem.variables import NetworkVariables
from gascvx.sets import Weymouth
from gascvx.sets.conditional import Conditional


@dataclass(frozen=True, eq=False)
class Ranged:
    """An array over (element, period), and a span by element that it never leaves."""

    value: cp.Expression
    span: Floats  # (2, elements)

    @classmethod
    def new(cls, net: NetworkVariables, name: str, span: Floats) -> "Ranged":
        return cls(net.series(name, span[0], span[1]), span)

    @classmethod
    def stack(cls, *parts: "Ranged") -> "Ranged":
        filled = [part for part in parts if part.span.size]
        return cls(
            cp.vstack([one.value for one in filled]), np.hstack([one.span for one in filled])
        )

    @property
    def ends(self) -> tuple[Floats, Floats]:
        """As the sets take a range."""
        return self.span[0][:, None], self.span[1][:, None]

    def __getitem__(self, rows: Integers) -> "Ranged":
        return Ranged(select(self.value, rows), self.span[:, rows])

    def __add__(self, other: "Ranged") -> "Ranged":
        return Ranged(self.value + other.value, self.span + other.span)

    def __sub__(self, other: "Ranged") -> "Ranged":
        return Ranged(self.value - other.value, self.span - other.span[::-1])

    def times(self, factor: ArrayLike) -> "Ranged":
        return Ranged(
            diagonal(factor) @ self.value, np.sort(np.asarray(factor) * self.span, axis=0)
        )

    def plus(self, shift: Floats) -> "Ranged":
        return Ranged(
            self.value + np.broadcast_to(shift[:, None], self.value.shape), self.span + shift
        )


def potentials(net: NetworkVariables) -> Ranged:
    nodes = net.instance.nodes
    return Ranged(net.potential, np.array([nodes.pressure_min, nodes.pressure_max]) ** 2)


def flows(net: NetworkVariables) -> Ranged:
    arcs = net.instance.arcs
    return Ranged(net.flow, np.array([np.minimum(arcs.flow_min, 0), np.maximum(arcs.flow_max, 0)]))


def root(net: NetworkVariables, potential: Ranged) -> Ranged:
    """The pressure that goes with a potential."""
    pressure = Ranged.new(net, "pressure at an arc", np.sqrt(potential.span))
    _tie(net, pressure, potential)
    return pressure


def square(net: NetworkVariables, pressure: Ranged) -> Ranged:
    """The potential that goes with a pressure, which this keeps at 0 or more."""
    pressure = Ranged(pressure.value, np.maximum(pressure.span, 0.0))
    potential = Ranged.new(net, "inner potential", pressure.span**2)
    _tie(net, pressure, potential)
    return potential


def _tie(net: NetworkVariables, pressure: Ranged, potential: Ranged) -> None:
    """π − 0 = p|p| is a pipe's law, so each method relaxes and linearises it as it does a pipe."""
    law = Weymouth(1.0, flow=pressure.ends, inlet=potential.ends, outlet=(0.0, 0.0))
    net.model.add_in(law, pressure.value, potential.value, 0 * potential.value)


def zero_while(net: NetworkVariables, when: cp.Expression, quantity: Ranged) -> None:
    net.model.add_in(Conditional(quantity.ends, equal=True), quantity.value, when)


def not_negative_while(net: NetworkVariables, when: cp.Expression, quantity: Ranged) -> None:
    net.model.add_in(Conditional(quantity.ends), quantity.value, when)
