"""Line pack: a pipe worked out by hand, and the stages that search and bound such a day."""

import time
from dataclasses import replace
from math import pi, sqrt

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import gascvx as gx
from gascvx.problem.stages.packing import bounding, flips, start
from gascvx.problem.stages.packing.lazy_lp import LazyLp
from gascvx.problem.stages.packing.relaxation import relaxed_day
from gascvx.search.options import Options
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace, reduce_model
from tests.problem.small_cases import STARTUP, delivering, nodes

SIZE = {"length": 50_000, "diameter": 0.6}
DAY = {
    "periods": 2,
    "hours": [3, 1],
    "profile": [0.9, 1.3],
    "entries": "constant",
    "line_pack": True,
}


def per_bar(pressure):
    """K of the pipe, with the default gas and Papay's z at this mean pressure."""
    p, t = pressure / 45.9293, 283.15 / 188.5498
    z = 1 - 3.52 * p * np.exp(-2.26 * t) + 0.274 * p**2 * np.exp(-1.878 * t)
    return 25 * pi * 0.6**2 * 50_000 / (z * 8314.462618 / 18.5674 * 283.15 * 0.785)


def one_pipe(**study):
    network = nodes(well=(30, 70), town=(30, 70))
    network.add_pipe("main", "well", "town", **SIZE)
    return delivering(network, 200, **DAY | study)


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
def test_a_pipe_takes_up_the_night_and_serves_the_peak(method):
    """The well gives 200, and the town takes 180 for 3 hours and then 260 for one.

    The pipe gains 60 and loses it again. Its mean flows are 190 and 230.
    """
    case = one_pipe(nodes={"town": {"pressure_min": [30, 40], "pressure_max": [70, 40]}})
    size, resistance = per_bar(50), case.instance.passive.resistance[0]
    assert size == approx(15.95, abs=0.01)
    peak = size * (40 + sqrt(40**2 + resistance * 230**2)) / 2
    town = brentq(lambda p: size * (p + sqrt(p**2 + resistance * 190**2)) / 2 - peak - 60, 30, 70)

    result = gx.solve(case, method=method, time_limit=20, cores=1)
    schedule = result.schedule
    assert schedule.line_pack["main"] == approx([peak + 60, peak])
    assert schedule.flow["main"] == approx([190, 230])
    assert schedule.pressure["town"] == approx([town, 40])
    assert np.sum(list(schedule.supply.values()), axis=0) @ [3, 1] == approx(0, abs=1e-5)
    assert result.tables()["line_pack"]["main"].tolist() == schedule.line_pack["main"]


def test_from_given_pressures_the_pipes_end_no_emptier():
    """The well's gas has a price, so the pipe would rather be drained."""
    rules = {"town": {"initial_pressure": 50}}
    rules["well"] = {"initial_pressure": 56, "supply_min": 0, "supply_max": 300, "price": 1}
    result = gx.solve(one_pipe(nodes=rules), time_limit=20, cores=1)
    assert result.upper_bound == approx(3 * 180 + 260)
    assert result.schedule.line_pack["main"][-1] == approx(per_bar(50) * 53)


@pytest.mark.parametrize("method", ["auto", "R1"])
def test_a_swing_that_the_pipe_cannot_hold_is_infeasible(method):
    assert gx.solve(one_pipe(hours=[60, 20]), method=method, cores=1).status == "infeasible"


def station_day(**study):
    network = nodes(well=(40, 52), low=(30, 70), high=(30, 70), town=(50, 70))
    network.add_pipe("feed", "well", "low", **SIZE)
    network.add_compressor("station", "low", "high", flow=(0, 1000))
    network.add_pipe("main", "high", "town", **SIZE)
    return delivering(network, 200, **DAY | study)


def workspace(model):
    search = Search(Options(time_limit=60, cores=1, gap=0.05))
    return Workspace(search, model, *reduce_model(model, tighten=True))


@pytest.mark.parametrize("rules", [{}, {"initial": "on", "initial_periods": 1, "min_up": 2}])
def test_the_stages_find_a_schedule_and_prove_it_good(rules):
    work = workspace(gx.build_model(station_day(compressors=rules)))
    start.start_from_proxies(work)
    assert bounding.can_be_bounded(work)
    bounding.bound_by_energy(work)
    startup = 0 if rules else STARTUP
    assert 0.95 * work.search.upper <= work.search.lower <= work.search.upper
    assert work.search.lower > startup


