"""Relaxations of the compression set: Theorems 2 and 3, and the paper's ablation.

The hull is a sum of pieces in perspective, each with a continuous weight: off, bypass, a polygon
at zero flow in each direction, and the curves of `Edges`. The forms differ only in the cones that
keep u = ratio^n on the right side of each curve.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import cvxpy as cp
import numpy as np

from gascvx.sets import towers
from gascvx.sets.active_arc import Mode
from gascvx.sets.algebra import Constraints, Expression, Rows, take, times, total, zeros
from gascvx.sets.big_m import big_m, one_mode
from gascvx.sets.compression_edges import Edges
from gascvx.sets.intervals import magnitude
from gascvx.sets.parameters import Flags, Floats

# Over a relative change of ratio below this, a curve is its secant to about 1e-11.
_STRAIGHT = 1e-5


@dataclass(frozen=True)
class Curves:
    """Points in perspective: u = x^n where concave, and u = x^(−n) elsewhere."""

    concave: Flags
    exponent: Floats
    largest: Floats  # bounds x and u
    weight: Expression
    x: Expression
    u: Expression

    def points(self, chosen: Flags) -> list[Expression]:
        return [take(vector, chosen) for vector in (self.weight, self.x, self.u)]


Cones = Callable[[Rows, Curves, Flags], None]


def power(unit: Any, *arguments: Expression, integer: bool) -> Constraints:
    """The convex hull."""
    return _disjunction(unit, _power_cones, True, *arguments)


def soc(
    unit: Any,
    *arguments: Expression,
    integer: bool,
    depth: int = towers.PAPER_DEPTH,
    end_bounds: bool = True,
) -> Constraints:
    """Towers in place of the power cones. End bounds keep u between its true values at the ends."""
    return _disjunction(unit, partial(_tower_cones, depth=depth), end_bounds, *arguments)


def none(unit: Any, *arguments: Expression, integer: bool) -> Constraints:
    """The modes and their ratios. While on, the fuel is anything up to its largest value."""
    flow, inlet, outlet, fuel, on, *indicators = arguments
    running = unit._modes()[:2]
    largest = np.max([unit._fuel(mode.flow[1], mode.ratio[1]) for mode in running], axis=0)
    modes = big_m(unit, flow, inlet, outlet, *indicators, integer=integer)
    return [*modes, fuel >= 0, fuel <= times(largest, on)]


def _disjunction(unit: Any, cones: Cones, end_bounds: bool, *arguments: Expression) -> Constraints:
    unit, (flow, inlet, outlet, fuel) = _normalised(unit, *arguments[:4])
    indicators = arguments[5:]
    rows, count = Rows(), flow.size
    *running, bypass = unit._modes()
    off = one_mode(rows, unit, indicators)

    # `left` is what remains for the polygons at zero flow, and then for `off`.
    *left, moved, inlets, outlets, burnt = _edges(rows, unit, Edges.of(*running), cones, end_bounds)
    for mode, indicator, used in zip(running, indicators, left, strict=False):
        more_in, more_out = mode.ends(*_idle(rows, mode, indicator - used))
        inlets, outlets = inlets + more_in, outlets + more_out

    level = times(bypass.suction[1], rows.share(bypass.possible))
    rows.between_scaled(level, bypass.suction, indicators[2], bypass.possible)
    rows.between_scaled(flow - moved, bypass.flow, indicators[2], bypass.possible)
    rows.equal(flow - moved, zeros(count), ~bypass.possible)
    for rest, box in (
        (inlet - inlets - level, unit.inlet),
        (outlet - outlets - level, unit.outlet),
    ):
        rows.between_scaled(rest, box, off, unit.off)
        rows.equal(rest, zeros(count), ~unit.off)
    rows.equal(fuel, burnt)
    return rows.constraints


def _normalised(unit: Any, *state: Expression) -> tuple[Any, list[Expression]]:
    """The unit and (flow, inlet, outlet, fuel) at a size near 1, or power cones stall Clarabel."""
    flow, potential = magnitude(unit.flow), magnitude(unit.inlet, unit.outlet)
    factor = np.maximum(unit.fuel_factor, 1e-3)
    scaled = unit._replace(
        fuel_factor=unit.fuel_factor / factor,
        flow=tuple(end / flow for end in unit.flow),
        inlet=tuple(end / potential for end in unit.inlet),
        outlet=tuple(end / potential for end in unit.outlet),
        suction_min=unit.suction_min / potential,
        discharge_max=unit.discharge_max / potential,
    )
    sizes = flow, potential, potential, factor * flow
    return scaled, [times(1 / size, vector) for size, vector in zip(sizes, state, strict=True)]


def _idle(rows: Rows, mode: Mode, weight: Expression) -> tuple[Expression, Expression]:
    """Suction and discharge of the piece that is on with no flow."""
    exists, nothing = mode.possible & (mode.flow[0] <= 0), zeros(weight.size)
    rows.at_most(nothing, weight, exists)
    rows.equal(weight, nothing, mode.possible & ~exists)
    suction = times(mode.suction[1], rows.share(exists))
    discharge = times(mode.discharge[1], rows.share(exists))
    rows.between_scaled(suction, mode.suction, weight, exists)
    rows.between_scaled(discharge, mode.discharge, weight, exists)
    rows.between_scaled(discharge, mode.ratio, suction, exists)
    return suction, discharge


def _edges(rows: Rows, unit: Any, edges: Edges, cones: Cones, end_bounds: bool) -> list[Expression]:
    """By compressor, the sums of the weights forward and in reverse, flow, inlet, outlet, fuel."""
    count = len(unit.exponent)
    if not len(edges.owner):
        return [zeros(count)] * 6
    weight, x, gain = _along_curves(rows, unit, edges, cones, end_bounds)
    forward = edges.sign > 0
    holds_inlet = edges.concave == forward

    def summed(factor: Any, vector: Expression) -> Expression:
        return total(vector, edges.owner, count, factor)

    return [
        summed(forward, weight),
        summed(~forward, weight),
        summed(edges.sign * edges.flow, weight),
        summed(edges.held * holds_inlet, weight) + summed(edges.held * ~holds_inlet, x),
        summed(edges.held * ~holds_inlet, weight) + summed(edges.held * holds_inlet, x),
        summed(unit.fuel_factor[edges.owner] * edges.flow, gain),
    ]


def _along_curves(
    rows: Rows, unit: Any, edges: Edges, cones: Cones, end_bounds: bool
) -> tuple[Expression, Expression, Expression]:
    """Each curve's weight; x, the free potential over the held one; and the gain ratio^n − 1."""
    exponent, ratio = unit.exponent[edges.owner], np.array([edges.least, edges.most])
    x_ends, gain_ends = np.where(edges.concave, ratio, 1 / ratio), ratio**exponent - 1
    moving = edges.most > edges.least
    weight, position = rows.share(np.ones_like(moving)), rows.share(moving)
    rows.at_most(position, weight, moving)
    x, secant = (
        times(first, weight) + times(last - first, position) for first, last in (x_ends, gain_ends)
    )

    curved = edges.most > edges.least * (1 + _STRAIGHT) if end_bounds else edges.most > 1
    curved &= unit.fuel_factor[edges.owner] > 0
    # V bulges above its secant and W sags below. No exponent up to 1 gets further than this.
    reach = gain_ends[1] - gain_ends[0] if end_bounds else edges.most - 1
    bulge = rows.share(curved)
    gain = secant + times(np.where(edges.concave, reach, -reach), bulge)
    if end_bounds:
        rows.at_most(bulge, weight - position, curved & edges.concave)
        rows.at_most(bulge, position, curved & ~edges.concave)
    else:
        rows.at_most(bulge, weight, curved)
        rows.at_most(zeros(gain.size), gain, curved & ~edges.concave)
    cones(rows, Curves(edges.concave, exponent, edges.most, weight, x, weight + gain), curved)
    return weight, x, gain


