"""`load`'s arguments, the files beside a network, and the rules of the first release."""

import math
import shutil

import pandas as pd
import pytest
from pytest import approx

import gascvx as gx
from gascvx.io.discovery import EXAMPLE
from gascvx.io.loading import has_own_loads, load_as_stored
from tests import networks as xml
from tests.io.tables.line import LINE, built, save_csv


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("network", value) for value in (None, 5, "", b"a.net", ["a"], pd.DataFrame())],
        *[("nomination", 5), ("nomination", ""), ("study", 5), ("stress", "1.2"), ("stress", True)],
        *[("periods", "4"), ("periods", 1.5), ("balance", "no"), ("scenario", ["a"])],
        *[("stations", 5), ("decisions", ""), ("after", 5), ("after_period", 1)],
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(gx.InputError, match=name):
        gx.load(**{"network": "example", name: value})


def test_a_network_from_python_needs_loads():
    with pytest.raises(gx.InputError, match="nomination must be"):
        gx.load(built().network)


def test_an_option_with_no_effect_says_so():
    case = gx.load(built().network, {}, scenario="cold", stations="none.cs")
    assert sum("has no effect" in note for note in case.notes) == 2


def test_which_networks_hold_their_loads(tmp_path):
    assert has_own_loads(save_csv(tmp_path, LINE))
    assert not has_own_loads("example")


@pytest.fixture
def plant(tmp_path):
    for suffix in ("net", "scn", "cs"):
        shutil.copy(EXAMPLE / f"example.{suffix}", tmp_path / f"plant.{suffix}")
    return tmp_path / "plant.net", tmp_path / "plant.scn"


def test_stations_are_found_beside_the_network(plant, tmp_path):
    def stations(*inputs, study="detailed"):
        return gx.load(*inputs, study=study).network.stations

    found = stations(*plant)
    assert found
    assert not stations(*plant, study="default")
    assert stations(shutil.make_archive(tmp_path.with_name("all"), "zip", tmp_path)) == found
    shutil.move(tmp_path / "plant.cs", tmp_path / "machines.cs")
    assert stations(*plant) == found
    shutil.copy(tmp_path / "machines.cs", tmp_path / "spare.cs")
    with pytest.raises(gx.InputError, match=r"--stations: machines\.cs, spare\.cs"):
        stations(*plant)
    for name in ("machines", "spare"):
        (tmp_path / f"{name}.net").touch()
    assert not stations(*plant)


def test_stations_that_were_named_are_checked_from_the_result(plant, tmp_path):
    named = shutil.move(tmp_path / "plant.cs", tmp_path / "other.xml")
    (tmp_path / "plant.cs").write_text("<compressorStations/>")
    stored = gx.load(*plant, study="detailed", stations=named)
    assert load_as_stored(stored, *plant).network.stations == stored.network.stations != {}


def as_first_release(case):
    data = case.to_dict()
    del data["network"]["reading"]
    return gx.Case.from_dict(data)


def test_an_old_result_is_checked_by_the_old_reading_of_gaslib(tmp_path):
    nodes = [xml.source("s"), xml.source("spare"), xml.innode("m"), xml.sink("t")]
    arcs = [xml.pipe("a", "s", "m"), xml.pipe("b", "m", "t"), xml.pipe("c", "spare", "m")]
    wider = '<innode id="m"><pressure bound="upper" value="90" unit="bar"/></innode>'
    files = xml.write_gaslib(tmp_path, nodes, arcs, {"s": 9, "t": -9}, extra=wider)
    case = gx.load(*files, study={"make_up": 0})
    for stored, spare, most in ((case, 10_000, 90), (as_first_release(case), 0, 70)):
        read = load_as_stored(stored, *files).instance.nodes
        assert (read.supply_max[1, 0], read.pressure_max[2].max()) == (spare, most)


def test_an_old_result_is_checked_by_the_old_reading_of_matgas(tmp_path):
    text = xml.MATGAS.replace("mgc.sound_speed = 350", "mgc.compressibility_factor = 0.8")
    hills = "\n%column_names% elevation\nmgc.junction_data = [0; 0; 90; 0; 0];\nend"
    (path := tmp_path / "line.m").write_text(text.replace("\nend", hills))
    case = gx.load(path)
    old = load_as_stored(as_first_release(case), path)
    assert old.instance.passive.resistance == approx(0.8 * case.instance.passive.resistance)
    assert (old.network.nodes["3"].height, case.network.nodes["3"].height) == (0, 90)
    assert old.network.arcs["11"].pressure_min == case.network.arcs["11"].stated_pressure_min
    assert old.network.gas.sound_speed == approx(math.sqrt(0.8) * case.network.gas.sound_speed)
