"""What turbo and piston compressors share: the gas, the drive, and the way they are relaxed."""

from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from gascvx.errors import InputError
from gascvx.sets import machine_forms
from gascvx.sets.algebra import Constraints, Expression
from gascvx.sets.base import ArraySet, contradiction
from gascvx.sets.cells import quadratic_span
from gascvx.sets.intervals import draw, intersect, quotient
from gascvx.sets.machine_enclosure import enclose
from gascvx.sets.parameters import Flags, Floats, Pair, interval, numbers, require
from gascvx.sets.protocol import Equations, Interval
from gascvx.sets.running import Running

Coefficients = Sequence[ArrayLike] | Floats
Spans = dict[str, Floats]

_SAMPLING_ROUNDS = 200


def coefficients(name: str, given: Coefficients, count: int) -> tuple[Floats, ...]:
    if not isinstance(given, Sequence | np.ndarray) or len(given) != count:
        raise InputError(f"{name} must be a list of {count} coefficients, not {given!r}")
    return tuple(numbers(name, coefficient) for coefficient in given)


def quadratic(factors: Sequence[Floats], x: Floats) -> Floats:
    return factors[0] + x * (factors[1] + x * factors[2])


class Machine(ArraySet):
    """The points (q, a, b, n, P, e, on) of a compressor. All are 0 at rest; while it runs:

        ṁ = density · q / 3.6       Q = ṁ w(a) / (100 a)       h = w(a) ((b / a)^κ − 1) / κ
        P = ṁ h / η ≤ power(n)      e = energy(P) + fuel_factor · ((b / a)^κ − 1) q

    q is the flow in 1000 m³/h, a and b are the suction and discharge pressures in bar, n is the
    speed per minute, P is the shaft power in kW, and e is what the drive consumes. w is
    `flow_work`, z R_s T in kJ/kg. It, `power` and `energy` are three coefficients each, as in
    c₁ + c₂ x + c₃ x². The kind of machine ties the volume flow Q, the head h, η and n together.
    """

    RANGES: ClassVar = ("flow", "suction", "discharge", "ratio", "speed")

    flow: Interval
    suction: Interval
    discharge: Interval
    ratio: Interval
    speed: Interval
    density: Floats
    flow_work: tuple[Floats, ...]
    kappa: Floats
    power: tuple[Floats, ...]
    energy: tuple[Floats, ...]
    fuel_factor: Floats
    may_rest: Flags
    may_run: Flags

    def __init__(
        self,
        *,
        flow: Pair,
        suction: Pair,
        discharge: Pair,
        speed: Pair,
        density: ArrayLike,
        flow_work: Coefficients,
        kappa: ArrayLike,
        power: Coefficients,
        energy: Coefficients,
        fuel_factor: ArrayLike = 0.0,
        ratio: Pair = (1.0, 1000.0),
    ) -> None:
        inlet, outlet = interval("suction", suction), interval("discharge", discharge, least=0)
        require(inlet[0] > 0, "suction must be above 0", inlet[0])
        super().__init__(
            flow=interval("flow", flow, least=0),
            suction=inlet,
            discharge=outlet,
            ratio=intersect(interval("ratio", ratio, least=1), quotient(outlet, inlet)),
            speed=interval("speed", speed, least=0),
            density=numbers("density", density),
            flow_work=coefficients("flow_work", flow_work, 3),
            kappa=numbers("kappa", kappa),
            power=coefficients("power", power, 3),
            energy=coefficients("energy", energy, 3),
            fuel_factor=numbers("fuel_factor", fuel_factor, least=0),
            may_rest=True,
            may_run=True,
        )
        require(self.density > 0, "density must be above 0", self.density)
        require((self.kappa > 0) & (self.kappa < 1), "kappa must lie between 0 and 1", self.kappa)

    def relax(self, *arguments: Any, form: str = "enclosure", integer: bool = False) -> Constraints:
        """Linear rows that hold on the set. `integer` makes `on` binary."""
        relaxation = self._relaxation(form)
        unit, vectors = self._flatten(*_seven(arguments))
        if not unit.may_run.size:
            return []
        if not (unit.may_rest | enclose(unit).can_run).all():
            return contradiction()
        return relaxation(unit, *vectors, integer=integer)

    def exact(self, equations: Equations, *arguments: Expression) -> None:
        """Write the set's equations for a nonconvex solver."""
        machine_forms.exact(self, equations, *_seven(arguments))

    def within(self, *bounds: Interval) -> Self:
        """The part of the set in another box. Those of power and consumption are not used."""
        flow, suction, discharge, speed, _, _, on = _seven(bounds)
        given = {"flow": flow, "suction": suction, "discharge": discharge, "speed": speed}
        return self._replace(
            **{name: intersect(getattr(self, name), ends) for name, ends in given.items()},
            may_rest=self.may_rest & np.less(on[0], 0.5),
            may_run=self.may_run & np.greater(on[1], 0.5),
        )

    def contains(self, *point: ArrayLike, tolerance: float = 1e-6) -> Flags:
        """Whether each point is in the set, to a tolerance relative to the value in question."""
        *state, on = np.broadcast_arrays(*(np.asarray(one, dtype=float) for one in _seven(point)))
        with np.errstate(all="ignore"):
            runs = self.may_run & (np.abs(on - 1) <= tolerance)
            for low, value, high in self._rules(*state):
                slack = tolerance * np.maximum(np.abs(value), 1.0)
                runs = runs & (low - slack <= value) & (value <= high + slack)
        return runs | (self.may_rest & (np.abs([*state, on]).max(axis=0) <= tolerance))

    def sample(self, count: int, *, seed: int | None = None) -> tuple[Floats, ...]:
        """True points, as one array of shape (count, *shape) for each argument."""
        random, shape = np.random.default_rng(seed), self.shape
        full = self._map(lambda array: np.broadcast_to(array, shape))
        each = [full._map(itemgetter(at))._sample(count, random) for at in np.ndindex(shape)]
        return tuple(np.stack(each, axis=-1).reshape(7, count, *shape))

    def _sample(self, count: int, random: np.random.Generator) -> Floats:
        """By rejection, from a box that is wider than the enclosure, so that it can fail a test."""
        spans = enclose(self).spans
        reach = {name: spans[name] * [0.8, 1.2] for name in ("volume", "head")}
        found = np.zeros((7, count // 10 + 1 if self.may_rest else 0))
        for _ in range(_SAMPLING_ROUNDS):
            if found.shape[1] >= count:
                break
            axes = (*self._axes(reach), self.suction)
            x, y, suction = (draw(random, (2 * count,), (low, high)) for low, high in axes)
            with np.errstate(all="ignore"):
                points = self._point(suction, *self._at(x, y))
            found = np.hstack([found, points[:, self.contains(*points, tolerance=1e-12)]])
        require(found.size > 0, "the machine has no true point to sample")
        return random.permutation(found[:, np.arange(count) % found.shape[1]], axis=1)

    def _point(
        self, suction: Floats, volume: Floats, speed: Floats, head: Floats, efficiency: Floats
    ) -> Floats:
        work = quadratic(self.flow_work, suction)
        mass, lift = 100 * volume * suction / work, self.kappa * head / work
        flow, power = 3.6 * mass / self.density, mass * head / efficiency
        discharge = suction * (1 + lift) ** (1 / self.kappa)
        consumed = quadratic(self.energy, power) + self.fuel_factor * lift * flow
        return np.array([flow, suction, discharge, speed, power, consumed, np.ones_like(flow)])

    def _rules(self, *state: Floats) -> Iterator[tuple[Any, Floats, Any]]:
        """(least, value, most) for each rule of a running machine."""
        flow, suction, discharge, speed, power, consumed = state
        values = flow, suction, discharge, discharge / suction, speed
        for name, value in zip(self.RANGES, values, strict=True):
            yield getattr(self, name)[0], value, getattr(self, name)[1]
        work, mass = quadratic(self.flow_work, suction), self.density * flow / 3.6
        lift = (discharge / suction) ** self.kappa - 1
        volume, head = mass * work / (100 * suction), work * lift / self.kappa
        efficiency, rules = self._diagram_rules(volume, speed, head, power)
        yield from rules
        needed = mass * head / efficiency
        yield needed, power, np.minimum(needed, quadratic(self.power, speed))
        needed = quadratic(self.energy, power) + self.fuel_factor * lift * flow
        yield needed, consumed, needed

    def _drive_span(self, speed: Floats) -> Floats:
        most = quadratic_span(self.power, speed)[1]
        return np.array([np.zeros_like(most), most])

    # Each kind of machine describes its diagram over two axes of its own choice.

    def _axes(self, reach: Spans) -> tuple[Floats, Floats]:
        """The ranges of the two axes, given those of `volume` and `head`."""
        raise NotImplementedError

    def _at(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Volume flow, speed, head and efficiency."""
        raise NotImplementedError

    def _on_cells(self, x: Floats, y: Floats, reach: Spans) -> Spans:
        """The spans of those four and of `power`. One is crossed where a cell holds no point."""
        raise NotImplementedError

    def _diagram_rules(
        self, volume: Floats, speed: Floats, head: Floats, power: Floats
    ) -> tuple[Floats, list[tuple[Any, Floats, Any]]]:
        """The efficiency, and (least, value, most) for each rule."""
        raise NotImplementedError

    def _write_diagram(self, equations: Equations, running: dict[str, Running]) -> None:
        raise NotImplementedError


def _seven(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(arguments) != 7:
        raise InputError(
            "a machine takes (flow, suction, discharge, speed, power, consumption, on); "
            "options such as `form` are keywords"
        )
    return arguments
