"""A machine's diagram as plain curves, and its operating points, for whoever draws them."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval, polyval2d

from gascvx.network.instance import Flags, Floats, Instance
from gascvx.network.machines import LEAST_EFFICIENCY, Machine, Piston, Turbo
from gascvx.results.machines import MachineRun, biquadratic, efficiency
from gascvx.results.schedule import Schedule

Curve = tuple[Floats, Floats]  # x and y; NaN where the curve has a gap

_SPEED_LINES = 5
_POINTS = 120


@dataclass(frozen=True)
class Diagram:
    """Volume flow against head for a turbo machine, and against pressure ratio for a piston."""

    station: str
    machine: Machine
    y_label: str
    limits: dict[str, Curve]  # by name, such as "surge line"
    speed_lines: dict[float, Curve]  # by speed; the first and the last are limits too
    points: Curve  # one a period; NaN while the machine rests
    efficiency: Floats  # at those points
    x_label: str = "volume flow at suction (m³/s)"


def diagrams(instance: Instance, schedule: Schedule) -> list[Diagram]:
    """One for each machine; none unless the study models the hardware."""
    units = MachineRun.of(instance, schedule)
    if units is None:
        return []
    found = []
    for row, (station, machine) in enumerate(units.hardware.machines):
        if isinstance(machine, Turbo):
            label, height = "head (kJ/kg)", units.head[row]
            lines = _turbo_lines(machine, units.volume_flow[row])
        else:
            label, height = "pressure ratio", units.discharge[row] / units.suction[row]
            ratio_max = instance.active.ratio_max[
                instance.compressors.active[units.compressor[row]]
            ]
            lines = _piston_lines(machine, np.nanmax([ratio_max, *height]))
        points = units.volume_flow[row], height
        found.append(Diagram(station.id, machine, label, *lines, points, units.efficiency[row]))
    return found


def _speeds(machine: Machine, count: int = _SPEED_LINES) -> Floats:
    return np.unique(np.linspace(machine.speed_min, machine.speed_max, count))


def _turbo_lines(machine: Turbo, used: Floats) -> tuple[dict[str, Curve], dict[float, Curve]]:
    scan = np.geomspace(1e-3, 1e3, 2000)
    inside = _inside(machine, *np.meshgrid(scan, _speeds(machine, 30))).sum(axis=0) > 0
    if not inside.any() or inside[-1]:  # a diagram with no end is drawn around its points
        volume = np.linspace(0, 1.5 * np.nanmax([1.0, *used]), _POINTS)
    else:
        volume = np.linspace(0.99 * scan[inside][0], 1.01 * scan[inside][-1], _POINTS)
    heads = {speed: biquadratic(machine.head, volume, speed) for speed in _speeds(machine).tolist()}
    lowest, highest = np.min(list(heads.values()), axis=0), np.max(list(heads.values()), axis=0)
    limits = {}
    for name, coefficients in (("surge line", machine.surge), ("choke line", machine.choke)):
        line = np.asarray(polyval(volume, coefficients), dtype=float)
        limits[name] = _part(volume, line, (np.maximum(lowest, 0) <= line) & (line <= highest))
    return limits, {
        speed: _part(volume, head, _inside(machine, volume, np.full(_POINTS, speed)))
        for speed, head in heads.items()
    }


def _inside(machine: Turbo, volume: Floats, speed: Floats) -> Flags:
    head = biquadratic(machine.head, volume, speed)
    return (
        (np.maximum(polyval(volume, machine.choke), 0.0) <= head)
        & (head <= polyval(volume, machine.surge))
        & (polyval2d(volume, speed, polyder(np.reshape(machine.head, (3, 3)), axis=1)) >= 0)
        & (efficiency(machine, volume, speed) >= LEAST_EFFICIENCY)
    )


def _part(x: Floats, y: Floats, kept: Flags) -> Curve:
    """With one more point at each end, so that curves meet where they cross."""
    return x, np.where(np.convolve(kept, np.ones(3), "same") > 0, y, np.nan)


def _piston_lines(machine: Piston, ratio: float) -> tuple[dict[str, Curve], dict[float, Curve]]:
    speeds = _speeds(machine)
    volume, top = machine.volume * speeds / 60, machine.ratio_max or ratio
    limits = {"greatest ratio": (volume[[0, -1]], np.full(2, top))} if machine.ratio_max else {}
    pairs = zip(speeds.tolist(), volume, strict=True)
    return limits, {speed: (np.full(2, at), np.array([1.0, top])) for speed, at in pairs}
