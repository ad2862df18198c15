"""A study holds all that a network's files do not say: time, stores, modes and prices."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from gascvx.network.elements import require_ratio
from gascvx.network.study_table import Table
from gascvx.network.study_values import (
    Amount,
    Bar,
    Count,
    Efficiency,
    Hours,
    Levels,
    Moment,
    Outages,
    Periods,
    Profile,
    Series,
    Share,
    Surcharge,
)
from gascvx.network.validation import NUMERIC, Id, Number, require_order

ARC_TABLES = ("compressors", "control_valves", "valves")
SERIES_KEYS = (
    *("hours", "shortage_price", "fuel_price", "power_price", "price"),
    *("pressure_min", "pressure_max", "supply_min", "supply_max"),
)


class Store(Table):
    """Contents are in 1000 m³ and rates in 1000 m³/h."""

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
    final: Levels | None = None  # None: `initial`

    @property
    def final_range(self) -> tuple[float, float]:
        """The least and the greatest last level."""
        final = self.initial if self.final is None else self.final
        least, most = final if isinstance(final, tuple) else (final, final)
        return max(least, self.level_min), min(most, self.size)

    @model_validator(mode="after")
    def _level_fits(self) -> Self:
        require_order(self.level_min, self.initial, f"store {self.id!r}: level_min and initial")
        require_order(self.initial, self.size, f"store {self.id!r}: initial and size")
        if self.final is not None:
            least, most = self.final if isinstance(self.final, tuple) else (self.final, self.final)
            require_order(least, most, f"store {self.id!r}: the ends of final")
            require_order(self.level_min, most, f"store {self.id!r}: level_min and final")
            require_order(least, self.size, f"store {self.id!r}: final and size")
        return self


class SourceStores(Table):
    """A store at each source. Rates and size are multiples of its load."""

    enabled: bool
    injection_rate: Amount
    withdrawal_rate: Amount
    size: Amount
    initial: Share
    injection_efficiency: Efficiency
    withdrawal_factor: Surcharge


class NodeRules(Table):
    """What `[nodes.ID]` changes at one node. A supply is negative at an exit."""

    pressure_min: Series[Bar] | None = None
    pressure_max: Series[Annotated[Bar, Field(gt=0)]] | None = None
    supply_min: Series[Number] | None = None
    supply_max: Series[Number] | None = None
    price: Series[Number] | None = None
    shortage_price: Series[Amount] | None = None
    initial_pressure: Bar | None = None

    @model_validator(mode="after")
    def _one_rule_for_the_supply(self) -> Self:
        if (self.supply_min is None) != (self.supply_max is None):
            raise ValueError("give both supply_min and supply_max, or neither")
        if self.supply_min is not None and self.shortage_price is not None:
            raise ValueError(
                "a node with supply_min and supply_max has no load to fall short of: "
                "give it a price instead of a shortage_price"
            )
        return self


class PipeRules(Table):
    """What `[pipes.ID]` changes on one pipe, short pipe or resistor."""

    out: Outages = ()


class ValveRules(Table):
    """How an active arc may run."""

    kind: ClassVar[str] = "valve"

    ratio: tuple[Amount, Annotated[Amount, Field(gt=0)]]
    reverse: bool
    bypass: Literal[True, False, "internal"]
    keep_own: tuple[Literal["ratio", "reverse", "bypass"], ...]
    pressure_limits: bool
    min_up: Periods
    min_down: Periods
    initial: Literal["on", "off"] = "off"
    initial_periods: Count | None = None  # None: long enough
    out: Outages = ()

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
    fuel_price: Series[Amount]
    startup_cost: Amount
    boost_price: Amount  # γ₁
    ramp_price: Amount  # γ₂
    power_price: Series[Amount] = 0.0  # per MWh


class ValveTable(ValveRules):
    """The rules for all arcs of a kind, and in full for those that differ."""

    by_id: dict[str, ValveRules] = Field(default_factory=dict)


class CompressorTable(CompressorRules):
    """The rules for all compressors, and in full for those that differ."""

    by_id: dict[str, CompressorRules] = Field(default_factory=dict)


class Study(Table):
    """A study with every key filled in. `docs/studies.md` explains them."""

    format: Literal[1]
    name: str
    file: str | None = None
    periods: Periods
    hours: Series[Hours]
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
    start: Moment | None = None
    loads: dict[str, Series[Amount]] = Field(default={})
    shortage_price: Series[Amount] | None = None
    line_pack: bool = False
    nodes: dict[str, NodeRules] = Field(default={})
    pipes: dict[str, PipeRules] = Field(default={})
    hardware: bool = False
    ambient_temperature: Annotated[float, Field(ge=-100, le=100), NUMERIC] = 15.0  # °C
    state_from: str | None = None  # the earlier result that the initial state was taken from

    @property
    def label(self) -> str:
        """What a message calls this study."""
        return self.file or "the study"

    @property
    def ranged_nodes(self) -> dict[str, NodeRules]:
        """The nodes with `supply_min` and `supply_max`."""
        return {id: rules for id, rules in self.nodes.items() if rules.supply_min is not None}

    def table(self, kind: str) -> ValveTable | CompressorTable:
        """The table for `compressor`, `control_valve` or `valve`."""
        return getattr(self, f"{kind}s")

    def rules(self, kind: str, id: str) -> ValveRules:
        """The rules of one active arc."""
        table = self.table(kind)
        return table.by_id.get(id, table)

    def places(self) -> Iterator[tuple[str, dict[str, Any]]]:
        """Each table's own values, after the start of its keys' names, such as `nodes.well.`."""
        yield "", dict(self)
        for name in ARC_TABLES:
            shared = dict(getattr(self, name))
            yield f"{name}.", shared
            for id, rules in shared["by_id"].items():
                yield f"{name}.{id}.", {key: own for key, own in rules if own != shared[key]}
        for name in ("nodes", "pipes"):
            for id, rules in getattr(self, name).items():
                yield f"{name}.{id}.", dict(rules)
