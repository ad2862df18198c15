"""Some periods of an instance, cut out as an instance of their own."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gascvx.network.instance import Instance


def in_periods(instance: Instance, chosen: ArrayLike) -> Instance:
    """The data of these periods, counted from 0, in the order given.

    What links the periods is left as it is: the initial state, the stores' first and last levels
    and the line pack. The result is therefore no relaxation until the caller has lifted those.
    """
    at = np.asarray(chosen, dtype=np.int64)

    def cut(part: Any) -> Any:
        arrays = {field.name: getattr(part, field.name) for field in fields(part)}
        timed = (name for name, array in arrays.items() if getattr(array, "ndim", 0) == 2)
        return replace(part, **{name: arrays[name][:, at] for name in timed})

    starts = instance.period_starts
    return replace(
        instance,
        periods=len(at),
        hours=float(instance.period_hours[at].mean()),
        period_hours=instance.period_hours[at],
        start=starts[at[0]] if starts else None,
        clock=instance.clock if at[0] == 0 else None,
        nodes=cut(instance.nodes),
        arcs=cut(instance.arcs),
        compressors=cut(instance.compressors),
    )
