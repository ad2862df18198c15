"""What enters and leaves a network, and at which pressures."""

from collections.abc import Mapping
from numbers import Real
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from gascvx.network.elements import Pressure
from gascvx.network.validation import Number, Record, require_order


class Nomination(Record):
    """`loads` are ranges in 1000 m³/h, positive at entries; `pressures` cut the nodes' bounds."""

    name: str = "nomination"
    file: str | None = None
    loads: dict[str, tuple[Number, Number]]
    pressures: dict[str, tuple[Pressure | None, Pressure | None]] = Field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @field_validator("loads", mode="before")
    @classmethod
    def _fixed_loads_as_ranges(cls, loads: Any) -> Any:
        if not isinstance(loads, Mapping):
            return loads
        return {id: (load, load) if isinstance(load, Real) else load for id, load in loads.items()}

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        for id, load in self.loads.items():
            require_order(*load, f"node {id!r}: the load's bounds")
        for id, pressure in self.pressures.items():
            require_order(*pressure, f"node {id!r}: the pressure bounds")
        return self
