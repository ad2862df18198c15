"""Zips, folders, scenarios, and the two files in either order."""

import io
import zipfile

import pytest

import gascvx as gx
from tests.networks import MATGAS, nomination_xml, write_line


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def day(load):
    return nomination_xml({"well": load, "town": -load})


def load_of(*paths, **options):
    return gx.load(*paths, **options).instance.largest_load


@pytest.fixture
def net(tmp_path):
    return write_line(tmp_path)[0]


@pytest.fixture
def days(tmp_path_factory):
    path = tmp_path_factory.mktemp("days") / "days.zip"
    path.write_bytes(
        zipped({"d/day_1.scn": day(11), "d/day_10.scn": day(20), "d/cold.scn": day(30)})
    )
    return path


def test_the_wrong_order_and_wrong_suffixes(net):
    scn = net.with_suffix(".scn")
    assert gx.load(scn, net).checksums == gx.load(net, scn).checksums
    assert load_of(scn.rename(scn.with_name("b.net")), net.rename(net.with_name("a.txt"))) == 100


def test_a_folder_stands_for_both_files(net):
    (net.parent / "plot.m").write_text("plot(1:3)")
    assert load_of(net.parent) == 100


def test_a_zip_from_a_mac_stands_for_both_files(net):
    path = net.with_suffix(".zip")
    litter = {"__MACOSX/line/._line.net": "\0\5", "line/._line.scn": "\0\5", "line/line.cs": "<a/>"}
    path.write_bytes(zipped({"line/line.net": net.read_text(), "line/line.scn": day(7)} | litter))
    assert load_of(path) == 7
    assert load_of(path, net.with_suffix(".scn")) == 100


def test_a_zip_may_hold_a_zip_of_nominations(net, days):
    path = net.with_suffix(".zip")
    path.write_bytes(zipped({"line.net": net.read_text(), "days.zip": days.read_bytes()}))
    assert load_of(path, scenario="cold") == 30


def test_a_zip_may_hold_a_matgas_file(tmp_path):
    (tmp_path / "m.zip").write_bytes(zipped({"line.m": MATGAS}))
    assert len(gx.load(tmp_path / "m.zip").network.nodes) == 5


@pytest.mark.parametrize(
    ("scenario", "load"),
    [("day_1", 11), ("day_10.scn", 20), ("d/day_1.scn", 11), ("COLD", 30), ("10", 20)],
)
def test_a_scenario_picks_by_its_name_or_a_part(net, days, scenario, load):
    assert load_of(net, days, scenario=scenario) == load_of(days, net, scenario=scenario) == load


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (None, "3 nominations; pick one with --scenario: cold, day_1, day_10"),
        ("day", "2 nominations that fit 'day'.*: day_1, day_10"),
        ("colt", "did you mean 'cold'"),
    ],
)
def test_an_open_choice_lists_the_nominations(net, days, scenario, message):
    with pytest.raises(gx.InputError, match=message):
        gx.load(net, days, scenario=scenario)


def test_a_zip_unpacked_beside_itself_is_no_second_choice(net):
    scn = net.with_suffix(".scn")
    net.with_suffix(".zip").write_bytes(zipped({f.name: f.read_bytes() for f in (net, scn)}))
    assert load_of(net.parent) == 100


def test_a_network_needs_a_nomination_even_with_one_beside_it(net):
    with pytest.raises(gx.InputError, match="no nomination"):
        gx.load(net)


def test_two_networks_are_no_choice_of_ours(net):
    (net.parent / "other.m").write_text(MATGAS)
    with pytest.raises(gx.InputError, match=r"2 networks.*line\.net, other\.m"):
        gx.load(net.parent)


def test_a_published_day_that_is_both_loose_and_zipped(data):
    case = gx.load(data / "gaslib" / "GasLib-134", scenario="2015-05-24")
    assert case.nomination.name == "2015-05-24"
