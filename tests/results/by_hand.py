"""A small instance, and a schedule for it that is valid by construction.

    well ─ unit ─> mid ─ hill ─> town ─ regulator ─> low <─ gate ─ end

The compressor runs in periods 2 and 3, and a store at the town fills in period 2 and empties in 4.
"""

import math
from dataclasses import replace

import numpy as np

from gascvx.network import instance as arrays
from gascvx.results.schedule import Schedule

HOURS, RESISTANCE, SLOPE = 2.0, 0.05, 0.02
THROUGH = [100.0, 110.0, 100.0, 92.5]
RATIO = [1.0, 1.2, 1.3, 1.0]
FUEL = [0.04 * (ratio**0.228 - 1) * flow for ratio, flow in zip(RATIO, THROUGH, strict=True)]


def _with_arrays(kind, **fields):
    return kind(**{k: np.array(v) if isinstance(v, list) else v for k, v in fields.items()})


def instance():
    load = np.repeat([[100.0], [0.0], [-70.0], [-20.0], [-10.0]], 4, axis=1)
    room = np.array([[15.0], [0.0], [0.0], [0.0], [0.0]])
    return arrays.Instance(
        periods=4,
        hours=HOURS,
        period_hours=np.full(4, HOURS),
        nodes=_with_arrays(
            arrays.Nodes,
            ids=("well", "mid", "town", "low", "end"),
            pressure_min=[40.0, 40.0, 30.0, 10.0, 10.0],
            pressure_max=[70.0] * 5,
            load=load,
            supply_min=load - room,
            supply_max=load + room,
            period_pressure_min=np.repeat([[40.0], [40.0], [30.0], [10.0], [10.0]], 4, axis=1),
            period_pressure_max=np.full((5, 4), 70.0),
            price=np.zeros((5, 4)),
            can_go_short=[False] * 5,
            shortage_price=np.zeros((5, 4)),
        ),
        arcs=_with_arrays(
            arrays.Arcs,
            ids=("unit", "hill", "regulator", "gate"),
            kinds=("compressor", "pipe", "control_valve", "valve"),
            tail=[0, 1, 2, 4],
            head=[1, 2, 3, 3],
            flow_min=[-200.0] * 4,
            flow_max=[200.0] * 4,
            out=np.zeros((4, 4), dtype=bool),
        ),
        passive=_with_arrays(arrays.PassiveArcs, arc=[1], resistance=[RESISTANCE], slope=[SLOPE]),
        active=_with_arrays(
            arrays.ActiveArcs,
            arc=[0, 2, 3],
            ratio_min=[1.1, 0.1, 1.0],
            ratio_max=[1.5, 1.0, 1.0],
            can_reverse=[False, False, True],
            can_bypass=[True, True, False],
            suction_min=[45.0, 0.0, 0.0],
            discharge_max=[68.0, np.inf, np.inf],
            min_up=[2, 1, 1],
            min_down=[2, 1, 1],
            initially_on=[False] * 3,
            held_periods=[0, 0, 0],
        ),
        compressors=_with_arrays(
            arrays.Compressors,
            active=[0],
            fuel_factor=[0.04],
            kappa=[0.228],
            fuel_drawn=[True],
            fuel_node=[-1],
            fuel_price=[500.0],
            startup_cost=[1000.0],
            boost_price=[0.0015],
            ramp_price=[0.02],
            period_fuel_price=np.full((1, 4), 500.0),
            power_price=np.zeros((1, 4)),
        ),
        stores=_with_arrays(
            arrays.Stores,
            ids=("cave",),
            node=[2],
            level_min=[5.0],
            size=[100.0],
            initial=[50.0],
            injection_rate=[20.0],
            withdrawal_rate=[20.0],
            injection_efficiency=[0.9],
            withdrawal_factor=[1.2],
            withdrawal_cost=[0.5],
            final_min=[50.0],
            final_max=[50.0],
        ),
    )


def schedule():
    mid = [50.0 * ratio for ratio in RATIO]
    friction = RESISTANCE * (1 - math.exp(-SLOPE)) / SLOPE
    town = [
        math.sqrt(math.exp(-SLOPE) * pressure**2 - friction * flow**2)
        for pressure, flow in zip(mid, THROUGH, strict=True)
    ]
    well = [flow + fuel for flow, fuel in zip(THROUGH, FUEL, strict=True)]
    return Schedule(
        pressure={
            "well": [50.0] * 4,
            "mid": mid,
            "town": town,
            "low": [20.0] * 4,
            "end": [20.0] * 4,
        },
        supply={
            "well": well,
            "mid": [0.0] * 4,
            "town": [-70.0] * 4,
            "low": [-20.0] * 4,
            "end": [-10.0] * 4,
        },
        flow={
            "unit": list(THROUGH),
            "hill": list(THROUGH),
            "regulator": [30.0] * 4,
            "gate": [-10.0] * 4,
        },
        mode={
            "unit": ["bypass", "forward", "forward", "bypass"],
            "regulator": ["forward"] * 4,
            "gate": ["reverse"] * 4,
        },
        fuel={"unit": list(FUEL)},
        injection={"cave": [0.0, 10.0, 0.0, 0.0]},
        withdrawal={"cave": [0.0, 0.0, 0.0, 7.5]},
        level={"cave": [50.0, 68.0, 68.0, 50.0]},
    )


def altered(part, field, position, value):
    """The instance with one parameter changed."""
    whole = instance()
    values = getattr(getattr(whole, part), field).copy()
    values[position] = value
    return replace(whole, **{part: replace(getattr(whole, part), **{field: values})})


def short_of_gas():
    """`end` asks for 15 and 20 in periods 2 and 3, and gets its usual 10."""
    whole, plan = altered("nodes", "can_go_short", 4, True), schedule()
    whole.nodes.load[4, 1:3], whole.nodes.shortage_price[4] = (-15.0, -20.0), 900.0
    whole.nodes.supply_min[4], whole.nodes.supply_max[4] = -20.0, 0.0
    plan.shortage["end"] = [0.0, 5.0, 10.0, 0.0]
    return whole, plan
