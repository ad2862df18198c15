"""A machine's exact equations, and its linear relaxation."""

from typing import Any

import cvxpy as cp
import numpy as np

from gascvx.sets.algebra import Constraints, Expression, Rows
from gascvx.sets.cells import rebased
from gascvx.sets.machine_enclosure import PLANE_AXES, QUANTITIES, Enclosure, enclose
from gascvx.sets.parameters import Floats
from gascvx.sets.protocol import Equations
from gascvx.sets.running import Running, weighted

_ARGUMENTS = ("flow", "suction", "discharge", "speed", "power")


def exact(machine: Any, equations: Equations, *arguments: Expression) -> None:
    """The definitions, and the enclosure's planes, which they imply but their envelopes do not."""
    *state, consumed, on = arguments
    whole = machine._map(lambda array: np.broadcast_to(array, on.shape))
    around = enclose(whole)
    equations.add(on <= 1.0 * around.can_run)
    equations.add(on >= 1.0 * ~whole.may_rest)
    spans = {name: around.spans[name] for name in QUANTITIES if name != "work"}
    spans["lift"] = spans["ratio"] ** whole.kappa - 1
    it = {name: Running.new(equations, on, span) for name, span in spans.items()}
    for name, argument in zip(_ARGUMENTS, state, strict=True):
        equations.add(argument == it[name].value)

    def equal(left: Expression, factor: Floats, right: Expression) -> None:
        equations.add(left == weighted([factor], [right]))

    mass = whole.density / 3.6
    equations.add(it["flow_work"].value == polynomial(whole.flow_work, it["suction"]))
    equal(it["volume"].times(it["suction"]), mass / 100, it["flow"].times(it["flow_work"]))
    equations.add(it["discharge"].value == it["ratio"].times(it["suction"]))
    equations.add(it["lift"].value == it["ratio"].power(whole.kappa) - on)
    equal(it["flow_work"].times(it["lift"]), whole.kappa, it["head"].value)
    equal(it["power"].times(it["efficiency"]), mass, it["flow"].times(it["head"]))
    equations.add(it["power"].value <= polynomial(whole.power, it["speed"]))
    whole._write_diagram(equations, it)

    work = it["flow"].times(it["lift"]) if whole.fuel_factor.any() else 0 * on
    energy = _energy(whole.energy, it["power"])
    equations.add(consumed == energy + weighted([whole.fuel_factor], [work]))
    for plane in _planes(around, {name: it[name].value for name in _ARGUMENTS} | {"work": work}):
        equations.add(plane)


def polynomial(coefficients: tuple[Floats, ...], x: Running) -> Expression:
    """c₁ + c₂ x + c₃ x² while the machine runs, and 0 at rest."""
    return weighted(rebased(coefficients, x.low, x.width), x.monomials)


def _energy(coefficients: tuple[Floats, ...], power: Running) -> Expression:
    """Fitted straight lines come with a third coefficient like 1e-18, which is worth no term."""
    constant, slope, bend = rebased(coefficients, power.low, power.width)
    size = np.abs(constant) + np.abs(slope)
    bend = np.where(np.abs(bend) > 1e-12 * size, bend, 0.0)
    square = power.equations.signed_square(power.share, 1.0 * (bend != 0))
    return weighted([constant, slope, bend], [power.on, power.share, square])


def _planes(around: Enclosure, quantities: dict[str, Expression]) -> Constraints:
    axes = [quantities[name] for name in PLANE_AXES]
    return [weighted(plane, axes) <= 0 for plane in around.planes]


def enclosure(machine: Any, *arguments: Expression, integer: bool) -> Constraints:
    """`on` times a polyhedron that holds every point at which the machine can run."""
    *state, consumed, on = arguments
    around, rows = enclose(machine), Rows()
    choice = machine.may_rest & around.can_run
    rows.equal(on, rows.share(choice, integer=integer) + 1.0 * (around.can_run & ~choice))
    work = cp.Variable(on.size)
    quantities = dict(zip(_ARGUMENTS, state, strict=True)) | {"work": work}
    for name, quantity in quantities.items():
        rows.between_scaled(quantity, tuple(around.spans[name]), on)

    # The parabola lies between its chord and the tangent that is parallel to the chord.
    (low, high), (constant, slope, bend) = around.spans["power"], machine.energy
    chord = [constant - bend * low * high, slope + bend * (low + high), machine.fuel_factor]
    sag = -bend * (high - low) ** 2 / 4
    offset = consumed - weighted(chord, [on, quantities["power"], work])
    rows.between_scaled(offset, (np.minimum(sag, 0.0), np.maximum(sag, 0.0)), on)
    return rows.constraints + _planes(around, quantities)
