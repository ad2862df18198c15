"""The gas, the nodes and the arcs.

Pressures are in bar absolute, flows in 1000 m³/h at norm conditions and lengths in metres.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gascvx.network.validation import (
    NUMERIC,
    Id,
    NonNegative,
    Number,
    Positive,
    Record,
    require_order,
)

Pressure = Annotated[float, Field(ge=0, le=1e6), NUMERIC]
PressureCap = Annotated[float, Field(gt=0, le=1e6), NUMERIC]
Length = Annotated[float, Field(ge=1e-12, le=1e9), NUMERIC]


class Gas(Record):
    """One gas for the whole network. The defaults are a common natural gas at 10 °C."""

    molar_mass: Positive = 18.5674  # kg/kmol
    temperature: Positive = 283.15  # K
    norm_density: Positive = 0.785  # kg/m³
    pseudocritical_pressure: Positive = 45.9293
    pseudocritical_temperature: Positive = 188.5498  # K
    calorific_value: Positive | None = None  # MJ/m³; needed only for loads given as power
    sound_speed: Positive | None = None  # m/s; its square stands for z R_s T at every pressure


class Node(Record):
    """A junction. One of kind `any` is a source wherever its load is positive."""

    id: Id
    kind: Literal["source", "sink", "inner", "any"] = "any"
    pressure_min: Pressure
    pressure_max: PressureCap
    height: Number = 0.0
    x: Number | None = None
    y: Number | None = None
    flow_min: Number | None = None  # not enforced: a load outside them gets a note
    flow_max: Number | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        require_order(self.pressure_min, self.pressure_max, "the pressure bounds")
        return self


class Arc(Record):
    """Flow is positive from `tail` to `head`. A limit of None is no limit."""

    id: Id
    kind: str
    tail: Id
    head: Id
    flow_min: Number | None = None
    flow_max: Number | None = None

    @model_validator(mode="after")
    def _well_formed(self) -> Self:
        require_order(self.flow_min, self.flow_max, "the flow bounds")
        if self.tail == self.head:
            raise ValueError(f"it starts and ends at the same node, {self.tail!r}")
        return self


class Pipe(Arc):
    """Given by its geometry, or by a `resistance` in bar² per (1000 m³/h)², which outranks it."""

    kind: Literal["pipe"] = "pipe"
    length: NonNegative | None = None
    diameter: Length | None = None
    roughness: Length | None = None
    resistance: NonNegative | None = None
    pressure_min: Pressure | None = None  # both hold at both end nodes
    pressure_max: PressureCap | None = None
    stated_pressure_min: Pressure | None = None  # not enforced: the notes say where it is broken

    @model_validator(mode="after")
    def _has_resistance(self) -> Self:
        require_order(self.pressure_min, self.pressure_max, "the pressure bounds")
        if self.resistance is None:
            if self.length is None or self.diameter is None or self.roughness is None:
                raise ValueError("give a length, a diameter and a roughness, or a resistance")
            if self.roughness >= self.diameter:
                raise ValueError(
                    f"the roughness, {self.roughness:g} m, is not below "
                    f"the diameter, {self.diameter:g} m"
                )
        return self


class ShortPipe(Arc):
    """No loss of pressure."""

    kind: Literal["short_pipe"] = "short_pipe"


class Resistor(Arc):
    """Given by a drag factor and a diameter, by a pressure loss, or by a resistance."""

    kind: Literal["resistor"] = "resistor"
    drag_factor: NonNegative | None = None
    diameter: Length | None = None
    pressure_loss: Pressure | None = None
    resistance: NonNegative | None = None

    @model_validator(mode="after")
    def _has_one_law(self) -> Self:
        laws = [self.drag_factor, self.pressure_loss, self.resistance]
        if laws.count(None) != 2 or (self.drag_factor is not None and self.diameter is None):
            raise ValueError("give either a drag factor and a diameter, or a pressure loss")
        if self.pressure_loss is not None and None in (self.flow_min, self.flow_max):
            raise ValueError("a pressure loss needs flow bounds, at which it is reached")
        return self


class ActiveArc(Arc):
    """An arc with modes. Its own `ratio`, `reverse` and `bypass` outrank a built-in study's."""

    ratio: tuple[NonNegative, Positive] | None = None
    reverse: bool | None = None
    bypass: bool | None = None
    internal_bypass: bool = True  # what a study's `bypass = "internal"` reads
    suction_min: Pressure | None = None
    discharge_max: Pressure | None = None
    # Only the study `detailed` enforces the rest.
    differential_min: Number | None = None
    differential_max: Number | None = None
    loss_in: Pressure | None = None
    loss_out: Pressure | None = None
    drag_in: NonNegative | None = None
    drag_out: NonNegative | None = None
    diameter_in: Length | None = None
    diameter_out: Length | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.ratio:
            require_ratio(self.ratio, self.kind)
        return self


class Compressor(ActiveArc):
    """Raises the pressure and burns fuel, drawn at `fuel_node` or else at suction."""

    kind: Literal["compressor"] = "compressor"
    flow_min: Number
    flow_max: Number
    fuel_node: Id | None = None


class ControlValve(ActiveArc):
    """Lowers the pressure."""

    kind: Literal["control_valve"] = "control_valve"


class Valve(ActiveArc):
    """Open or shut."""

    kind: Literal["valve"] = "valve"


ARC_TYPES: dict[str, type[Arc]] = {
    arc.model_fields["kind"].default: arc
    for arc in (Pipe, ShortPipe, Resistor, Compressor, ControlValve, Valve)
}


def require_ratio(ratio: tuple[float, float], kind: str) -> None:
    """For validators: refuse a range of pressure ratios that this kind of arc cannot have."""
    require_order(*ratio, "the ratio bounds")
    if kind == "compressor" and not 1 <= ratio[0] <= ratio[1] <= 1000:
        raise ValueError(f"a compressor's ratio lies between 1 and 1000, not in {list(ratio)}")
    if kind != "compressor" and ratio[1] > 1:
        raise ValueError(f"only a compressor has a ratio above 1, as in {list(ratio)}")
