"""The set of a turbo compressor."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from gascvx.sets import machine_forms
from gascvx.sets.base import Relaxation
from gascvx.sets.cells import biquadratic_span, cut, quadratic_span, rebased_twice
from gascvx.sets.machine import Coefficients, Machine, Spans, coefficients, quadratic
from gascvx.sets.machine_forms import polynomial
from gascvx.sets.parameters import Floats
from gascvx.sets.protocol import Equations
from gascvx.sets.running import Running, weighted

_LEAST_EFFICIENCY = 0.1


class Turbo(Machine):
    """A `Machine` with a characteristic diagram: h = head(Q, n) where that rises with n,
    η = efficiency(Q, n) ≥ 0.1, and choke(Q) ≤ h ≤ surge(Q).

    `head` and `efficiency` are nine coefficients each, as in Σ c_(3u+v+1) Q^u n^v for u and v in
    0 … 2. `surge` and `choke` are three each. The other keywords are those of `Machine`.

    >>> unit = Turbo(
    ...     head=(0, 0, 8e-7, 0, 0, 0, -2, 0, 0), efficiency=(0.8, 0, 0, 0, 0, 0, 0, 0, 0),
    ...     surge=(0, 0, 20), choke=(0, 0, 2), speed=(4000, 9000), power=(9000, 0, 0),
    ...     energy=(0.4, 3e-4, 0), density=0.8, flow_work=(115, 0, 0), kappa=0.228,
    ...     flow=(0, 900), suction=(40, 70), discharge=(40, 70),
    ... )
    >>> bool(unit.contains(*unit.sample(100, seed=0)).all())
    True
    """

    head: tuple[Floats, ...]
    efficiency: tuple[Floats, ...]
    surge: tuple[Floats, ...]
    choke: tuple[Floats, ...]

    _built_in: ClassVar[dict[str, Relaxation]] = {"enclosure": machine_forms.enclosure}
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def __init__(
        self,
        *,
        head: Coefficients,
        efficiency: Coefficients,
        surge: Coefficients,
        choke: Coefficients,
        **machine: Any,
    ) -> None:
        nines = {"head": head, "efficiency": efficiency}
        self._store({name: coefficients(name, given, 9) for name, given in nines.items()})
        threes = {"surge": surge, "choke": choke}
        self._store({name: coefficients(name, given, 3) for name, given in threes.items()})
        super().__init__(**machine)

    @property
    def _rise(self) -> list[Floats]:
        """The coefficients of n · ∂h/∂n."""
        return [coefficient * (place % 3) for place, coefficient in enumerate(self.head)]

    def _axes(self, reach: Spans) -> tuple[Floats, Floats]:
        return reach["volume"], np.sort(self.speed)

    def _at(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        return x, y, _biquadratic(self.head, x, y), _biquadratic(self.efficiency, x, y)

    def _on_cells(self, x: Floats, y: Floats, reach: Spans) -> Spans:
        head = cut(biquadratic_span(self.head, x, y), *reach["head"])
        return {
            "volume": x,
            "speed": y,
            "head": cut(head, quadratic_span(self.choke, x)[0], quadratic_span(self.surge, x)[1]),
            "efficiency": cut(biquadratic_span(self.efficiency, x, y), _LEAST_EFFICIENCY, np.inf),
            "power": self._drive_span(y),
            "rise": cut(biquadratic_span(self._rise, x, y), 0.0, np.inf),
        }

    def _diagram_rules(
        self, volume: Floats, speed: Floats, head: Floats, power: Floats
    ) -> tuple[Floats, list[tuple[Any, Floats, Any]]]:
        _, _, given, efficiency = self._at(volume, speed)
        return efficiency, [
            (given, head, given),
            (quadratic(self.choke, volume), head, quadratic(self.surge, volume)),
            (_LEAST_EFFICIENCY, efficiency, np.inf),
            (0.0, _biquadratic(self._rise, volume, speed), np.inf),
        ]

    def _write_diagram(self, equations: Equations, running: dict[str, Running]) -> None:
        volume, speed, head = running["volume"], running["speed"], running["head"].value
        monomials = volume.mixed_monomials(speed)
        axes = (volume.low, volume.width), (speed.low, speed.width)
        given, efficiency, rise = (
            weighted(rebased_twice(nine, *axes), monomials)
            for nine in (self.head, self.efficiency, self._rise)
        )
        equations.add(head == given)
        equations.add(running["efficiency"].value == efficiency)
        equations.add(rise >= 0)
        equations.add(head <= polynomial(self.surge, volume))
        equations.add(head >= polynomial(self.choke, volume))


def _biquadratic(nine: Sequence[Floats], x: Floats, y: Floats) -> Floats:
    return quadratic([quadratic(nine[3 * u : 3 * u + 3], y) for u in range(3)], x)
