"""What valves and compressors share: four modes, each with its own box."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets.base import ArraySet
from gascvx.sets.intervals import (
    ROUNDING,
    draw,
    holds,
    inhabited,
    intersect,
    magnitude,
    quotient,
)
from gascvx.sets.parameters import Flags, Floats, Pair, flags, interval, numbers, require
from gascvx.sets.protocol import Interval


@dataclass(frozen=True)
class Mode:
    """A mode seen along its direction. Where it is not possible, its intervals are all {1}."""

    possible: Flags
    sign: float  # the arc's flow is sign · `flow`; the suction end is the inlet if it is +1
    flow: Interval
    suction: Interval
    discharge: Interval
    ratio: Interval

    def ends(self, inlet: Any, outlet: Any) -> tuple[Any, Any]:
        """Suction and discharge from inlet and outlet, and the other way round."""
        return (inlet, outlet) if self.sign > 0 else (outlet, inlet)

    def admits(self, flow: Floats, inlet: Floats, outlet: Floats, tolerance: float) -> Flags:
        suction, discharge = self.ends(inlet, outlet)
        slack = tolerance * magnitude(self.suction, self.discharge)
        return (
            self.possible
            & holds(self.flow, self.sign * flow, tolerance * magnitude(self.flow))
            & holds(self.suction, suction, slack)
            & holds(self.discharge, discharge, slack)
            & holds((self.ratio[0] * suction, self.ratio[1] * suction), discharge, slack)
        )

    def sample(self, random: np.random.Generator, shape: tuple[int, ...]) -> list[Floats]:
        """Flow, inlet, outlet and ratio."""
        corners = [
            quotient((d, d), (s, s))[0] for s, d in zip(self.suction, self.discharge, strict=True)
        ]
        ratio = draw(random, shape, self.ratio, *corners)
        reach = intersect(self.suction, quotient(self.discharge, (ratio, ratio)))
        suction = draw(random, shape, (np.minimum(*reach), reach[1]))
        flow = self.sign * draw(random, shape, self.flow)
        return [flow, *self.ends(suction, ratio * suction), ratio]


class ActiveArc(ArraySet):
    """`off`, `forward`, `reverse` and `bypass` say which modes are allowed."""

    ratio: Interval
    flow: Interval
    inlet: Interval
    outlet: Interval
    off: Flags
    forward: Flags
    reverse: Flags
    bypass: Flags
    suction_min: Floats
    discharge_max: Floats

    def __init__(
        self,
        ratio: Pair,
        flow: Pair,
        inlet: Pair,
        outlet: Pair,
        reverse: ArrayLike = True,
        bypass: ArrayLike = False,
        suction_min: ArrayLike | None = None,
        discharge_max: ArrayLike | None = None,
    ) -> None:
        floor = 0.0 if suction_min is None else suction_min
        ceiling = np.inf if discharge_max is None else discharge_max
        super().__init__(
            ratio=interval("ratio", ratio, least=0),
            flow=interval("flow", flow),
            inlet=interval("inlet", inlet, least=0),
            outlet=interval("outlet", outlet, least=0),
            off=True,
            forward=True,
            reverse=flags("reverse", reverse),
            bypass=flags("bypass", bypass),
            suction_min=numbers("suction_min", floor, least=0),
            discharge_max=numbers("discharge_max", ceiling, least=0, finite=False),
        )

    def _modes(self) -> tuple[Mode, Mode, Mode]:
        """Forward, reverse and bypass."""
        shared = intersect(self.inlet, self.outlet)
        return (
            self._running(self.forward, 1.0, self.flow, self.inlet, self.outlet),
            self._running(
                self.reverse, -1.0, (-self.flow[1], -self.flow[0]), self.outlet, self.inlet
            ),
            _mode(self.bypass, 1.0, self.flow, shared, shared, (np.ones(()), np.ones(()))),
        )

    def _running(
        self, allowed: Flags, sign: float, flow: Interval, suction: Interval, discharge: Interval
    ) -> Mode:
        size = intersect(flow, (0.0, np.inf))
        suction = intersect(suction, (self.suction_min, np.inf))
        discharge = intersect(discharge, (0.0, self.discharge_max))
        ratio = intersect(self.ratio, quotient(discharge, suction))
        return _mode(allowed, sign, size, suction, discharge, ratio)

    def _has_points(self) -> Flags:
        forward, reverse, bypass = self._modes()
        some_mode = self.off | forward.possible | reverse.possible | bypass.possible
        return some_mode & inhabited(self.inlet) & inhabited(self.outlet)

    def _within(self, flow: Interval, inlet: Interval, outlet: Interval, *modes: Interval) -> Self:
        """`modes` bound the indicators of forward, reverse and bypass."""
        may = [np.greater(upper, 0.5) for _, upper in modes]
        must = [np.greater(lower, 0.5) for lower, _ in modes]
        stops = (np.less_equal(flow[0], ROUNDING)) & (np.greater_equal(flow[1], -ROUNDING))
        return self._replace(
            flow=intersect(self.flow, flow),
            inlet=intersect(self.inlet, inlet),
            outlet=intersect(self.outlet, outlet),
            off=self.off & stops & ~(must[0] | must[1] | must[2]),
            forward=self.forward & may[0] & ~(must[1] | must[2]),
            reverse=self.reverse & may[1] & ~(must[0] | must[2]),
            bypass=self.bypass & may[2] & ~(must[0] | must[1]),
        )

    def _admitted(
        self, flow: Floats, inlet: Floats, outlet: Floats, tolerance: float
    ) -> list[Flags]:
        """Whether a point obeys the rules of off, forward, reverse and bypass."""
        slack = tolerance * magnitude(self.inlet, self.outlet)
        boxed = holds(self.inlet, inlet, slack) & holds(self.outlet, outlet, slack)
        off = self.off & boxed & (np.abs(flow) <= tolerance * magnitude(self.flow))
        return [off, *(mode.admits(flow, inlet, outlet, tolerance) for mode in self._modes())]

    def _sample(self, count: int, seed: int | None) -> list[Floats]:
        """Flow, inlet, outlet, ratio, and the indicators of forward, reverse and bypass."""
        require(self._has_points(), "no mode has a true point to sample")
        random, shape, modes = np.random.default_rng(seed), (count, *self.shape), self._modes()
        allowed = [self.off, *(mode.possible for mode in modes)]
        chosen = np.argmax([where * (1 + random.random(shape)) for where in allowed], axis=0)
        off = [0.0, draw(random, shape, self.inlet), draw(random, shape, self.outlet), 1.0]
        columns = zip(off, *(mode.sample(random, shape) for mode in modes), strict=True)
        indicators = [1.0 * (chosen == number) for number in (1, 2, 3)]
        return [np.choose(chosen, column) for column in columns] + indicators


def indicates(indicators: list[Floats], number: int, tolerance: float) -> Flags:
    """Whether (forward, reverse, bypass) name a mode: 0 is off, and 1 to 3 are those three."""
    errors = [np.abs(value - (place == number)) for place, value in enumerate(indicators, 1)]
    return np.max(np.broadcast_arrays(*errors), axis=0) <= tolerance


def _mode(allowed: Flags, sign: float, *intervals: Interval) -> Mode:
    possible = np.all(np.broadcast_arrays(allowed, *map(inhabited, intervals)), axis=0)
    tidy = [
        (np.where(possible, low, 1.0), np.where(possible, high, 1.0)) for low, high in intervals
    ]
    return Mode(possible, sign, *tidy)
