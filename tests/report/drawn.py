"""Results to draw. Their numbers are picked to be told apart in a figure, not to obey physics."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from gascvx import Result
from gascvx.network.case import Case
from gascvx.network.network import Network
from gascvx.results.conflict import Conflict, Limit
from gascvx.results.result import Progress
from gascvx.results.schedule import Schedule

MARKUP = '</script><img src=x onerror="alert(1)"><a href="x">&amp;%{x}$x$<!--'


def result_of(case, schedule, suffix=""):
    return Result(
        case=case,
        status="feasible",
        lower_bound=9000.0,
        upper_bound=12000.0,
        schedule=schedule,
        seconds={"total": 4.0, "relaxation": 3.0, "polish": 1.0},
        notes=[f"The entries were scaled.{suffix}"],
        options={"objective": "cost", "scenario": suffix},
        history=[
            Progress(1.0, f"bound{suffix}", 5000.0, None),
            Progress(2.0, "polish", 5000.0, 12000.0),
            Progress(3.0, "branch", 9000.0, 12000.0),
        ],
        stages={f"bound{suffix}": 3.0},
        solvers={"scip": "10.0"},
        stop_reason="time_limit",
    )


def three_periods(suffix="", **keys):
    """A line from west to east, and a farm behind a valve. Every id ends in `suffix`."""

    def named(**series):
        return {name + suffix: values for name, values in series.items()}

    network = Network(f"line{suffix}")
    places = named(well=(0, 0), inlet=(1, 0), hub=(2, 0), town=(3, 0), farm=(2, 1))
    for name, (x, y) in places.items():
        network.add_node(name, pressure=(40, 70), x=x, y=y)
    well, inlet, hub, town, farm = places
    network.add_pipe(f"west{suffix}", well, inlet, resistance=0.01, flow=(-500, 500))
    network.add_pipe(f"east{suffix}", town, hub, resistance=0.01, flow=(-500, 500))
    network.add_valve(f"gate{suffix}", hub, farm)
    network.add_compressor(f"station{suffix}", inlet, hub)
    rates = {"injection_rate": 50, "withdrawal_rate": 50}
    store = {"id": f"cavern{suffix}", "node": hub, "size": 100, "initial": 20, **rates}
    study = {"periods": 3, "profile": [0.5, 2, 1], "stores": [store]} | keys
    schedule = Schedule(
        pressure=named(
            well=[70, 70, 65],
            inlet=[66, 50, 55],
            hub=[66, 60, 61],
            town=[62, 40, 52],
            farm=[45] * 3,
        ),
        supply=named(
            well=[80, 170, 100], inlet=[0] * 3, hub=[0] * 3, town=[-50, -200, -100], farm=[0] * 3
        ),
        flow=named(west=[80, 170, 100], east=[-50, -200, 0], gate=[0] * 3, station=[80, 170, 100]),
        mode=named(gate=["off"] * 3, station=["bypass", "forward", "forward"]),
        fuel=named(station=[0, 0.3, 0.1]),
        injection=named(cavern=[30, 0, 0]),
        withdrawal=named(cavern=[0, 30, 0]),
        level=named(cavern=[50, 20, 20]),
    )
    return result_of(Case(network, named(well=100, town=-100), study), schedule, suffix)


def short_day(suffix="", start=datetime(2026, 1, 15, 6)):
    """Periods of 2, 4 and 6 hours by the clock. The town goes short in the second."""
    result = three_periods(suffix, start=start, hours=[2, 4, 6], shortage_price=900)
    town, well = f"town{suffix}", f"well{suffix}"
    supply = result.schedule.supply | {town: [-50, -170, -100]}
    schedule = replace(result.schedule, supply=supply, shortage={town: [0, 30, 0]})
    prices = {town: [12.5, 900, None], well: [0, 0, None]}
    return replace(result, schedule=schedule, marginal_price=prices)


def packed_day():
    result = three_periods(line_pack=True)
    content = {"west": [400.0, 300.0, 350.0], "east": [100.0, 80.0, 90.0]}
    return replace(result, schedule=replace(result.schedule, line_pack=content))


def crowded(size=600):
    """A tree of many nodes with long ids. One arc in ten is a valve, and one compressor runs."""
    rng, network = np.random.default_rng(0), Network("crowd")
    nodes, places = [f"junction_of_the_north_{node}" for node in range(size)], [0j]
    parents = [int(rng.integers(max(0, node - 8), node)) for node in range(1, size)]
    for parent in parents:
        places.append(places[parent] + complex(*rng.normal(size=2)))
    for name, place in zip(nodes, places, strict=True):
        network.add_node(name, pressure=(40, 70), x=place.real, y=place.imag)
    modes = {"station": ["forward"]}
    for node, parent in enumerate(parents, 1):
        ends = nodes[parent], nodes[node]
        if node == size // 2:
            network.add_compressor("station", *ends)
        elif node % 10:
            network.add_pipe(f"pipe_{node}", *ends, resistance=0.01)
        else:
            network.add_valve(f"valve_{node}", *ends)
            modes[f"valve_{node}"] = ["forward"]
    pressure = {name: [70 - 30 * at / size] for at, name in enumerate(nodes)}
    loads = {nodes[0]: 100, nodes[-1]: -100}
    supply = {name: [loads.get(name, 0)] for name in nodes}
    flow = {arc: [100] for arc in network.arcs}
    schedule = Schedule(pressure, supply, flow, modes, {"station": [0.1]}, {}, {}, {})
    return result_of(Case(network, loads), schedule)


def one_period(suffix=""):
    whole = three_periods(suffix)
    first = {
        field: {name: values[:1] for name, values in series.items()}
        for field, series in vars(whole.schedule).items()
    }
    study = {"stores": whole.case.study.model_dump(mode="json")["stores"]}
    return result_of(Case(whole.case.network, whole.case.nomination, study), Schedule(**first))


def one_pipe():
    """No compressor, no store, no coordinates and no cost."""
    network = Network("pipe")
    network.add_node("well", pressure=(40, 70))
    network.add_node("town", pressure=(40, 70))
    network.add_pipe("main", "well", "town", resistance=0.01)
    pressure, supply = {"well": [60.0], "town": [59.0]}, {"well": [100.0], "town": [-100.0]}
    schedule = Schedule(pressure, supply, {"main": [100.0]}, {}, {}, {}, {}, {})
    result = result_of(Case(network, {"well": 100, "town": -100}), schedule)
    return replace(result, status="optimal", lower_bound=0.0, upper_bound=0.0, history=[])


def no_schedule(status, lower_bound=None, suffix=""):
    changes = {"upper_bound": None, "schedule": None, "history": []}
    return replace(three_periods(suffix), status=status, lower_bound=lower_bound, **changes)


def infeasible(suffix=""):
    conflict = Conflict(
        f"The town{suffix} is too far away.",
        limits=(
            Limit(f"town{suffix}", "pressure_min", 40.0, 2, 3.25),
            Limit(f"west{suffix}", "flow_max", 500.0, None, None),
        ),
        relaxation=(Limit(f"well{suffix}", "pressure_max", 70.0, 2, 1.75),),
        stress_served=0.91,
        stress_refuted=0.93,
    )
    result = no_schedule("infeasible", suffix=suffix)
    return replace(result, conflict=conflict, stop_reason="infeasible")
