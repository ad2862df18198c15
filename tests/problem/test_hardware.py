"""The study `detailed` on networks whose optimum is worked out here."""

from math import sqrt

import pytest
from pytest import approx

import gascvx as gx
from gascvx.network.decisions import Decision, DecisionGroup, Setting
from tests.machines import (
    FUEL_FACTOR,
    GAS,
    KAPPA,
    PRICE,
    change_arc,
    drag_resistance,
    drive,
    piston,
    serving,
    station_network,
    turbo,
    worked,
)

ALONE = worked("turbo", 300, 50, 60)


def solved(case, **options):
    result = gx.solve(case, objective="fuel", time_limit=30, cores=1, **options)
    assert result.schedule is not None, result.status
    assert gx.check(case, result) == []
    return result


def point(result, machine, period=0):
    series = result.schedule.machines["station"][machine]
    return {name: values[period] for name, values in series.items()}


def by_formula(flow, suction, discharge):
    return FUEL_FACTOR * ((discharge / suction) ** KAPPA - 1) * flow


@pytest.mark.parametrize("method", ["global", "R2", "R3"])
def test_a_turbo_runs_where_the_formulas_put_it(method):
    result = solved(serving(station_network(turbo())), method=method)
    assert point(result, "T") == approx(ALONE, rel=1e-6)
    assert result.schedule.configuration == {"station": ["T"]}
    assert result.upper_bound == approx(PRICE * ALONE["fuel"], rel=1e-6)
    assert 0.97 * result.upper_bound <= result.lower_bound <= result.upper_bound


def test_the_relaxation_bounds_the_cost_with_no_tightening_or_binaries():
    case = serving(station_network(turbo()))
    result = gx.bound(case, objective="fuel", tighten="none", continuous=True)
    assert 0.5 * PRICE * ALONE["fuel"] <= result.lower_bound <= PRICE * ALONE["fuel"]


def test_the_cheaper_machine_runs_and_the_other_rests():
    result = solved(serving(station_network(turbo(), piston())))
    assert point(result, "P") == approx(worked("piston", 300, 50, 60), rel=1e-6)
    assert set(point(result, "T").values()) == {None}


def test_a_least_speed_forces_more_head_than_the_town_needs():
    result = solved(serving(station_network(turbo(speed_min=3000))))
    assert point(result, "T")["speed"] == approx(3000)
    assert point(result, "T") == approx(
        worked("turbo", 300, 50, result.schedule.pressure["town"][0])
    )


def test_machines_in_parallel_share_a_flow_that_chokes_one():
    wiring = {"one": [["A"]], "two": [["A", "B"]]}
    network = station_network(turbo("A"), turbo("B"), configurations=wiring, town=(60, 60))
    result = solved(serving(network, 800))
    assert result.schedule.configuration == {"station": ["two"]}
    assert result.upper_bound == approx(2 * PRICE * worked("turbo", 400, 50, 60)["fuel"], rel=1e-4)


def test_machines_in_series_share_a_ratio_that_one_cannot_give():
    wiring = {"one": [["B"]], "two": [["A"], ["B"]]}
    machines = piston("A", ratio_max=1.15), piston("B", ratio_max=1.15)
    result = solved(serving(station_network(*machines, configurations=wiring)))
    first, second = point(result, "A"), point(result, "B")
    assert first["discharge"] == approx(second["suction"])
    costs = [
        worked("piston", 300, 50, between)["fuel"] + worked("piston", 300, between, 60)["fuel"]
        for between in (60 / 1.15 + step / 100 * (57.5 - 60 / 1.15) for step in range(101))
    ]
    assert result.upper_bound == approx(PRICE * min(costs), rel=1e-4)


LOSSES = {"drag_in": 40.0, "diameter_in": 0.5, "loss_out": 0.7}
INNER = sqrt(50**2 - drag_resistance(40, 0.5, 55) * 300**2), 60.7


@pytest.mark.parametrize(("mode", "method"), [("forward", "auto"), ("reverse", "R1")])
def test_machines_work_between_the_inner_pressures(mode, method):
    ends = {"tail": "town", "head": "well"} if mode == "reverse" else {}
    network = station_network(turbo(), reverse=True, **LOSSES, **ends)
    result = solved(serving(network), method=method)
    assert result.schedule.mode == {"station": [mode]}
    assert point(result, "T") == approx(worked("turbo", 300, *INNER), rel=1e-6)


