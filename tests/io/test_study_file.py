import json
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import gascvx as gx
from tests.networks import write_everything

STUDY = """base = "paper"
periods = 2
profile = "data/demand.csv"

[compressors.station]
startup_cost = 9000

[[stores]]
id = "cavern"
node = "Zürich Nord"
size = 900
initial = 450
injection_rate = 60
withdrawal_rate = 80
"""


@pytest.fixture
def load(tmp_path):
    files = write_everything(tmp_path)
    (tmp_path / "data").mkdir()
    (tmp_path / "data/demand.csv").write_text("1\n3\n")

    def load(content):
        path = tmp_path / "winter.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return gx.load(*files, study=path)

    return load


@pytest.mark.parametrize(
    "content",
    [
        *(STUDY.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850")),
        STUDY.replace("\n", "\r\n"),
        STUDY.replace('"data/demand.csv"', r"'data\demand.csv'"),
        STUDY.replace("paper", "Paper"),
        unicodedata.normalize("NFD", STUDY),
    ],
    ids=range(9),
)
def test_the_same_study_however_it_is_saved(load, content):
    case = load(content)
    assert case.study.name == "winter"
    assert case.instance.nodes.load[-1] == approx([-50, -150])
    assert case.instance.compressors.startup_cost == [9000]
    assert [store.node for store in case.study.stores] == ["Zürich Nord"]
    assert set(case.checksums) == {"network", "nomination", "study", "profile"}


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("base = “paper”", "straight quotes"),
        ("base = paper", "text needs quotes"),
        ("hours = 0,5", "decimal point"),
        ("heights = True", "write true or false"),
        ('profile = "data\\demand.csv"', "path with /"),
        ("[compressors.Zürich Nord]", "needs quotes"),
    ],
)
def test_the_usual_slips_get_their_line_and_a_hint(load, line, hint):
    with pytest.raises(gx.InputError, match=rf"winter\.toml: broken TOML.*line 2.*{hint}"):
        load(f"periods = 2\n{line}\n")


def test_a_missing_profile_names_the_study_and_the_nearest_file(load):
    with pytest.raises(gx.InputError, match=r"winter\.toml: profile.*did you mean 'demand\.csv'"):
        load('profile = "data/demnad.csv"')


def test_series_and_loads_come_from_files(load, tmp_path):
    (tmp_path / "data/prices.csv").write_text("hour;Fuel;gas\n1;400,5;-3\n2;500;2\n")
    (tmp_path / "data/flows.csv").write_text("time,plant\n06:00,80\n07:00,90\n")
    case = load(
        """periods = 2
        hours = { file = "data/demand.csv" }
        loads = "data/flows.csv"
        compressors.fuel_price = { file = "data/prices.csv", column = "fuel" }
        nodes.well.price = { file = "data/prices.csv", column = "gas" }"""
    )
    instance = case.instance
    assert instance.period_hours.tolist() == [1, 3]
    assert instance.nodes.load[-1].tolist() == [-80, -90]
    assert instance.compressors.period_fuel_price.tolist() == [[400.5, 500]]
    assert instance.nodes.price[0].tolist() == [-3, 2]
    assert {"hours", "loads", "compressors.fuel_price", "nodes.well.price"} < set(case.checksums)


def test_a_base_in_another_folder_reads_its_own_files(load, tmp_path):
    (tmp_path / "data/usual.toml").write_text(
        STUDY.replace("data/", "") + "[nodes.plant]\nprice = 5\npressure_min = 12", "utf-8"
    )
    case = load(
        """base = "data/usual.toml"
        nodes.plant.price = 6
        compressors = { min_up = 4, startup_cost = 1, station = { out = [[2, 2]] } }"""
    )
    instance = case.instance
    assert (case.study.name, case.study.heights, instance.stores.ids) == (
        "winter",
        False,
        ("cavern",),
    )
    assert instance.nodes.load[-1] == approx([-50, -150])
    assert (instance.nodes.price[-1, 0], instance.nodes.pressure_min[-1]) == (6, 12)
    assert (instance.active.min_up[0], instance.compressors.startup_cost) == (4, [9000])
    assert instance.arcs.out[0].tolist() == [False, True]


def test_stores_replace_a_base_files_stores_at_the_sources(load, tmp_path):
    (tmp_path / "usual.toml").write_text("[source_stores]\nsize = 2")
    assert load('base = "usual.toml"').instance.stores.size == [600]
    assert load('base = "usual.toml"\nstores = []').instance.stores.ids == ()


@pytest.mark.parametrize(
    ("base", "cause"),
    [
        ('base = "../winter.toml"', r"circle: .*winter\.toml → .*usual\.toml → .*winter\.toml"),
        ('base = "usual.toml"', "circle"),
        ('base = "gone.toml"', r"usual\.toml: base: .*gone\.toml: no such file"),
        ('base = "papre"', r"usual\.toml: unknown base 'papre'.*did you mean 'paper'"),
        ("periods = 0", r"usual\.toml: periods should be"),
        ("nodes.plnt.price = 1", r"usual\.toml: \[nodes\]: unknown node 'plnt'"),
        ('hours = { column = "a" }', r"usual\.toml: hours: name the file"),
        ('hours = { file = "demand.csv", col = "a" }', "hours: unknown key 'col'"),
        (
            'hours = { file = "demand.csv", column = "a" }',
            r"hours: .*demand\.csv: it has no column",
        ),
        ('loads = "demand.csv"', r"usual\.toml: loads: .*demand\.csv: its column has no node id"),
        ("<network/>", r"usual\.toml: this is not a study, but a GasLib network"),
    ],
)
def test_a_fault_in_a_base_names_that_file(load, tmp_path, base, cause):
    (tmp_path / "data/usual.toml").write_text(base)
    with pytest.raises(gx.InputError, match=cause):
        load('base = "data/usual.toml"\nperiods = 2')


def test_the_days_load(data):
    studies = sorted((data / "days").glob("*.toml"))
    assert studies
    for study in studies:
        case = gx.load(data / "gaslib/GasLib-11", study=study)
        assert gx.Case.from_dict(case.to_dict()).study == case.study


@pytest.mark.parametrize(
    ("stored", "study"), [("format_1_example.json", None), ("format_1.json", "paper")]
)
def test_a_study_without_new_keys_is_written_as_the_first_release_wrote_it(stored, study):
    written = json.loads((Path(__file__).parent / stored).read_text("utf-8"))["case"]["study"]
    today = gx.load("example", study=study, periods=written["periods"]).study
    assert today.model_dump(mode="json") == written


@pytest.mark.parametrize(
    ("key", "value"),
    [("file", pd.NA), ("format", pd.NA), ("file", np.arange(2)), ("hours", [1, 5e-324])],
)
def test_an_odd_value_is_refused_by_its_key(key, value):
    case, study = gx.load("example"), {key: value, "line_pack": True}
    with pytest.raises(gx.InputError, match=key):
        gx.load("example", study=study)
    with pytest.raises(gx.InputError, match=key):
        gx.Case(case.network, case.nomination, study)
