"""Random sets for hypothesis. Coarse grids make ties and degenerate boxes common."""

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

from gascvx import sets


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def intervals(values):
    return st.tuples(values, values).map(sorted).map(tuple)


potentials = intervals(st.integers(0, 20).map(lambda k: 500.0 * k))
flows = intervals(st.integers(-8, 8).map(lambda k: 50.0 * k))
margins = st.sampled_from([1.0, 0.3, 0.05, 0.0, 3.0])


@st.composite
def pipes(draw):
    """A box drawn around one true point, so that it is never empty."""
    size = draw(st.sampled_from([100.0, 1e-2, 1e4]))
    resistance = draw(st.sampled_from([800.0, 20.0, 0.0])) / size**2
    slope = draw(st.sampled_from([0.0, 0.1, -0.05]))
    flow, outlet = size * draw(st.integers(-4, 4)) / 4, draw(st.sampled_from([3000.0, 900.0]))
    factor = -np.expm1(-slope) / slope if slope else 1.0
    inlet = np.exp(slope) * (outlet + factor * resistance * flow * abs(flow))

    def around(value, step, least):
        return max(value - step * draw(margins), least), value + step * draw(margins)

    box = around(flow, size, -np.inf), around(inlet, 1000, 0), around(outlet, 1000, 0)
    return sets.Weymouth(resistance, *box, slope=slope)


def _arcs(kind, ratios, **more):
    return st.builds(
        kind,
        ratio=intervals(st.sampled_from(ratios)),
        flow=flows,
        inlet=potentials,
        outlet=potentials,
        reverse=st.booleans(),
        bypass=st.booleans(),
        suction_min=st.sampled_from([None, 1200.0]),
        discharge_max=st.sampled_from([None, 7000.0]),
        **more,
    )


compressors = _arcs(
    sets.Compression,
    [1.19, 2.56, 1.0, 6.25],
    fuel_factor=st.sampled_from([0.04, 0.002]),
    exponent=st.sampled_from([0.114, 0.1, 1 / 7, 0.3]),
)
valves = _arcs(sets.Regulation, [1.0, 0.0, 0.01, 0.5, 1.5])
