"""The readers of .cs and .cdf files."""

import re

import pytest

import gascvx as gx
from gascvx.io.discovery import EXAMPLE
from gascvx.network.decisions import Setting

STATIONS = (EXAMPLE / "example.cs").read_text(encoding="utf-8")
DECISIONS = """<combinedDecisions><decisionGroup id="yard">
  <decision id="one">
    <compressorStation id="west_station" value="1" flowDirection="0"/>
    <valve id="field_valve" value="1" flowDirection="1"/>
  </decision>
  <decision id="two"><controlValve id="city_regulator" value="0"/></decision>
</decisionGroup></combinedDecisions>"""


@pytest.fixture
def read(tmp_path):
    def network(role, text):
        path = tmp_path / {"stations": "mine.cs", "decisions": "mine.cdf"}[role]
        path.write_text(text, encoding="utf-8")
        return gx.load("example", study="detailed", **{role: path}).network

    return network


def test_machines_drives_and_configurations(read):
    west, east = read("stations", STATIONS).stations.values()
    large, piston = west.machines[0], east.machines[0]
    assert (large.speed_min, large.speed_max, large.surge) == (4500, 9000, (0, 0, 14))
    assert large.head == (0, 0, 7e-7, 0, 4e-4, 0, -2.5, 0, 0)
    assert large.drive.power_by_speed(10) == pytest.approx((0, 1.21, -6.05e-5))
    assert west.configurations[2].stages == (("west_large", "west_small"),)
    assert (piston.volume, piston.ratio_max, piston.torque_max) == (0.42, 1.8, 140)
    assert piston.drive.power_by_speed(10) == (200, 14, 0)
    assert [one.stages for one in east.configurations] == [(("east_piston",),)]


def test_a_limit_of_0_is_no_limit(read):
    text = STATIONS.replace('"140"', '"0"').replace('"1.8"', '"0"')
    piston = read("stations", text).stations["east_station"].machines[0]
    assert (piston.ratio_max, piston.torque_max) == (None, None)


def test_stages_follow_their_numbers(read):
    series = """<configurations><configuration confId="series">
        <stage stageNr="2"><compressor id="west_large"/></stage>
        <stage stageNr="1"><compressor id="west_small"/></stage></configuration>"""
    west = read("stations", STATIONS.replace("<configurations>", series)).stations["west_station"]
    assert west.configurations[0].stages == (("west_small",), ("west_large",))


def test_a_station_with_no_machine_is_not_described(read):
    text = '<compressorStations><compressorStation id="west_station"/></compressorStations>'
    assert read("stations", text).stations == {}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("gasDrivenMotor", "steamTurbine", "'east_motor': gascvx does not model a <steamTurbine>"),
        ("<speedMax", '<surgelineMode value="1"/><speedMax', "does not model a surgelineMode"),
        ('id="west_small" drive', 'id="x" chokelineMode="1" drive', "not model a chokelineMode"),
        ("<speedMin", "<speedMn", "did you mean 'speedMin'"),
        ('id="east_station"', 'id="east_staton"', "did you mean 'east_station'"),
        ('id="east_station"', 'id="west_station"', "this id is repeated"),
        ('drive="east_motor"', 'drive="none"', "'east_piston': the station has no drive 'none'"),
        ('<compressor id="west_small"', '<compressor id="west_smal"', "unknown machine"),
        ('<compressor id="west_small"', '<compressor id="west_large"', "is given 2 times"),
        ('confId="small"', 'confId="large"', "the configuration 'large' is given 2 times"),
        ('nrOfParallelUnits="2"', 'nrOfParallelUnits="3"', "is 3, but the stage lists 2"),
        ('stageNr="1"', 'stageNr="first"', "not an integer"),
        ('<power_fun_coeff_9 value="0"/>', "", "power_fun_coeff_9 is missing"),
        ('"9000" unit="per_min"', '"9000" unit="rpm"', "unknown unit 'rpm'"),
        ('value="9000"', 'value="900"', "the speed limits are crossed"),
        ('value="0.9"', 'value="90"', "efficiency"),
    ],
)
def test_a_bad_station_is_refused_by_name(read, old, new, words):
    assert old in STATIONS
    with pytest.raises(gx.InputError, match=rf"mine\.cs: compressorStation .*{re.escape(words)}"):
        read("stations", STATIONS.replace(old, new))


def test_decisions(read):
    (group,) = read("decisions", DECISIONS).decisions
    assert [one.settings for one in group.decisions] == [
        (
            Setting(arc="west_station", open=True, direction=1),
            Setting(arc="field_valve", open=True, direction=-1),
        ),
        (Setting(arc="city_regulator", open=False),),
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('value="0"', 'value="0" mode="bypass"', "does not model the attribute 'mode'"),
        ('flowDirection="1"', 'flowdirection="1"', "did you mean 'flowDirection'"),
        (' value="0"', "", "'value' is missing"),
        ('value="0"', 'value="2"', "should be 0, 1"),
        ("<controlValve", "<valve", "the network has no such valve"),
        ("<controlValve", "<pipe", "does not model a <pipe>"),
        ("<valve", '<valve id="field_valve" value="0"/><valve', "is given 2 times"),
    ],
)
def test_a_bad_decision_is_refused_by_name(read, old, new, words):
    with pytest.raises(gx.InputError, match=rf"mine\.cdf: decisionGroup .*{re.escape(words)}"):
        read("decisions", DECISIONS.replace(old, new))


def test_every_gaslib_file_is_read(data):
    counts = {}
    for file in (data / "gaslib").glob("*/*.cs"):
        nomination = min(file.parent.glob("*.scn"))
        network = gx.load(file.with_suffix(".net"), nomination, study="detailed").network
        machines = sum(len(station.machines) for station in network.stations.values())
        counts[file.parent.name] = machines, sum(len(one.decisions) for one in network.decisions)
    assert counts["GasLib-582"] == (9, 23)
    assert sum(machines for machines, _ in counts.values()) == 57
