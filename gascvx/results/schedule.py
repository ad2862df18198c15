"""What runs when, by the file's own ids."""

from dataclasses import dataclass, field
from typing import Literal

Mode = Literal["off", "forward", "reverse", "bypass"]
Series = dict[str, list[float]]
SeriesWithGaps = dict[str, list[float | None]]

MACHINE_QUANTITIES = ("flow", "suction", "discharge", "speed", "power", "fuel")


@dataclass(frozen=True)
class Schedule:
    """Each field maps an element's id to a list with one value a period."""

    pressure: Series  # by node, in bar
    supply: Series  # by node, in 1000 m³/h
    flow: Series  # by arc
    mode: dict[str, list[Mode]]  # by active arc
    fuel: Series  # by compressor
    injection: Series  # by store
    withdrawal: Series
    level: Series  # by store, at the end of each period, in 1000 m³
    shortage: Series = field(default_factory=dict)  # by exit with a shortage price, in 1000 m³/h
    line_pack: Series = field(default_factory=dict)  # by pipe: its content, in 1000 m³
    # By station with machines: the configuration's id, or None unless the station is on.
    configuration: dict[str, list[str | None]] = field(default_factory=dict)
    # By station, machine and quantity; None while the machine rests.
    machines: dict[str, dict[str, SeriesWithGaps]] = field(default_factory=dict)
