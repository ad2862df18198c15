import json

import numpy as np
import pytest
from pytest import approx

import gascvx as gx
from tests.networks import line_network, write_everything

DAY = [7000, 6700, 6400, 6500, 6600, 6700, 7750, 7800, 8550, 8700, 8700, 8550]
DAY += [8550, 8550, 8400, 8550, 9000, 9000, 9000, 8700, 8250, 7500, 6600, 6700]
CAVERN = {"id": "cavern", "node": "c", "size": 900, "initial": 450}
CAVERN |= {"injection_rate": 60, "withdrawal_rate": 80}


@pytest.fixture
def load(tmp_path):
    """The active arcs are a compressor, a valve, and a control valve with no bypass."""
    files = write_everything(tmp_path)
    return lambda study, **options: gx.load(*files, study=study, **options)


def plain(arrays):
    return {key: np.asarray(value).tolist() for key, value in vars(arrays).items()}


PRICES = {"fuel_factor": [0.04], "kappa": [0.228], "fuel_price": [486.9], "startup_cost": [5618]}
PRICES |= {"boost_price": [0.0015], "ramp_price": [0.02], "active": [0], "fuel_node": [1]}


def prices(periods):
    return PRICES | {"period_fuel_price": [[486.9] * periods], "power_price": [[0] * periods]}


def test_default(load):
    instance = load("default").instance
    assert (instance.periods, instance.hours, instance.stores.ids) == (1, 1, ())
    assert plain(instance.active) == {
        "arc": [0, 2, 6],
        "ratio_min": [1, 1, 0.01],
        "ratio_max": [2.5, 1, 1],
        "can_reverse": [False, True, False],
        "can_bypass": [True, False, False],
        "suction_min": [35, 0, 0],
        "discharge_max": [75, np.inf, np.inf],
        "min_up": [1, 1, 1],
        "min_down": [1, 1, 1],
        "initially_on": [False] * 3,
        "held_periods": [0] * 3,
    }
    assert plain(instance.compressors) == prices(1) | {"fuel_drawn": [True]}
    assert instance.nodes.supply_max[0] == approx([315])


def test_paper(load):
    instance = load("paper", stress=2).instance
    assert (instance.periods, instance.hours) == (24, 1)
    assert plain(instance.active) == {
        "arc": [0, 2, 6],
        "ratio_min": [1.0895, 1, 0.1],
        "ratio_max": [1.6009, 1, 1],
        "can_reverse": [True] * 3,
        "can_bypass": [False] * 3,
        "suction_min": [0] * 3,
        "discharge_max": [np.inf] * 3,
        "min_up": [2] * 3,
        "min_down": [2] * 3,
        "initially_on": [False] * 3,
        "held_periods": [0] * 3,
    }
    assert plain(instance.compressors) == prices(24) | {"fuel_drawn": [False]}
    assert plain(instance.stores) == {
        "ids": ["well"],
        "node": [0],
        "level_min": [0],
        "size": [2400],
        "initial": [1200],
        "injection_rate": [180],
        "withdrawal_rate": [180],
        "injection_efficiency": [1],
        "withdrawal_factor": [1],
        "withdrawal_cost": [0.456],
        "final_min": [1200],
        "final_max": [1200],
    }
    assert instance.nodes.supply_min[0].tolist() == instance.nodes.supply_max[0].tolist()
    assert instance.nodes.load[0].tolist() == [600] * 24


@pytest.mark.parametrize("periods", [1, 12, 24, 30, 48])
def test_the_papers_profile_repeats_and_has_mean_one_over_the_horizon(load, periods):
    day = np.array((DAY * 2)[:periods])
    assert load("paper", periods=periods).instance.nodes.load[-1] == approx(-100 * day / day.mean())


def test_a_users_profile_is_scaled_only_where_the_study_says_so(load):
    keys = {"periods": 2, "profile": [1, 3]}
    assert load(keys).instance.nodes.load[-1] == approx([-100, -300])
    assert load(keys | {"base": "paper"}).instance.nodes.load[-1] == approx([-50, -150])
    assert load(keys | {"normalise_profile": True}).instance.nodes.load[-1] == approx([-50, -150])


def test_a_store_is_sized_by_the_balanced_load():
    case = gx.Case(line_network(), {"well": 150, "town": -100}, "paper", balance=True)
    assert case.instance.stores.size == approx([400])


