"""The rules of a real day, each against an optimum that is worked out here."""

from itertools import product

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import gascvx as gx
from tests.problem.small_cases import STARTUP, burnt, delivering, line, line_ratio, nodes

BURNT = burnt(line_ratio(200), 200)


def optimum(case, cost, objective="cost", method="auto"):
    result = gx.solve(case, objective=objective, method=method, time_limit=20, cores=1)
    assert result.upper_bound == approx(cost, rel=1e-4, abs=1e-5)
    assert result.lower_bound <= cost + 1e-6 * abs(cost) + 1e-6
    assert sum(result.cost_parts.values()) == approx(result.upper_bound)
    return result


def pipes(*resistances, town=50):
    network = nodes(well=(60, 60), town=(town, 70))
    for number, resistance in enumerate(resistances):
        network.add_pipe(f"pipe{number}", "well", "town", resistance=resistance, flow=(1, 900))
    return network


@pytest.mark.parametrize(("initial", "starts"), [("off", 1), ("on", 0)])
def test_fuel_is_priced_by_period_and_a_running_station_needs_no_start(initial, starts):
    rules = {"fuel_price": [100, 300], "initial": initial}
    case = delivering(line(), 200, periods=2, hours=[1, 4], compressors=rules)
    optimum(case, starts * STARTUP + BURNT * (100 + 4 * 300))


def test_pressure_bounds_change_by_period():
    case = delivering(line(), 200, periods=2, nodes={"town": {"pressure_min": [35, 60]}})
    optimum(case, 486.9 * burnt(line_ratio(200, 60), 200), "fuel")


@pytest.mark.parametrize("objective", ["cost", "fuel", "boost"])
def test_every_objective_pays_for_the_shortage(objective):
    most = (60**2 - 50**2) ** 0.5 / 0.1
    case = delivering(pipes(0.01), 400, hours=3, shortage_price=10)
    result = optimum(case, 10 * 3 * (400 - most), objective)
    assert result.schedule.shortage == {"town": approx([400 - most])}
    assert result.cost_parts["shortage"] == approx(result.upper_bound)


def test_a_served_exit_has_a_shortage_of_exactly_0():
    result = optimum(delivering(pipes(0.01), 100, shortage_price=5000), 0)
    assert result.schedule.shortage == {"town": [0.0]}


@pytest.mark.parametrize("method", ["auto", "global", "R1", "R2", "R3"])
def test_a_pipe_that_is_out_carries_nothing_and_ties_no_pressures(method):
    """Alone, the first pipe carries 331.66; both together carry twice that."""
    most = (60**2 - 50**2) ** 0.5 / 0.1
    study = {"periods": 2, "shortage_price": 1, "pipes": {"pipe1": {"out": [[2, 2]]}}}
    result = optimum(delivering(pipes(0.01, 0.01), 500, **study), 500 - most, method=method)
    assert result.schedule.flow["pipe1"] == approx([250, 0])


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
def test_revenue_makes_the_cost_negative(method):
    rules = {
        "well": {"supply_min": 0, "supply_max": [100, 900], "price": 2},
        "town": {"supply_min": -900, "supply_max": 0, "price": 5},
    }
    sold = 100 + 2 * (60**2 - 50**2) ** 0.5 / 0.1
    case = delivering(pipes(0.01), 50, periods=2, hours=[1, 2], nodes=rules)
    assert optimum(case, -3 * sold, method=method).gap <= 1e-4
    optimum(case, 0, "fuel", method)


def test_a_store_fills_to_its_final_level_when_gas_is_cheap():
    tank = {"id": "tank", "node": "town", "size": 500, "initial": 100, "final": [160, 500]}
    tank |= {"injection_rate": 20, "withdrawal_rate": 0}
    well = {"supply_min": 0, "supply_max": 300, "price": [1, 7]}
    study = {"periods": 2, "hours": [2, 3], "stores": [tank], "nodes": {"well": well}}
    result = optimum(delivering(pipes(0.01), 100, **study), 200 + 40 + 7 * (300 + 20))
    assert result.schedule.level["tank"] == approx([140, 160])
    assert result.schedule.withdrawal["tank"] == [0, 0]


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
def test_a_store_with_losses_cannot_destroy_a_surplus(method):
    tank = {"id": "tank", "node": "town", "size": 500, "initial": 100, "injection_efficiency": 0.8}
    tank |= {"injection_rate": 100, "withdrawal_rate": 100}
    case = delivering(pipes(0.01), 100, profile=[0.9], entries="constant", stores=[tank])
    assert gx.solve(case, method=method).status == "infeasible"


def keeps_the_rules(pattern, initial, so_far, out):
    """Period by period, for minimum times of 3."""
    state, age = initial == "on", so_far
    for period, on in enumerate(map(bool, pattern), 1):
        if on and period in out:
            return False
        if on != state and age < 3 and (on or period not in out):
            return False
        state, age = on, age + 1 if on == state else 1
    return True


@pytest.mark.parametrize(
    ("kind", "initial", "so_far", "out"),
    [
        ("compressor", "on", 1, []),
        ("compressor", "on", 1, [2]),
        ("compressor", "on", 9, [1]),
        ("control_valve", "off", 2, [3]),
        ("valve", "off", 9, [2, 3]),
    ],
)
def test_exactly_the_allowed_patterns_can_be_run(kind, initial, so_far, out):
    """One idle arc for each pattern, asked to come as near to it as the rules let it."""
    wanted = np.array(list(product((0, 1), repeat=5)))
    network = nodes(well=(50, 50), town=(50, 50))
    network.add_short_pipe("link", "well", "town")
    for at in range(len(wanted)):
        getattr(network, f"add_{kind}")(f"arc{at}", "well", "town", flow=(-10, 10))
    rules = {"min_up": 3, "min_down": 3, "initial": initial, "initial_periods": so_far}
    rules["out"] = [[period, period] for period in out]
    model = gx.build_model(delivering(network, 1, periods=5, **{f"{kind}s": rules}))
    model.minimize(cp.sum(cp.multiply(1 - 2 * wanted, model.on)) + wanted.sum())
    result = gx.solve(model, method="global", time_limit=60)

    allowed = np.array([one for one in wanted if keeps_the_rules(one, initial, so_far, out)])
    found = np.round(result.value(model.on))
    assert all(keeps_the_rules(one, initial, so_far, out) for one in found)
    nearest = np.abs(wanted[:, None] - allowed).sum(axis=2).min(axis=1)
    assert np.abs(wanted - found).sum(axis=1).tolist() == nearest.tolist()


def test_a_station_that_is_out_may_be_bypassed():
    case = delivering(line(town=40), 200, compressors={"out": [[1, 1]]})
    assert optimum(case, 0).schedule.mode["station"] == ["bypass"]


def test_a_block_adds_the_rows_of_an_objective_once_and_takes_ids():
    model = gx.Model()
    block = gx.add_network(model, delivering(line(), 200, periods=2))
    assert block.objective("boost") is block.objective("g2")
    assert block.on["station"].shape == block.flow["main"].shape == (2,)
    with pytest.raises(gx.InputError, match="unknown objective"):
        block.objective(["cost"])
