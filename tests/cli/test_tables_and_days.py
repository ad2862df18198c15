"""Every command takes tables, goes on from a result, and finds a network's machines."""

import csv
from pathlib import Path

import pytest
from pytest import approx

import gascvx as gx
from tests.line import gascvx, unwrapped, write_case, write_nomination

CASE = ("line.net", "day.scn")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_case(tmp_path)


def succeeds(*arguments):
    run = gascvx(*arguments)
    assert run.exit_code == 0, run.output
    return unwrapped(run.stdout)


def swept(folder):
    with Path(folder, "summary.csv").open(newline="", encoding="utf-8") as file:
        return [gx.load_result(Path(folder, row["result"])) for row in csv.DictReader(file)]


@pytest.mark.parametrize("tables", ["net.xlsx", "net", "net.zip"])
def test_every_command_takes_what_convert_writes(tables):
    assert f"gascvx solve {tables}" in succeeds("convert", *CASE, "--out", tables)
    succeeds("sweep", tables, "--out", "runs")
    [result] = swept("runs")
    assert result.upper_bound == approx(5672.3, abs=0.1)
    succeeds("check", tables, "--result", *Path("runs").glob("*.json"))
    assert "3 nodes" in succeeds("info", tables)
    succeeds("export", tables, "--out", "model.cip")


def test_convert_replaces_no_input():
    succeeds("convert", *CASE, "--out", "net")
    succeeds("convert", "net", "--out", "net.xlsx")
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    for network, out in (("net", "net/"), ("net.xlsx", "./net.xlsx"), ("net", "net.json")):
        assert gascvx("convert", network, "--out", out).exit_code == 2
    assert gascvx("solve", "net", "--csv", "net").exit_code == 2
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_the_example_workbook_has_the_examples_loads():
    succeeds("example", "plan")
    workbook, bundled = gx.load("plan/example.xlsx"), gx.load("example")
    exits = bundled.instance.nodes.load < 0
    assert workbook.instance.nodes.load[exits] == approx(bundled.instance.nodes.load[exits])
    assert "2 described stations" in succeeds("info", "plan", "--study", "detailed")


def test_a_station_that_runs_in_the_earlier_result_pays_no_start_up():
    succeeds("solve", *CASE, "--periods", 2, "--out", "first.json")
    after = ("--after", "first.json", "--after-period", 1)
    succeeds("solve", *CASE, *after, "--out", "next.json")
    succeeds("sweep", *CASE, *after, "--out", "runs")
    for result in (gx.load_result("next.json"), *swept("runs")):
        assert result.cost_parts["startup"] == 0 < result.cost_parts["fuel"]
    assert "--after" in gascvx("sweep", *CASE, "--out", "runs").stderr
    assert gascvx("solve", *CASE, *after, "--out", "first.json").exit_code == 2
    Path("first.json").unlink()
    succeeds("check", *CASE, "--result", "next.json")


def test_a_sweep_after_a_result_keeps_the_stores_at_sources():
    paper = ("--study", "paper", "--periods", 1)
    succeeds("solve", *CASE, *paper, "--out", "first.json")
    write_nomination(Path("day.scn"), 190)
    succeeds("sweep", *CASE, *paper, "--after", "first.json", "--out", "runs")
    stores = swept("runs")[0].case.instance.stores
    assert (stores.size[0], stores.initial[0]) == approx((4 * 190, 2 * 200))


def test_machines_from_a_named_file_reach_a_sweep_and_its_check():
    succeeds("example", "plan")
    Path("plan/example.cs").rename("machines.cs")
    case, named = ("plan/example.net", "plan/example.scn"), ("--stations", "machines.cs")
    succeeds("sweep", *case, *named, "--study", "detailed", "--gap", "50%", "--out", "runs")
    assert set(swept("runs")[0].schedule.configuration) == {"west_station", "east_station"}
    saved = ("--result", *Path("runs").glob("*.json"))
    assert "taken from the result" in succeeds("check", *case, *saved)
    assert "taken from the result" not in succeeds("check", *case, *saved, *named)
