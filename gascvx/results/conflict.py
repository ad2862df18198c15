"""Why a case has no schedule, in the user's terms."""

from dataclasses import dataclass
from typing import Literal

LimitName = Literal[
    "pressure_min", "pressure_max", "flow_min", "flow_max", "suction_min", "discharge_max"
]
LIMIT_WORDS = {
    "pressure_min": "lower pressure bound",
    "pressure_max": "upper pressure bound",
    "flow_min": "lower flow limit",
    "flow_max": "upper flow limit",
    "suction_min": "least inlet pressure",
    "discharge_max": "greatest outlet pressure",
}


@dataclass(frozen=True)
class Limit:
    """A node's pressure bound or an arc's limit, and how far it would have to be relaxed."""

    element: str
    name: LimitName
    value: float  # in bar or 1000 m³/h
    period: int | None  # counted from 1; None for the horizon as a whole
    excess: float | None  # in the same unit; None where unknown

    @property
    def is_flow(self) -> bool:
        return self.name.startswith("flow")

    @property
    def is_at_node(self) -> bool:
        return self.name.startswith("pressure")


@dataclass(frozen=True)
class Conflict:
    """The limits that cannot hold together. The last three fields come from `explain=True`.

    An excess in `limits` is proven: were that limit alone relaxed, it would take at least as much.
    The excesses in `relaxation` are found: together they are enough, and less might be.
    """

    reason: str
    limits: tuple[Limit, ...] = ()
    relaxation: tuple[Limit, ...] | None = None  # the least widening found that admits a schedule
    stress_served: float | None = None  # a verified schedule exists at this stress
    stress_refuted: float | None = None  # and provably none at this one
