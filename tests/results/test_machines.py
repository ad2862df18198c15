"""Each rule of the hardware, broken in a schedule that is written down by hand."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from gascvx.network.decisions import Decision, DecisionGroup, Setting
from gascvx.results.diagrams import diagrams
from gascvx.results.machine_limits import binding_machine_limits
from gascvx.results.machines import MachineRun
from gascvx.results.schedule import MACHINE_QUANTITIES, Schedule
from gascvx.results.verifier import verify
from tests.machines import change_arc, drive, piston, serving, station_network, turbo, worked

TURBO, PISTON = worked("turbo", 300, 50, 60), worked("piston", 300, 50, 60)
RESTING = dict.fromkeys(MACHINE_QUANTITIES)


def running(configuration, **points):
    fuel = sum(point["fuel"] or 0.0 for point in points.values())
    listed = {id: {name: [value] for name, value in one.items()} for id, one in points.items()}
    return Schedule(
        pressure={"well": [50.0], "town": [60.0]},
        supply={"well": [300.0 + fuel], "town": [-300.0]},
        flow={"station": [300.0]},
        mode={"station": ["forward"]},
        fuel={"station": [fuel]},
        injection={},
        withdrawal={},
        level={},
        configuration={"station": [configuration]},
        machines={"station": listed},
    )


def broken(network, schedule, **study):
    return {fault.rule for fault in verify(serving(network, **study).instance, schedule)}


FALLING = (0, -0.01, 0, 0, 0, 0, -2, 0, 0)


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({}, set()),
        ({"speed_min": TURBO["speed"] * (1 + 5e-6)}, set()),
        ({"speed_min": TURBO["speed"] * (1 + 2e-5)}, {"speed"}),
        ({"speed_max": TURBO["speed"] * (1 - 2e-5)}, {"speed"}),
        ({"surge": (10, 0, 0)}, {"surge"}),
        ({"choke": (0, 0, 19)}, {"choke"}),
        ({"head": (0.001, 0.01, 0, 0, 0, 0, -2, 0, 0)}, {"head"}),
        ({"head": (0.02 * TURBO["speed"], *FALLING[1:])}, {"head"}),
        ({"drive": drive(power=(TURBO["power"] - 1, 0, 0))}, {"power"}),
        ({"drive": drive(power=(0, 0.5, 0))}, {"power"}),
        ({"drive": drive(power=(9000, 0, 0, 0, -0.2, 0, 0, 0, 0))}, {"power"}),
        ({"drive": drive(energy_rate=(2100, 2.5, 1e-4))}, {"machine_fuel", "fuel"}),
        ({"drive": drive(kind="electric_motor")}, {"machine_fuel", "fuel"}),
    ],
)
def test_the_rules_of_a_turbo(changes, rules):
    assert broken(station_network(turbo(**changes)), running("T", T=TURBO)) == rules


def test_an_efficiency_below_a_tenth():
    network = station_network(turbo(efficiency=(0.09, *[0] * 8)))
    assert {"efficiency", "machine_power"} <= broken(network, running("T", T=TURBO))


TORQUE = 60 * PISTON["power"] / (2 * np.pi * PISTON["speed"])


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"ratio_max": 1.2, "torque_max": TORQUE}, set()),
        ({"ratio_max": 1.199}, {"compression_ratio"}),
        ({"torque_max": 0.999 * TORQUE}, {"torque"}),
        ({"volume": 0.401}, {"speed"}),
    ],
)
def test_the_rules_of_a_piston(changes, rules):
    assert broken(station_network(piston(**changes)), running("P", P=PISTON)) == rules


def test_a_fault_names_the_station_and_the_machine():
    instance = serving(station_network(turbo("T{0}", surge=(10, 0, 0)))).instance
    (fault,) = verify(instance, running("T{0}", **{"T{0}": TURBO}))
    assert str(fault).startswith("Rule surge is broken at 'station' in period 1: machine 'T{0}' is")


WIRING = {"one": [["A"]], "parallel": [["A", "B"]], "series": [["A"], ["B"]]}
PAIR = station_network(*(piston(id, speed_min=0) for id in "AB"), configurations=WIRING)


@pytest.mark.parametrize(
    ("configuration", "first", "second", "rules"),
    [
        ("one", (300, 50, 60), None, set()),
        ("parallel", (100, 50, 60), (200, 50, 60), set()),
        ("series", (300, 50, 54), (300, 54, 60), set()),
        (None, (300, 50, 60), None, {"configuration"}),
        ("other", (300, 50, 60), None, {"configuration"}),
        ("parallel", (300, 50, 60), None, {"configuration"}),
        ("one", (100, 50, 60), (200, 50, 60), {"configuration"}),
        ("parallel", (100, 50, 60), (190, 50, 60), {"stage_flow"}),
        ("parallel", (100, 50, 60), (200, 51, 60), {"stage_pressure"}),
        ("parallel", (100, 50, 60), (200, 50, 59), {"stage_pressure"}),
        ("series", (300, 50, 54), (300, 55, 60), {"stage_pressure"}),
        ("series", (300, 50, 61), (300, 61, 60), {"head"}),
        ("parallel", (-10, 50, 60), (310, 50, 60), {"machine_flow", "speed"}),
    ],
)
def test_the_rules_of_a_configuration(configuration, first, second, rules):
    points = [worked("piston", *one) if one else RESTING for one in (first, second)]
    assert broken(PAIR, running(configuration, A=points[0], B=points[1])) == rules


def test_a_station_that_is_on_needs_a_configuration():
    assert "configuration" in broken(PAIR, running(None, A=RESTING, B=RESTING))


@pytest.mark.parametrize(
    "loss", [{"loss_in": 0.1}, {"loss_out": 0.1}, {"drag_out": 9, "diameter_out": 0.5}]
)
def test_machines_must_make_up_for_the_losses(loss):
    assert broken(station_network(turbo(), **loss), running("T", T=TURBO)) == {"stage_pressure"}


@pytest.mark.parametrize(
    ("damage", "rule"),
    [
        (lambda s: s.configuration.clear(), "missing"),
        (lambda s: s.machines.update(other={}), "unknown_id"),
        (lambda s: s.machines.update(station=[]), "missing"),
        (lambda s: s.machines["station"].update(T=7), "length"),
        (lambda s: s.configuration["station"].append("T"), "length"),
        (lambda s: s.configuration.update(station=[["T"]]), "configuration"),
        (lambda s: s.machines["station"]["T"].update(speed=[None]), "number"),
        (lambda s: s.machines["station"]["T"].update(flow=[float("nan")]), "number"),
    ],
)
def test_a_malformed_schedule_gets_a_fault_and_no_traceback(damage, rule):
    schedule = deepcopy(running("T", T=TURBO))
    damage(schedule)
    assert broken(station_network(turbo()), schedule) == {rule}


def with_side_arc(add, mode, **arc):
    """An arc from the town back to the well, 10 bar below, that carries nothing."""
    network, schedule = station_network(turbo()), running("T", T=TURBO)
    getattr(network, add)("side", "town", "well")
    change_arc(network, "side", **arc)
    flow, modes = schedule.flow | {"side": [0.0]}, schedule.mode | {"side": [mode]}
    return network, replace(schedule, flow=flow, mode=modes)


@pytest.mark.parametrize(
    ("add", "mode", "arc", "rules"),
    [
        ("add_valve", "off", {"differential_max": 10}, set()),
        ("add_valve", "off", {"differential_max": 9.9}, {"differential_max"}),
        ("add_control_valve", "off", {"differential_max": 5}, set()),
        ("add_control_valve", "forward", {"differential_max": 9, "loss_in": 1}, set()),
        ("add_control_valve", "forward", {"differential_max": 9}, {"differential_max"}),
        ("add_control_valve", "forward", {"differential_min": 9.5}, set()),
        ("add_control_valve", "forward", {"loss_out": 10.5}, {"differential_min"}),
        ("add_control_valve", "forward", {"differential_min": -99, "loss_in": 61}, {"inlet_loss"}),
    ],
)
def test_the_differentials(add, mode, arc, rules):
    assert broken(*with_side_arc(add, mode, **arc)) == rules


@pytest.mark.parametrize(
    ("settings", "rules"),
    [
        ([("station", True, 1), ("side", False, 0)], set()),
        ([("station", True, -1)], {"decision"}),
        ([("station", False, 0)], {"decision"}),
        ([("station", True, 0), ("side", True, 0)], {"decision"}),
    ],
)
def test_the_decisions(settings, rules):
    network, schedule = with_side_arc("add_valve", "off")
    tried = [Setting(arc=arc, open=is_open, direction=way) for arc, is_open, way in settings]
    never = Decision(id="never", settings=[Setting(arc="side", open=True)])
    group = DecisionGroup(id="yard", decisions=[never, Decision(id="tried", settings=tried)])
    network.decisions = (group,)
    assert broken(network, schedule) == rules


def test_the_diagrams_and_the_limits_that_bind():
    network = station_network(turbo(speed_min=TURBO["speed"]), piston(ratio_max=1.5))
    instance, schedule = serving(network).instance, running("T", T=TURBO, P=RESTING)
    drawn, resting = diagrams(instance, schedule)
    (volume,), (head,) = drawn.points
    assert np.interp(volume, *drawn.speed_lines[TURBO["speed"]]) == approx(head, rel=1e-3)
    x, y = drawn.limits["surge line"]
    assert np.isfinite(y).sum() > 2
    assert y[np.isfinite(y)] == approx(20 * x[np.isfinite(y)] ** 2)
    assert np.isnan(resting.points).all()
    assert resting.limits["greatest ratio"][1] == approx([1.5, 1.5])
    (limit,) = binding_machine_limits(MachineRun.of(instance, schedule))
    assert limit[:3] == ("station", "speed_min", "least speed of T")
