"""What enters and leaves a network, and at which pressures."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from gascvx.errors import InputError
from gascvx.network.elements import Node, Pressure
from gascvx.network.validation import Number, Record, by_id, require_order

LoadRanges = dict[str, tuple[float, float]]
PressureRanges = dict[str, tuple[Pressure | None, Pressure | None]]


class Nomination(Record):
    """`loads` are ranges in 1000 m³/h, positive at entries.

    `pressure_overrides` replace the nodes' own bounds, and `pressures` then cut them.
    """

    name: str = "nomination"
    file: str | None = None
    loads: dict[str, tuple[Number, Number]]
    pressures: PressureRanges = Field(default_factory=dict)
    pressure_overrides: PressureRanges = Field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @field_validator("loads", mode="before")
    @classmethod
    def _fixed_loads_as_ranges(cls, loads: Any) -> Any:
        if not isinstance(loads := by_id(loads), Mapping):
            return loads
        return {id: (load, load) if isinstance(load, Real) else load for id, load in loads.items()}

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        for id, load in self.loads.items():
            require_order(*load, f"node {id!r}: the load's bounds")
        for id, pressure in (*self.pressures.items(), *self.pressure_overrides.items()):
            require_order(*pressure, f"node {id!r}: the pressure bounds")
        return self

    def own_bounds(self, node: Node) -> tuple[float, float]:
        """A node's pressure bounds before a pipe's cap or `pressures` cut them."""
        low, high = self.pressure_overrides.get(node.id, (None, None))
        low = node.pressure_min if low is None else low
        high = node.pressure_max if high is None else high
        if low > high or high == 0:
            raise InputError(
                f"node {node.id!r}: the pressure bounds that replace its own are crossed: "
                f"they ask for at least {low:.10g} bar and at most {high:.10g} bar"
            )
        return low, high
