"""A pipe with its slope scaled away, and its flow range cut to what its pressures can drive.

With x = e^(−S) π_i, y = π_j and W = w (1 − e^(−S)) / S, every pipe obeys x − y = W f|f|.
"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy.special import exprel

from gascvx.sets.algebra import Expression, Rows, times
from gascvx.sets.intervals import ROUNDING, choose, magnitude
from gascvx.sets.parameters import Flags, Floats
from gascvx.sets.protocol import Interval

# Both are relative to the potentials. Near zero flow a square root blows up the last digits of a
# difference, so the range of x − y is padded. A drop that is lost in rounding has no direction.
_PADDING = 2e-15
_NO_DROP = 2e-14


@dataclass(frozen=True)
class LevelPipe:
    lift: Floats  # e^(−S)
    resistance: Floats  # W
    flow: Interval
    inlet: Interval  # of x
    outlet: Interval

    @classmethod
    def of(cls, pipe: Any) -> Self:
        lift = np.exp(-pipe.slope)
        inlet, outlet = (lift * pipe.inlet[0], lift * pipe.inlet[1]), pipe.outlet
        level = cls(lift, pipe.resistance * exprel(-pipe.slope), pipe.flow, inlet, outlet)
        padding = _PADDING * magnitude(inlet, outlet)
        low = level.flow_at(inlet[0] - outlet[1] - padding)
        high = level.flow_at(inlet[1] - outlet[0] + padding)
        # Where all flows give the same drop up to rounding, the pressures say nothing about them.
        spread = level.drop(pipe.flow[1]) - level.drop(pipe.flow[0])
        telling = spread > ROUNDING * magnitude(inlet, outlet)
        return replace(level, flow=choose(telling, (low, high), pipe.flow))

    def drop(self, flow: Floats) -> Floats:
        return self.resistance * flow * np.abs(flow)

    def flow_at(self, drop: Floats) -> Floats:
        """The flow in range whose drop is nearest to this one."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            size = np.where(drop == 0, 0.0, np.sqrt(np.abs(drop / self.resistance)))
        return np.clip(np.copysign(size, drop), *self.flow)

    def boxed_drop(self, rows: Rows, inlet: Expression, outlet: Expression) -> Expression:
        """x − y, with rows that keep both in their box."""
        lifted = times(self.lift, inlet)
        rows.between(lifted, self.inlet)
        rows.between(outlet, self.outlet)
        return lifted - outlet

    @property
    def negligible(self) -> Floats:
        """A drop that is lost in the rounding of the potentials."""
        return _NO_DROP * magnitude(self.inlet, self.outlet)

    @property
    def runs_back(self) -> Flags:
        return self.drop(self.flow[0]) < -self.negligible

    @property
    def two_way(self) -> Flags:
        return self.runs_back & (self.drop(self.flow[1]) > self.negligible)
