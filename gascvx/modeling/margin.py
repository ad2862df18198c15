"""A model with every limit a hair wider, on which a proof of infeasibility must still hold."""

from dataclasses import replace
from typing import Any

import numpy as np

from gascvx.modeling.affine import Floats, Interval
from gascvx.modeling.model import Model
from gascvx.modeling.propagation import LIMIT_MARGIN
from gascvx.sets.base import ArraySet


def widened(model: Model) -> Model:
    """A copy with wider ranges for its variables and sets. Presolve widens the constraints."""
    wider = model.copy()
    for place, entry in enumerate(model.declared):
        if not entry.binary:
            lower, upper = _outwards(entry.lower, entry.upper)
            wider.declared[place] = replace(entry, lower=lower, upper=upper)
    wider.memberships = [replace(one, set=_widened_set(one.set)) for one in model.memberships]
    return wider


def _widened_set(one_set: Any) -> Any:
    """An arc's own ranges. Its ratios stay, since the forms rely on an end at exactly 1."""
    if not isinstance(one_set, ArraySet):
        return one_set
    names = [
        name
        for name in ("flow", "inlet", "outlet")
        if isinstance(getattr(one_set, name, None), tuple)
    ]
    return one_set._replace(**{name: _outwards(*getattr(one_set, name)) for name in names})


def _outwards(lower: Floats, upper: Floats) -> Interval:
    return lower * (1 - LIMIT_MARGIN * np.sign(lower)), upper * (1 + LIMIT_MARGIN * np.sign(upper))
