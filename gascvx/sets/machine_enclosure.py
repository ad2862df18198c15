"""A polyhedron around all the points at which a machine can run.

The diagram is covered by small cells, and the suction range by slices. Interval arithmetic bounds
each quantity on each pair of them. Every bound and plane is then pushed out to the farthest of
these boxes. So the choice of a plane's direction can make it weak, but never wrong.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np

from gascvx.sets.cells import cut, has_points, padded, quadratic_span, refine
from gascvx.sets.parameters import Flags, Floats

QUANTITIES = (
    *("flow", "suction", "discharge", "speed", "power", "work"),
    *("volume", "head", "efficiency", "ratio", "flow_work"),
)
PLANE_AXES = ("flow", "discharge", "power", "work", "suction")

_SLICES = 12
_SIDES = 10
_FLOORS = 6


@dataclass(frozen=True)
class Enclosure:
    """The last axes of every array are those of the set. `work` is flow · (ratio^κ − 1)."""

    can_run: Flags
    spans: dict[str, Floats]  # by quantity; all {1} where the machine cannot run
    planes: Floats  # (planes, axes): Σ factor · quantity ≤ 0, in the order of `PLANE_AXES`


@dataclass(frozen=True)
class _Entry:
    """One machine of an array of them, known by its parameters."""

    parameters: tuple[Any, ...]
    machine: Any = field(compare=False)


def enclose(machines: Any) -> Enclosure:
    """For an array of machines. Entries that are alike share the work."""
    shape = machines.shape
    flat = machines._map(lambda array: np.broadcast_to(array, shape).ravel())
    table = np.vstack([np.array(value, dtype=float) for value in vars(flat).values()]).T
    rows, first, inverse = np.unique(table, axis=0, return_index=True, return_inverse=True)
    each = [
        _enclose_one(_Entry((type(machines), *row), flat._map(itemgetter(at))))
        for row, at in zip(rows.tolist(), first, strict=True)
    ]

    def spread(arrays: list[Any]) -> Any:
        return np.stack(arrays, axis=-1)[..., inverse.reshape(shape)]

    return Enclosure(
        spread([one.can_run for one in each]),
        {name: spread([one.spans[name] for one in each]) for name in QUANTITIES},
        spread([one.planes for one in each]),
    )


@lru_cache(maxsize=4096)
def _enclose_one(entry: _Entry) -> Enclosure:
    machine = entry.machine
    limits = {name: np.array(getattr(machine, name)) for name in machine.RANGES}
    if machine.may_run and has_points(*limits.values()):
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            boxes, per_bar = _boxes(machine, limits)
        if boxes["flow"].size:
            spans = {name: padded(np.array([s.min(), s.max()])) for name, s in boxes.items()}
            spans |= {name: np.clip(spans[name], *np.sort(limits[name])) for name in limits}
            spans["efficiency"] = np.clip(spans["efficiency"], *_extent(boxes["efficiency"]))
            return Enclosure(np.array(True), spans, _planes(per_bar, bool(machine.fuel_factor)))
    nowhere = np.zeros((_SIDES + _FLOORS, len(PLANE_AXES)))
    return Enclosure(np.array(False), dict.fromkeys(QUANTITIES, np.ones(2)), nowhere)


def _extent(spans: Floats) -> tuple[float, float]:
    return spans.min(), spans.max()


def _boxes(machine: Any, limits: dict[str, Floats]) -> tuple[dict[str, Floats], Floats]:
    """The spans of all quantities, and of those in a plane for each bar of suction."""
    edges = np.linspace(limits["suction"].min(), limits["suction"].max(), _SLICES + 1)
    slices = np.array([edges[:-1], edges[1:]])[:, :, None]
    flow_work = cut(quadratic_span(machine.flow_work, slices), 1e-9, np.inf)
    mass, kappa = machine.density / 3.6, machine.kappa

    any_work = np.array(_extent(flow_work))
    volume = mass * limits["flow"] * any_work / (100 * limits["suction"][::-1])
    head = any_work * (limits["ratio"] ** kappa - 1) / kappa
    reach = {"volume": padded(volume), "head": padded(head)}
    across, up = machine._axes(reach)
    cells = refine(across, up, lambda x, y: has_points(*machine._on_cells(x, y, reach).values()))
    box = {name: span[:, None] for name, span in machine._on_cells(*cells, reach).items()}

    ratio = cut((1 + kappa * box["head"] / flow_work[::-1]) ** (1 / kappa), *limits["ratio"])
    flow = 100 * box["volume"] / (mass * flow_work[::-1])
    power = mass * flow * box["head"] / box["efficiency"][::-1]
    work = flow * (ratio**kappa - 1)
    allowed = {"flow": limits["flow"], "discharge": limits["discharge"], "power": box["power"]}
    per_bar = {"flow": flow, "discharge": ratio, "power": power}
    suction = slices
    for name, factor in per_bar.items():
        low, high = padded(allowed[name])
        suction = cut(suction, low / factor[1], high / factor[0])
    box |= {name: cut(factor * suction, *allowed[name]) for name, factor in per_bar.items()}
    box |= {"suction": suction, "ratio": ratio, "work": work * suction, "flow_work": flow_work}
    kept = has_points(suction, ratio)

    def live(span: Floats) -> Floats:
        return np.broadcast_to(span, (2, *kept.shape))[:, kept]

    factors = np.array([live(span) for span in (flow, ratio, power, work)])
    return {name: live(box[name]) for name in QUANTITIES}, factors


def _planes(per_bar: Floats, burns_by_work: bool) -> Floats:
    """Sides around the diagram, and floors under whatever the drive's consumption follows.

    At a given point of the diagram, all these quantities are nearly in proportion to the suction
    pressure. So the planes go through the origin, and need no big-M for a resting machine.
    """
    centre = per_bar.mean(axis=1)
    directions = np.zeros((_SIDES + _FLOORS, 4))
    directions[:_SIDES, :2] = _sides(centre[:2])
    effort = 3 if burns_by_work else 2
    # The effort is about flow · (ratio − 1) times a constant, which gives its slopes.
    order = np.argsort(centre[effort])
    for place, middle in enumerate(np.linspace(0, len(order) - 1, _FLOORS, dtype=int), _SIDES):
        near = order[max(middle - len(order) // 50, 0) : middle + len(order) // 50 + 1]
        flow, ratio, height = centre[[0, 1, effort]][:, near].mean(axis=1)
        slopes = height / max(flow, 1e-9), height / max(ratio - 1, 1e-9)
        directions[place, [0, 1, effort]] = *slopes, -1.0
    low, high = padded(np.sort(per_bar, axis=1).swapaxes(0, 1))
    farthest = (np.maximum(directions, 0) @ high + np.minimum(directions, 0) @ low).max(axis=1)
    planes = np.column_stack([directions, -farthest])
    return planes / np.abs(planes).max(axis=1, keepdims=True)


def _sides(points: Floats) -> Floats:
    """Directions that are evenly spread once the points' cloud is made round."""
    size = np.maximum(np.abs(points).max(axis=1), 1e-9)
    spread, axes = np.linalg.eigh(np.cov(points / size[:, None], bias=True))
    angles = np.linspace(0, 2 * np.pi, _SIDES, endpoint=False)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    stretch = axes / np.sqrt(np.maximum(spread, 0.0) + 1e-5) @ axes.T
    return np.round(circle @ stretch, 3) / size
