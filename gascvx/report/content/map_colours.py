"""The classes by which the map colours its nodes."""

import numpy as np

from gascvx.network.instance import Floats
from gascvx.report.content.chart_specs import Spec
from gascvx.report.palette import RAMP

_LAYERS = {  # by the nodes' key: the name, the unit, and the most decimals that mean something
    "pressure": ("Pressure", "bar", 1),
    "price": ("Marginal price", "per 1000 m³", 2),
}


def layers(nodes: list[Spec]) -> list[Spec]:
    found = []
    for key, (name, unit, decimals) in _LAYERS.items():
        values = np.array([value for node in nodes for value in node.get(key, ())], float)
        if np.isfinite(values).any():
            scale = classes(values[np.isfinite(values)], decimals)
            found.append({"key": key, "name": name, "unit": unit, **scale})
    return found


def classes(values: Floats, most_decimals: int) -> Spec:
    """Where each class starts, so that all hold about as many values, and its step of the ramp.

    Equal steps would give most nodes one colour wherever a few lie far from the rest.
    """
    distinct = np.unique(values.round(most_decimals))
    quantiles = np.quantile(
        distinct if len(distinct) < 50 else values,
        np.arange(len(RAMP)) / len(RAMP),
        method="higher",
    )
    scales = [
        np.unique(np.floor(np.round(quantiles * 10**d, 6)) / 10**d)
        for d in range(most_decimals + 1)
    ]
    decimals = next(d for d, starts in enumerate(scales) if len(starts) >= 0.8 * len(scales[-1]))
    starts = scales[decimals]
    shades = np.linspace(0, len(RAMP) - 1, len(starts)).round() if len(starts) > 1 else [3]
    return {"starts": starts.tolist(), "shades": list(map(int, shades)), "decimals": decimals}
