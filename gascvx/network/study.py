"""A study holds all that a network's files do not say: time, stores, modes and prices."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from gascvx.network import limits
from gascvx.network.elements import require_ratio
from gascvx.network.validation import LARGEST, Id, Record, require_order


def _no_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


_NUMERIC = BeforeValidator(_no_flag)
Amount = Annotated[float, Field(ge=0, le=LARGEST), _NUMERIC]
Share = Annotated[float, Field(ge=0, le=1), _NUMERIC]
Efficiency = Annotated[float, Field(gt=0, le=1), _NUMERIC]
Surcharge = Annotated[float, Field(ge=1, le=1000), _NUMERIC]
Periods = Annotated[int, Field(ge=1, le=limits.PERIODS), _NUMERIC]
Factors = Annotated[tuple[Amount, ...], Field(min_length=1)]
Profile = Annotated[
    Annotated[Factors, Tag("<all>")] | Annotated[dict[str, Factors], Tag("<by node>")],
    Discriminator(lambda value: "<by node>" if isinstance(value, Mapping) else "<all>"),
]


class Store(Record):
    """Contents are in 1000 m³ and rates in 1000 m³/h. It ends the horizon at `initial`."""

    id: Id
    node: Id
    size: Amount
    initial: Amount
    injection_rate: Amount
    withdrawal_rate: Amount
    level_min: Amount = 0.0
    injection_efficiency: Efficiency = 1.0
    withdrawal_factor: Surcharge = 1.0
    withdrawal_cost: Amount | None = None  # None: the study's

    @model_validator(mode="after")
    def _level_fits(self) -> Self:
        require_order(self.level_min, self.initial, f"store {self.id!r}: level_min and initial")
        require_order(self.initial, self.size, f"store {self.id!r}: initial and size")
        return self


class SourceStores(Record):
    """A store at each source. Rates and size are multiples of its load."""

    enabled: bool
    injection_rate: Amount
    withdrawal_rate: Amount
    size: Amount
    initial: Share
    injection_efficiency: Efficiency
    withdrawal_factor: Surcharge


class ValveRules(Record):
    """How an active arc may run."""

    kind: ClassVar[str] = "valve"

    ratio: tuple[Amount, Annotated[Amount, Field(gt=0)]]
    reverse: bool
    bypass: Literal[True, False, "internal"]
    keep_own: tuple[Literal["ratio", "reverse", "bypass"], ...]
    pressure_limits: bool
    min_up: Periods
    min_down: Periods

    @field_validator("ratio")
    @classmethod
    def _possible(cls, ratio: tuple[float, float]) -> tuple[float, float]:
        require_ratio(ratio, cls.kind)
        return ratio


class CompressorRules(ValveRules):
    """How a compressor may run, and what that costs: fuel = H (ratio^κ − 1) |f|."""

    kind: ClassVar[str] = "compressor"

    fuel_factor: Annotated[Amount, Field(le=1000)]  # H
    kappa: Annotated[Amount, Field(gt=0, lt=1)]
    fuel_drawn: bool
    fuel_price: Amount
    startup_cost: Amount
    boost_price: Amount  # γ₁
    ramp_price: Amount  # γ₂


class ValveTable(ValveRules):
    """The rules for all arcs of a kind, and in full for those that differ."""

    by_id: dict[str, ValveRules] = Field(default_factory=dict)


class CompressorTable(CompressorRules):
    """The rules for all compressors, and in full for those that differ."""

    by_id: dict[str, CompressorRules] = Field(default_factory=dict)


class Study(Record):
    """A study with every key filled in. `gascvx/studies/default.toml` explains them."""

    format: Literal[1]
    name: str
    file: str | None = None
    periods: Periods
    hours: Annotated[Amount, Field(gt=0, le=1e6)]
    profile: Profile
    normalise_profile: bool
    entries: Literal["follow", "constant"]
    make_up: Amount
    heights: bool
    withdrawal_cost: Amount
    stores: tuple[Store, ...]
    source_stores: SourceStores
    compressors: CompressorTable
    control_valves: ValveTable
    valves: ValveTable

    @property
    def label(self) -> str:
        """What a message calls this study."""
        return self.file or "the study"

    def table(self, kind: str) -> ValveTable | CompressorTable:
        """The table for `compressor`, `control_valve` or `valve`."""
        return getattr(self, f"{kind}s")

    def rules(self, kind: str, id: str) -> ValveRules:
        """The rules of one active arc."""
        table = self.table(kind)
        return table.by_id.get(id, table)
