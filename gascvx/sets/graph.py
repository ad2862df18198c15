"""What the sets of the form result = g(inputs) share."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from gascvx.errors import InputError
from gascvx.sets.algebra import Constraints
from gascvx.sets.base import ArraySet, contradiction
from gascvx.sets.intervals import draw, holds, inhabited, intersect
from gascvx.sets.parameters import Flags, Floats, require
from gascvx.sets.protocol import Equations, Interval

ANYWHERE = (-np.inf, np.inf)


class Graph(ArraySet, ABC):
    """The graph of a function over a box. Its arguments are the inputs, then the result.

    The box may be open, for a model to close by propagation. `relax` and `sample` need it finite.
    """

    _inputs: ClassVar[tuple[str, ...]]  # the attributes that hold the inputs' ranges

    @abstractmethod
    def formula(self, *inputs: Any) -> Floats:
        """The result for numeric inputs."""

    @abstractmethod
    def _result(self, equations: Equations, *inputs: Any) -> Any:
        """The result in the words of `Equations`."""

    @property
    def box(self) -> list[Interval]:
        """The range of each input."""
        return [getattr(self, name) for name in self._inputs]

    def relax(self, *arguments: Any, form: str = "hull", integer: bool = False) -> Constraints:
        """Convex constraints that hold on the set. They have no binary, whatever `integer` is."""
        relaxation = self._relaxation(form)
        graph, vectors = self._flatten(*self.counted(arguments))
        if not vectors[0].size:
            return []
        if not graph._has_points().all():
            return contradiction()
        graph._require_closed()
        return relaxation(graph, *vectors, integer=integer)

    def exact(self, equations: Equations, *arguments: Any) -> None:
        """Write the set's equations for a nonconvex solver."""
        *inputs, result = self.counted(arguments)
        for one, ends in zip(inputs, self.box, strict=True):
            if np.isfinite(ends[0]).any() or np.isfinite(ends[1]).any():
                equations.add(one == equations.variable(one.shape, *ends))
        equations.add(result == self._result(equations, *inputs))

    def within(self, *intervals: Interval) -> Self:
        """The part of the set that lies in another box. The result's interval is not used."""
        given = zip(self._inputs, self.box, self.counted(intervals), strict=False)
        return self._replace(**{name: intersect(own, other) for name, own, other in given})

    def contains(self, *values: ArrayLike, tolerance: float = 1e-6) -> Flags:
        """Whether each point is in the set, to a tolerance relative to its own coordinates."""
        *inputs, result = (np.asarray(value, dtype=float) for value in self.counted(values))
        with np.errstate(all="ignore"):
            true = self.formula(*inputs)
            fits = np.isfinite(true) & holds((true, true), result, _slack(result, tolerance))
        for value, ends in zip(inputs, self.box, strict=True):
            fits = fits & holds(ends, value, _slack(value, tolerance))
        return fits

    def sample(self, count: int, *, seed: int | None = None) -> tuple[Floats, ...]:
        """True points, as one array of shape (count, *shape) for each argument, corners too."""
        require(self._has_points(), "the box holds no true point to sample")
        self._require_closed()
        random = np.random.default_rng(seed)
        inputs = [draw(random, (count, *self.shape), ends, 0.0) for ends in self.box]
        return *inputs, self.formula(*inputs)

    def counted(self, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        """The arguments, if there are as many as the set takes."""
        if len(arguments) != len(self._inputs) + 1:
            wanted = ", ".join([*self._inputs, "result"])
            raise InputError(f"{type(self).__name__} takes the arguments ({wanted})")
        return arguments

    def _has_points(self) -> Flags:
        return np.all(np.broadcast_arrays(*map(inhabited, self.box)), axis=0)

    def _require_closed(self) -> None:
        for name, (low, high) in zip(self._inputs, self.box, strict=True):
            message = f"{type(self).__name__} needs a finite range for {name}"
            require(np.isfinite(low) & np.isfinite(high), message, low, high)


def _slack(value: Floats, tolerance: float) -> Floats:
    return tolerance * np.maximum(1.0, np.abs(value))
