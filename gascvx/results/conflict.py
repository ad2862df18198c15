"""Why a case has no schedule, in the user's terms."""

from dataclasses import dataclass
from typing import Literal

LimitName = Literal["pressure_min", "pressure_max", "flow_min", "flow_max"]


@dataclass(frozen=True)
class Limit:
    """A node's pressure bound or an arc's flow limit, and how far it would have to give."""

    element: str
    name: LimitName
    value: float  # in bar or 1000 m³/h
    period: int | None  # counted from 1; None for the horizon as a whole
    excess: float | None  # in the same unit; None where unknown


@dataclass(frozen=True)
class Conflict:
    """The limits that cannot hold together. The last three fields come from `explain=True`."""

    reason: str
    limits: tuple[Limit, ...] = ()
    relaxation: tuple[Limit, ...] | None = None  # the least widening found that admits a schedule
    stress_served: float | None = None  # a verified schedule exists at this stress
    stress_refuted: float | None = None  # and provably none at this one
