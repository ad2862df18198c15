import math
import re

import pytest
from pytest import approx

import gascvx as gx
from tests.networks import MATGAS

KG_PER_SECOND = 3600 / (1.2929 * 0.6) / 1000  # in 1000 m³/h
COMPRESSOR = "7800000 1 10 0"


@pytest.fixture
def load(tmp_path):
    def load(*edits, text=MATGAS, **options):
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "line.m").write_text(text)
        return gx.load(tmp_path / "line.m", **options)

    return load


def drop(loss_coefficient, diameter, sound=350):
    """p_i² − p_j² in bar², at 1000 m³/h."""
    area = math.pi * diameter**2 / 4
    return loss_coefficient * sound**2 / area**2 / KG_PER_SECOND**2 / 1e10


def test_units(load):
    instance = load(study={"make_up": 0}).instance
    nodes = instance.nodes
    assert nodes.pressure_min == approx([40, 40, 55, 40, 10])
    assert nodes.pressure_max == approx([50, 75, 75, 80, 30])
    assert nodes.supply_min[:, 0] / KG_PER_SECOND == approx([10, 0, -30, 0, -5])
    assert nodes.supply_max[:, 0] / KG_PER_SECOND == approx([90, 0, -30, 0, 2])
    assert instance.arcs.ids == ("11", "13", "14", "12", "15", "16")
    assert instance.passive.resistance == approx([drop(0.01 * 50_000 / 0.6, 0.6), 0, drop(12, 0.4)])
    assert instance.arcs.flow_min[[1, 3, 4]] / KG_PER_SECOND == approx([0, -100, -50])
    assert (instance.active.suction_min[0], instance.active.discharge_max[0]) == approx((35, 78))


def test_per_unit_values_are_multiplied_by_their_bases(load):
    bases = "mgc.base_pressure = 0.5; mgc.base_flow = 2; mgc.base_length = 3; mgc.is_per_unit = 1"
    plain, scaled = load().instance, load(("mgc.is_per_unit = 0", bases)).instance
    assert scaled.nodes.pressure_max == approx(plain.nodes.pressure_max / 2)
    assert scaled.nodes.load == approx(plain.nodes.load * 2)
    assert scaled.passive.resistance == approx(plain.passive.resistance * [3, 1, 1])


def test_a_missing_sound_speed_comes_from_the_gas_without_z(load):
    gas = "mgc.compressibility_factor = 0.8; mgc.gas_molar_mass = 0.018"
    case = load(("mgc.sound_speed = 350", gas))
    sound = math.sqrt(8.314 * 288.15 / 0.018)
    assert case.instance.passive.resistance[2] == approx(drop(12, 0.4, sound))
    assert "no sound_speed" in " ".join(case.notes)


@pytest.mark.parametrize("study", ["default", "paper"])
@pytest.mark.parametrize(("directionality", "backwards"), [(0, "reverse"), (1, ""), (2, "bypass")])
def test_ratios_and_directionality_outrank_the_study(load, study, directionality, backwards):
    instance = load((COMPRESSOR, f"7800000 1 10 {directionality}"), study=study).instance
    active = instance.active
    assert (active.ratio_min.tolist(), active.ratio_max.tolist()) == ([1.1, 0.2, 1], [1.7, 0.9, 1])
    assert active.can_reverse[0] == (backwards == "reverse")
    assert active.can_bypass[0] == (backwards == "bypass" or study == "default")
    assert (instance.arcs.flow_min[3] < 0) == bool(backwards)


def test_an_extension_table_adds_columns(load):
    extension = "%column_names% flow_direction\nmgc.pipe_data = [\n-1\n];\nend"
    assert load(("\nend", f"\n{extension}")).network.arcs["11"].flow_max == 0


def test_a_heading_may_select_and_reorder_columns(load):
    table = "% id status p_max p_min lon lat\nmgc.junction = [\n"
    table += "".join(f"{id} 1 7e6 6e6 7 50\n" for id in range(1, 6))
    node = load(text=re.sub(r"(?s)% id p_min[^\]]*", table, MATGAS)).network.nodes["1"]
    assert (node.pressure_min, node.pressure_max, node.x, node.y) == approx((60, 70, 7, 50))


def test_rows_with_status_0_are_left_out_with_all_that_hangs_on_them(load):
    case = load(("1000000 0 1 'the", "1000000 0 0 'the"), ("16 2 4 1", "16 2 4 0"))
    assert list(case.network.arcs) == ["11", "13", "14", "12"]
    assert "junction 5, regulator 15, valve 16, transfer 1" in " ".join(case.notes)


def test_ids_shared_between_kinds_get_a_prefix(load):
    assert {"pipe_11", "valve_11"} <= set(load(("16 2 4 1", "11 2 4 1")).network.arcs)