def _power_cones(rows: Rows, curves: Curves, curved: Flags) -> None:
    if (chosen := curved & curves.concave).any():
        weight, x, u = curves.points(chosen)
        rows.constraints.append(cp.PowCone3D(x, weight, u, curves.exponent[chosen]))
    if (chosen := curved & ~curves.concave).any():
        weight, x, u = curves.points(chosen)
        rows.constraints.append(cp.PowCone3D(u, x, weight, 1 / (1 + curves.exponent[chosen])))


def _tower_cones(rows: Rows, curves: Curves, curved: Flags, *, depth: int) -> None:
    """One tower for all the curves whose exponents round to the same fraction."""
    exponents, which = np.unique(curves.exponent, return_inverse=True)
    rounded = np.array([towers.safe_exponents(float(n), depth) for n in exponents])
    for concave in (False, True):
        fractions = rounded[:, int(concave)]
        for fraction in sorted(set(fractions)):
            chosen = curved & (curves.concave == concave) & (fractions == fraction)[which]
            if not chosen.any():
                continue
            (weight, x, u), (p, q) = curves.points(chosen), fraction.as_integer_ratio()
            root, terms = (u, [(x, p), (weight, q - p)]) if concave else (weight, [(u, q), (x, p)])
            towers.geometric_mean(rows, root, terms, curves.largest[chosen])
