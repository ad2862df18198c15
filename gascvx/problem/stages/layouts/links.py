"""An active arc as a value, so that two which behave alike compare equal."""

from typing import NamedTuple

NOT_DRAWN, AT_SUCTION = -2, -1


class Burner(NamedTuple):
    """What a compressor has beyond other active arcs."""

    fuel_factor: float
    exponent: float  # of the ratio of potentials
    fuel_node: int  # a node, or one of the two constants above
    fuel_price: float
    start_price: float  # never negative


class Law(NamedTuple):
    """All that an active arc demands, in potentials. Triples are forward, reverse and bypass."""

    may: tuple[bool, bool, bool]
    must: tuple[bool, bool, bool]
    flow: tuple[float, float]
    ratio: tuple[float, float]
    suction_min: float
    discharge_max: float
    burner: Burner | None


class Link(NamedTuple):
    tail: int
    head: int
    law: Law

    @property
    def ways(self) -> list[tuple[int, int]]:
        """The pairs (from, to) along which it can carry gas."""
        least, most = self.law.flow
        return [(self.tail, self.head)] * (most > 0) + [(self.head, self.tail)] * (least < 0)