@pytest.mark.parametrize("method", ["auto", "R1"])
def test_a_station_with_no_machines_keeps_the_formula_between_its_inner_pressures(method):
    result = solved(serving(station_network(**LOSSES)), method=method)
    assert result.upper_bound == approx(PRICE * by_formula(300, *INNER), rel=1e-6)
    assert any("No .cs file describes" in note for note in result.notes)


def test_a_bypass_has_no_loss():
    result = solved(serving(station_network(turbo(), town=(50, 50), **LOSSES)))
    assert result.schedule.mode == {"station": ["bypass"]}
    assert result.schedule.configuration == {"station": [None]}


def test_a_placeholder_drive_burns_by_the_formula():
    result = solved(serving(station_network(turbo(drive=drive(energy_rate=(7, 0, 0))))))
    assert result.upper_bound == approx(PRICE * by_formula(300, 50, 60), rel=1e-6)
    assert any("placeholder" in note for note in result.notes)


def test_an_electric_motor_draws_no_gas_and_runs_while_power_is_cheap():
    motor = turbo("E", drive=drive(kind="electric_motor", energy_rate=(100, 1.05, 0)))
    study = {"periods": 2, "hours": [2, 1], "compressors": {"power_price": [50, 500]}}
    result = solved(serving(station_network(motor, turbo()), **study))
    assert result.schedule.configuration == {"station": ["E", "T"]}
    assert result.schedule.fuel["station"] == approx([0, ALONE["fuel"]])
    bought = 2 * 50 * (100 + 1.05 * ALONE["power"]) / 1000
    assert result.cost_parts == approx({"fuel": PRICE * ALONE["fuel"], "power": bought}, rel=1e-6)


def test_free_power_earns_a_note():
    case = serving(station_network(turbo(drive=drive(kind="electric_motor"))))
    assert any("power_price" in note for note in case.notes)


def test_a_gas_drive_needs_a_calorific_value():
    network = station_network(turbo())
    network.gas = network.gas.model_copy(update={"calorific_value": None})
    with pytest.raises(gx.InputError, match="calorific value"):
        serving(network)


WEAK_WHEN_WARM = drive(power=(ALONE["power"] + 200, 0, 0, -10, 0, 0, 0, 0, 0))


def test_a_turbine_is_strong_enough_on_a_mild_day():
    assert solved(serving(station_network(turbo(drive=WEAK_WHEN_WARM)))).status == "optimal"


@pytest.mark.parametrize(
    ("machine", "flow", "study", "words"),
    [
        (turbo(), 150, {}, "machine T of station is past its surge line"),
        (turbo(speed_max=9000), 900, {}, "machine T of station is past its choke line"),
        (turbo(speed_max=2000), 300, {}, "machine T of station is past its greatest speed"),
        (turbo(drive=WEAK_WHEN_WARM), 300, {"ambient_temperature": 30}, "its power limit"),
        (piston(), 50, {}, "machine P of station is past its least speed"),
        (piston(torque_max=50), 300, {}, "its torque limit"),
        (piston(ratio_max=1.1), 300, {}, "its greatest compression ratio"),
    ],
)
def test_an_infeasible_answer_names_the_machine_and_its_limit(machine, flow, study, words):
    result = gx.solve(serving(station_network(machine, town=(60, 61)), flow, **study), cores=1)
    assert result.status == "infeasible"
    assert words in result.conflict.reason
    assert result.conflict.reason.count("is past") == 1


def regulated(town, **arc):
    network = gx.Network("regulated", gas=GAS)
    network.add_node("well", pressure=(50, 50))
    network.add_node("town", pressure=town)
    network.add_control_valve("regulator", "well", "town", flow=(0, 1000), bypass=False)
    change_arc(network, "regulator", **arc)
    return network


def reach(network, sense, method):
    model = gx.build_model(serving(network))
    model.minimize(sense * model.potential["town"][0])
    return gx.solve(model, cores=1, method=method).schedule.pressure["town"][0]


@pytest.mark.parametrize("method", ["auto", "R1"])
def test_a_control_valve_keeps_its_differential_between_the_inner_pressures(method):
    network = regulated((20, 60), differential_min=2, differential_max=10, **LOSSES)
    inner = sqrt(50**2 - drag_resistance(40, 0.5, 50) * 300**2)
    assert reach(network, -1, method) == approx(inner - 2 - 0.7, rel=1e-6)
    assert reach(network, 1, method) == approx(inner - 10 - 0.7, rel=1e-6)


@pytest.mark.parametrize("ends", [("well", "town"), ("town", "well")])
def test_a_shut_valve_holds_no_more_than_its_differential(ends):
    network = regulated((20, 45))
    network.add_valve("gate", *ends)
    change_arc(network, "gate", differential_max=12)
    assert reach(network, 1, "auto") == approx(38, rel=1e-6)


