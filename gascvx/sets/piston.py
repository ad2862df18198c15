"""The set of a piston compressor."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from gascvx.sets import machine_forms
from gascvx.sets.base import Relaxation
from gascvx.sets.cells import cut
from gascvx.sets.machine import Machine, Spans
from gascvx.sets.parameters import Floats, numbers, require
from gascvx.sets.protocol import Equations
from gascvx.sets.running import Running, weighted


class Piston(Machine):
    """A `Machine` that takes in `volume` m³ a revolution, at a fixed `efficiency`.

    So Q = volume · n / 60. Its torque, 60 P / (2 π n), is at most `torque_max` in kNm. The other
    keywords are those of `Machine`.

    >>> unit = Piston(
    ...     volume=0.4, efficiency=0.9, torque_max=150, speed=(150, 350), power=(0, 20, 0),
    ...     energy=(0.2, 3e-4, 0), density=0.8, flow_work=(115, 0, 0), kappa=0.228,
    ...     flow=(0, 900), suction=(40, 70), discharge=(40, 70),
    ... )
    >>> bool(unit.contains(*unit.sample(100, seed=0)).all())
    True
    """

    volume: Floats
    efficiency: Floats
    torque_max: Floats

    _built_in: ClassVar[dict[str, Relaxation]] = {"enclosure": machine_forms.enclosure}
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def __init__(
        self,
        *,
        volume: ArrayLike,
        efficiency: ArrayLike,
        torque_max: ArrayLike = np.inf,
        **machine: Any,
    ) -> None:
        for name, given in (("volume", volume), ("efficiency", efficiency)):
            value = numbers(name, given)
            require(value > 0, f"{name} must be above 0", value)
            self._store({name: value})
        self._store({"torque_max": numbers("torque_max", torque_max, least=0, finite=False)})
        super().__init__(**machine)

    @property
    def _power_per_speed(self) -> Floats:
        return self.torque_max * 2 * np.pi / 60

    def _axes(self, reach: Spans) -> tuple[Floats, Floats]:
        return np.sort(self.speed), reach["head"]

    def _at(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        return self.volume * x / 60, x, y, np.full(x.shape, self.efficiency)

    def _on_cells(self, x: Floats, y: Floats, reach: Spans) -> Spans:
        volume, speed, head, efficiency = self._at(x, y)
        return {
            "volume": cut(volume, *reach["volume"]),
            "speed": speed,
            "head": head,
            "efficiency": efficiency,
            "power": cut(self._drive_span(speed), 0.0, self._power_per_speed * speed[1]),
        }

    def _diagram_rules(
        self, volume: Floats, speed: Floats, head: Floats, power: Floats
    ) -> tuple[Floats, list[tuple[Any, Floats, Any]]]:
        swept, most = self.volume * speed / 60, np.fmin(self._power_per_speed * speed, np.inf)
        return self.efficiency, [(swept, volume, swept), (-np.inf, power, most)]

    def _write_diagram(self, equations: Equations, running: dict[str, Running]) -> None:
        speed, limited = running["speed"].value, np.isfinite(self.torque_max)
        equations.add(running["volume"].value == weighted([self.volume / 60], [speed]))
        factors = [1.0 * limited, -np.where(limited, self._power_per_speed, 0.0)]
        equations.add(weighted(factors, [running["power"].value, speed]) <= 0)
