"""What runs when, by the file's own ids."""

from dataclasses import dataclass
from typing import Literal

Mode = Literal["off", "forward", "reverse", "bypass"]
Series = dict[str, list[float]]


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