def test_an_infeasible_answer_names_a_differential():
    result = gx.solve(serving(regulated((20, 30), differential_max=10)), cores=1)
    assert "regulator is past its pressure differential" in result.conflict.reason


def with_decisions(*decisions):
    """The station can be spared by opening a valve that points from the town to the well."""
    network = station_network(turbo(), town=(50, 70), bypass=False)
    network.add_valve("gate", "town", "well")
    listed = [Decision(id=f"d{at}", settings=one) for at, one in enumerate(decisions)]
    network.decisions = (DecisionGroup(id="yard", decisions=listed),)
    return serving(network)


COMPRESSING = Setting(arc="station", open=True), Setting(arc="gate", open=False)


@pytest.mark.parametrize(
    ("direction", "mode", "method"), [(-1, "off", "auto"), (1, "forward", "R1")]
)
def test_one_decision_of_a_group_holds(direction, mode, method):
    passing = (
        Setting(arc="station", open=False),
        Setting(arc="gate", open=True, direction=direction),
    )
    result = solved(with_decisions(COMPRESSING, passing), method=method)
    assert result.schedule.mode["station"] == [mode]


def test_an_infeasible_answer_names_a_group_of_decisions():
    shut = Setting(arc="station", open=False), Setting(arc="gate", open=False)
    assert "decisions of yard" in gx.solve(with_decisions(shut), cores=1).conflict.reason


def test_the_other_studies_ignore_the_hardware_and_say_so():
    case = gx.Case(station_network(turbo(), **LOSSES), {"well": 300, "town": -300})
    result = solved(case)
    assert result.upper_bound == approx(PRICE * by_formula(300, 50, 60), rel=1e-6)
    assert result.schedule.machines == {}
    assert any("`detailed`" in note for note in result.notes)


def test_line_pack_carries_a_town_through_its_machines_outage():
    network = station_network(turbo(), town=(45, 70), bypass=False)
    network.add_node("city", pressure=(40, 70))
    network.add_pipe("main", "town", "city", length=60e3, diameter=1.0)
    study = {
        "base": "detailed",
        "periods": 2,
        "line_pack": True,
        "compressors": {"station": {"out": [[2, 2]]}},
        "nodes": {"well": {"supply_min": 0, "supply_max": 900}},
    }
    result = solved(gx.Case(network, {"well": 150, "city": -150}, study), gap=0.5)
    assert result.schedule.configuration == {"station": ["T", None]}
    assert point(result, "T")["flow"] == approx(300)


def test_two_blocks_each_choose_their_machine():
    network = station_network(turbo(drive=drive(energy_rate=(1, 1, 0))), piston())
    model = gx.Model()
    high, low = (gx.add_network(model, serving(network, flow)) for flow in (300, 150))
    model.add(high.on == low.on)
    model.minimize(high.objective("fuel") + low.objective("fuel"))
    solution = gx.solve(model, cores=1)
    chosen = [solution.of(block).schedule.configuration["station"] for block in (high, low)]
    assert chosen == [["T"], ["P"]]


def test_the_example_runs_a_machine_and_its_result_stands_alone(tmp_path):
    result = solved(gx.load("example", study="detailed"), gap=0.01)
    assert result.schedule.configuration["west_station"] != [None]
    result.save(tmp_path / "result.json")
    again = gx.load_result(tmp_path / "result.json")
    assert again.case.network.stations == result.case.network.stations
    assert gx.check(again.case, again) == []


@pytest.mark.parametrize("suffix", ["mps", "nl"])
def test_the_model_is_exported(tmp_path, suffix):
    ideal, real = tmp_path / f"ideal.{suffix}", tmp_path / f"real.{suffix}"
    options = {"compressor": "none", "method": "R3"} if suffix == "mps" else {}
    gx.export(serving(station_network(town=(55, 70))), ideal, **options)
    gx.export(serving(station_network(turbo(), piston(), town=(55, 70))), real, **options)
    assert real.stat().st_size > ideal.stat().st_size


def test_scip_keeps_the_optimum_while_a_machine_rests(data):
    """A resting machine fixes a power's input at the end of its range, where SCIP rounds badly."""
    files = [next((data / "gaslib" / "GasLib-39").glob(end)) for end in ("*.net", "*set06.scn")]
    case = gx.load(*files, study="detailed", stress=1.45 * 1.05)
    result = solved(case, method="global", tighten="obbt", gap=0.01)
    assert result.upper_bound == approx(1006.85, rel=0.01)