def test_an_arc_that_takes_no_backward_flow_has_no_reverse_mode():
    network = line_network()
    network.add_valve("check", "mid", "town", flow=(0, 100))
    assert gx.Case(network, {}, "paper").instance.active.can_reverse.tolist() == [True, False]


def test_one_arc_inherits_from_its_table_and_the_table_from_the_base(load):
    rules = {"ratio": [1.05, 1.8], "min_up": 3, "station": {"startup_cost": 9000, "min_up": 4}}
    instance = load({"base": "paper", "compressors": rules, "valves": {"min_down": 5}}).instance
    assert instance.active.ratio_max.tolist() == [1.8, 1, 1]
    assert instance.active.min_up.tolist() == [4, 2, 2]
    assert instance.active.min_down.tolist() == [2, 5, 2]
    assert instance.compressors.startup_cost == [9000]


def test_an_arcs_own_ratio_outranks_a_built_in_study_but_not_a_users():
    network = line_network()
    network.add_compressor("own", "well", "mid", ratio=(1.1, 1.2))

    def ratio_max(study):
        return gx.Case(network, {}, study).instance.active.ratio_max.tolist()

    assert ratio_max("paper") == [1.6009, 1.2]
    assert ratio_max({"compressors": {"ratio": [1, 3]}}) == [3, 3]
    assert ratio_max({"compressors": {"ratio": [1, 3], "keep_own": ["ratio"]}}) == [3, 1.2]


def test_stores_replace_the_bases_unless_those_are_asked_for(load):
    def ids(**keys):
        return load({"base": "paper", **keys}).instance.stores.ids

    assert ids(stores=[CAVERN]) == ("cavern",)
    assert ids(stores=[]) == ()
    assert ids(stores=[CAVERN], source_stores={"size": 2}) == ("well", "cavern")


def test_losses_without_make_up_gas_are_pointed_out(load):
    def warned(base):
        notes = load({"base": base, "stores": [CAVERN | {"injection_efficiency": 0.9}]}).notes
        return any("losses need make-up gas" in note for note in notes)

    assert warned("paper")
    assert not warned("default")


def test_a_case_survives_json(load):
    study = {"base": "paper", "stores": [CAVERN], "compressors": {"station": {"ratio": [1, 2]}}}
    case = load(study | {"profile": {"plant": [1, 2]}}, stress=1.1, periods=3)
    twin = gx.Case.from_dict(json.loads(json.dumps(case.to_dict(), allow_nan=False)))
    for part in ("nodes", "arcs", "passive", "active", "compressors", "stores"):
        assert plain(getattr(twin.instance, part)) == plain(getattr(case.instance, part))
    assert (twin.notes, twin.checksums) == (case.notes, case.checksums)


@pytest.mark.parametrize(
    ("study", "cause"),
    [
        ("papre", "did you mean 'paper'"),
        ({"base": "papre"}, "unknown base 'papre'"),
        ({"format": 2}, "format 2 is unknown"),
        ({"min_up": 2}, r"belongs in a table such as \[compressors\]"),
        ({"periods": 0}, "periods should be greater"),
        ({"periods": 2.5}, "periods should be a valid integer"),
        ({"periods": True}, "periods: should be a number"),
        ({"hours": float("nan")}, "hours"),
        ({"profile": []}, "profile should have at least 1"),
        ({"profile": [1, -1]}, r"profile\[2\]"),
        ({"profile": [0], "normalise_profile": True}, "all 0"),
        ({"profile": {"plnt": [1]}}, "did you mean 'plant'"),
        ({"compressors": 3}, "should be a table"),
        ({"compressors": {"ratio": [2, 1.5]}}, "crossed"),
        ({"compressors": {"ratio": [0.5, 1.5]}}, "between 1 and"),
        ({"compressors": {"station": {"startup_cots": 1}}}, "did you mean 'startup_cost'"),
        ({"compressors": {"gate": {}}}, "it is a valve"),
        ({"control_valves": {"ratio": [0.5, 1.5]}}, "only a compressor"),
        ({"stores": [CAVERN, CAVERN]}, "'cavern': this id is repeated"),
        ({"stores": [CAVERN | {"initial": 901}]}, "initial and size are crossed"),
        ({"stores": [CAVERN | {"node": "nowhere"}]}, "unknown node 'nowhere'"),
        ({"stores": [CAVERN | {"withdrawal_factor": 0.9}]}, "withdrawal_factor"),
    ],
)
def test_a_bad_study_is_refused_by_its_key(load, study, cause):
    with pytest.raises(gx.InputError, match=cause):
        load(study)