def test_what_is_not_modelled_is_named(load):
    more = (
        "\nmgc.price_zone = [\n1 3 5\n];\nmgc.ne_pipe = [\n1 2 3\n];\nmgc.economic_weighting = 1\n"
    )
    notes = " ".join(load(("\nend", more)).notes)
    for name in ("mgc.price_zone", "mgc.ne_pipe", "mgc.economic_weighting", "power_max"):
        assert name in notes


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("'si'", "'usc'", "line 4: mgc.units is 'usc'"),
        ("mgc.gas_specific_gravity = 0.6;", "", "gas_specific_gravity is missing"),
        ("mgc.valve", "mgc.valves", r"did you mean 'valve'"),
        ("mgc.valve", "mgc.loss_resistor", "does not model the arcs of mgc.loss_resistor"),
        ("mgc.valve", "mgc.pipe", "mgc.pipe is given twice"),
        ("0.6 50000", "0.6 -50000", "line 19: pipe 11: length is negative"),
        ("0.6 50000", "NaN 50000", "pipe 11: diameter is 'NaN'"),
        ("16 2 4 1", "16 2 9 1", "unknown node '9'"),
        ("16 2 4 1", "16 2 4", "it has no status"),
        ("2 3 0 99 10", "1 3 0 99 10", "delivery 1: this id is repeated"),
        ("-100 200", "-Inf Inf", "compressor 12: a compressor needs a finite flow_min"),
        (COMPRESSOR, "7800000 1 10 3", "directionality is 3"),
        (MATGAS[MATGAS.index("mgc.delivery") :], "", "cut off"),
        (MATGAS[MATGAS.index("2 3 0 99") :], "", "cut off"),
    ],
    ids=lambda text: text[:20],
)
def test_faults(load, old, new, cause):
    with pytest.raises(gx.InputError, match=rf"line\.m: .*{cause}"):
        load((old, new))


@pytest.mark.parametrize(
    ("name", "nodes", "arcs"),
    [
        *[("case-6", 6, 6), ("case-6-gf", 6, 6), ("direction", 7, 6)],
        *[("gaslib-40-E", 40, 45), ("gaslib-582-G", 605, 632)],
    ],
)
def test_every_published_file_loads(data, name, nodes, arcs):
    network = gx.load(data / "matgas" / f"{name}.m").network
    assert (len(network.nodes), len(network.arcs)) == (nodes, arcs)


def test_with_no_directionality_a_compressor_works_both_ways(load):
    assert load((COMPRESSOR, "7800000 1")).instance.active.can_reverse[0]


def test_a_least_ratio_below_1_is_read_as_1(load):
    case = load((" 1.1 1.7 ", " 0 1.7 "))
    assert case.network.arcs["12"].ratio == (1, 1.7)
    assert "c_ratio_min below 1 is read as 1: compressor 12" in " ".join(case.notes)


def test_an_elevation_gives_a_slope_at_the_files_sound_speed(load):
    case = load(("\nend", "\n%column_names% elevation\nmgc.junction_data = [0; 0; 500; 0; 0]\nend"))
    assert case.instance.passive.slope[0] == approx(2 * 9.80665 * 500 / 350**2)


@pytest.mark.parametrize(
    "table",
    [
        "mgc.storage = [\n1 3 0.3 900 0.01 9e6 1 2 0.5 0.5 2 1 0 7 0 4\n"
        "2 3 0.3 900 0.01 9e6 1 2 0.5 0.5 2 0 0 7 0 4\n]",
        "% id junction_id flow_injection_rate_max flow_withdrawal_rate_max capacity status\n"
        "mgc.storage = [\n1 3 7 4 1e9 1\n]",
    ],
    ids=["by position", "by heading"],
)
def test_storage_adds_a_range_to_its_junctions_load(load, table):
    loads = load(("\nend", f"\n{table}\nend")).nomination.loads
    assert loads["3"] == approx((-37 * KG_PER_SECOND, -26 * KG_PER_SECOND))


def test_a_pipes_least_pressure_is_not_enforced(load):
    case = load(("\nend", "\n%column_names% p_min\nmgc.pipe_data = [7e6]\nend"))
    assert case.network.arcs["11"].stated_pressure_min == approx(70)
    assert case.instance.nodes.pressure_min[[1, 2]] == approx([40, 55])


def test_an_assignment_to_another_name_is_skipped(load):
    others = "\nmgg.base_flow = 100\nx = 2 * 3; old.pipe = [\n1 2\n3 4];\nend"
    case = load(("\nend", others))
    assert case.network.arcs == load().network.arcs
    assert re.search(r"skipped: mgg.base_flow \(line \d+\), x .*, old.pipe", " ".join(case.notes))


def test_an_empty_text_is_a_missing_value(load):
    case = load((COMPRESSOR, "'' 1 '' ''"), ("mgc.is_per_unit = 0", "mgc.is_per_unit = ''"))
    assert (case.network.arcs["12"].discharge_max, case.network.arcs["12"].reverse) == (None, True)
    with pytest.raises(gx.InputError, match="pipe 11: its diameter is missing"):
        load(("0.6 50000", "'' 50000"))