def test_flipping_modes_stops_a_compressor_that_is_not_needed():
    model = gx.build_model(station_day(nodes={"town": {"pressure_min": 30}}))
    work = workspace(model)
    guess = work.lowered.program.middle
    for mode, value in ((model.forward, 1), (model.bypass, 0)):
        guess[work.lowered.columns[mode.id]] = value
    work.try_guess(work.reduction.project(guess))
    assert work.search.upper >= STARTUP - 1e-3
    flips.flip_modes(work, patience=0.0)
    assert work.search.upper == approx(0, abs=1e-3)


def test_the_bound_steps_aside_for_a_cost_that_it_cannot_see():
    assert not bounding.can_be_bounded(workspace(gx.build_model(station_day(), "boost")))


def everything(initial):
    """Slopes, a loop, an outage, a store, a shortage, and a compressor that can turn round."""
    network = gx.Network("everything")
    for id, height in zip("abcdef", (0, 300, 300, -100, 50, 0), strict=True):
        network.add_node(id, pressure=(30, 70), height=height)
    for ends in ("ab", "cd", "de", "ec"):
        network.add_pipe(ends, *ends, **SIZE)
    network.add_pipe("spare", "a", "b", resistance=0.05)
    network.add_compressor("station", "b", "c", flow=(-400, 400), reverse=True)
    network.add_valve("gate", "b", "d")
    network.add_control_valve("regulator", "e", "f", flow=(0, 400))
    tank = {"id": "tank", "node": "d", "size": 200, "initial": 90, "injection_efficiency": 0.9}
    study = DAY | {"shortage_price": 30, "pipes": {"spare": {"out": [[1, 2]]}}}
    study["stores"] = [tank | {"injection_rate": 20, "withdrawal_rate": 20}]
    study["nodes"] = {id: {"initial_pressure": 48} for id in "abcde"} if initial else {}
    return gx.build_model(gx.load(network, {"a": 150, "d": -90, "f": -60}, study=study))


@pytest.mark.parametrize("initial", [False, True])
def test_the_relaxation_holds_every_schedule_whatever_its_reference(initial):
    """Schedules in random modes, pushed in random directions, meet each row and each lazy row."""
    model, random = everything(initial), np.random.default_rng(1)
    work, points = workspace(model), []
    lowered, columns = work.lowered, work.lowered.columns
    for _ in range(14):
        guess = lowered.program.middle
        mode = np.array([random.choice([1, 1, 2, 3], 2), random.choice([0, 3], 2), [1, 1]])
        for number, variable in enumerate((model.forward, model.reverse, model.bypass), 1):
            guess[columns[variable.id]] = mode == number
        pushed = work.program.with_cost(random.normal(size=work.program.width))
        side = replace(work, reduction=replace(work.reduction, program=pushed))
        if (point := side.try_guess(work.reduction.project(guess), 100)) is not None:
            points.append(work.reduction.expand(point))
    assert len(points) >= 5

    box = work.reduction.expansion.interval(*work.program.box)
    own = np.concatenate([columns[one.id].ravel() for one in (model.flow, model.packing.pressure)])
    for point, reference in zip(points, [*points[1:], points[0]], strict=True):
        sheet, _ = relaxed_day(lowered, model.blocks[0], model.packing, box, reference)
        program = sheet.program().with_rows(sheet.rows(lazy=True))
        rows, x = program.rows.normalised(), cp.Variable(program.width, bounds=list(program.box))
        low, high = np.isfinite(rows.lower), np.isfinite(rows.upper)
        distance = cp.norm_inf(x[own] - point[own]) + cp.sum(
            cp.pos(x[columns[model.fuel.id]] - point[columns[model.fuel.id]])
        )
        sides = [rows.matrix[low] @ x >= rows.lower[low], rows.matrix[high] @ x <= rows.upper[high]]
        assert cp.Problem(cp.Minimize(distance), sides).solve(cp.HIGHS) < 1e-5
        least = max(LazyLp(sheet).bounds(program.cost, time.monotonic() + 20)) + program.constant
        assert least <= lowered.program.value(point) + 1e-4
