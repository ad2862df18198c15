"""From a check's arguments to the single sets that it examines."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any

import numpy as np

from gascvx import arguments
from gascvx.sets.base import ArraySet
from gascvx.testing.probe import Probe


def checked_set(name: str, value: Any) -> Any:
    usable = all(callable(getattr(value, method, None)) for method in ("relax", "sample"))
    wanted = "a set with the methods relax and sample, such as sets.Weymouth(…)"
    arguments.require(usable and not isinstance(value, type), name, value, wanted)
    return value


def probes(nonconvex_set: Any, count: int, seed: int, *forms: str | None) -> Iterator[Probe]:
    """One for each entry of an array of sets."""
    checked_set("nonconvex_set", nonconvex_set)
    count = arguments.whole("count", count, 1)
    seed = seed if seed is None else arguments.whole("seed", seed)
    for form in forms:
        arguments.require(form is None or isinstance(form, str), "form", form, "a form's name")
    if not isinstance(nonconvex_set, ArraySet):
        yield Probe(nonconvex_set, count, seed)
        return
    shape = nonconvex_set.shape
    full = nonconvex_set._map(lambda array: np.broadcast_to(array, shape))
    for index in np.ndindex(shape):
        yield Probe(full._map(itemgetter(index)), count, seed)
