"""A compressor station's machines, their drives, and the configurations in which they run.

Speeds are per minute, volume flows in m³/s at suction, heads in kJ/kg and powers in kW.
Three coefficients mean c₁ + c₂ x + c₃ x², and nine mean Σ c_(3u+v+1) x^u y^v for u, v in 0 … 2.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal, Self

import numpy as np
from numpy.polynomial.polynomial import polyval
from pydantic import Field, model_validator

from gascvx.network.validation import (
    Id,
    NonNegative,
    Number,
    Positive,
    Record,
    require_order,
    suggestion,
)

Three = Annotated[tuple[Number, ...], Field(min_length=3, max_length=3)]
Nine = Annotated[tuple[Number, ...], Field(min_length=9, max_length=9)]
Stage = Annotated[tuple[Id, ...], Field(min_length=1)]

LEAST_EFFICIENCY = 0.1


class Drive(Record):
    """What turns one machine."""

    id: Id
    kind: Literal["gas_turbine", "gas_motor", "electric_motor"]
    energy_rate: Three  # what it consumes, by shaft power
    power: tuple[Number, ...]  # the most that it gives: by speed, or by (ambient °C, speed)

    @model_validator(mode="after")
    def _three_or_nine(self) -> Self:
        if len(self.power) not in (3, 9):
            raise ValueError(f"its power has {len(self.power)} coefficients, and needs 3 or 9")
        return self

    @property
    def is_electric(self) -> bool:
        return self.kind == "electric_motor"

    @property
    def is_placeholder(self) -> bool:
        """Whether it burns gas at a rate that does not depend on the power, as no real one does."""
        return not self.is_electric and not any(self.energy_rate[1:])

    def power_by_speed(self, ambient_temperature: float) -> tuple[float, ...]:
        """Three coefficients for the most power at this temperature, in °C."""
        return tuple(polyval(ambient_temperature, np.reshape(self.power, (-1, 3))).tolist())


class _Machine(Record):
    id: Id
    drive: Drive
    speed_min: NonNegative
    speed_max: Positive

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        require_order(self.speed_min, self.speed_max, "the speed limits")
        return self


class Turbo(_Machine):
    """A turbo compressor, by its characteristic diagram."""

    kind: Literal["turbo"] = "turbo"
    head: Nine  # by (volume flow, speed)
    efficiency: Nine
    surge: Three  # the most head, by volume flow
    choke: Three  # the least


class Piston(_Machine):
    """A piston compressor. A limit of None is no limit."""

    kind: Literal["piston"] = "piston"
    volume: Positive  # m³ a revolution
    efficiency: Annotated[float, Field(gt=0, le=1)]
    ratio_max: Annotated[Positive, Field(ge=1)] | None = None
    torque_max: Positive | None = None  # kNm


Machine = Turbo | Piston


class Configuration(Record):
    """Stages in series, each a list of the machines that run in parallel."""

    id: Id
    stages: Annotated[tuple[Stage, ...], Field(min_length=1)]

    @property
    def machines(self) -> tuple[str, ...]:
        return tuple(machine for stage in self.stages for machine in stage)


class Station(Record):
    """The inside of the compressor arc with this id."""

    id: Id
    machines: Annotated[
        tuple[Annotated[Machine, Field(discriminator="kind")], ...], Field(min_length=1)
    ]
    configurations: Annotated[tuple[Configuration, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        known = [machine.id for machine in self.machines]
        require_distinct(known, "the machine")
        require_distinct((one.id for one in self.configurations), "the configuration")
        for configuration in self.configurations:
            where = f"configuration {configuration.id!r}"
            require_distinct(configuration.machines, f"{where}: the machine")
            for id in configuration.machines:
                if id not in known:
                    raise ValueError(f"{where}: unknown machine {id!r}{suggestion(id, known)}")
        return self


def require_distinct(ids: Iterable[str], what: str) -> None:
    """For validators: refuse an id that occurs twice."""
    for id, count in Counter(ids).items():
        if count > 1:
            raise ValueError(f"{what} {id!r} is given {count} times")
