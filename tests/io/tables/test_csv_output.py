import csv

import pytest

import gascvx as gx
from gascvx.io.tables.csv_output import write_tables
from gascvx.results.tables import TABLE_NAMES
from tests.line import write_case


def read(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("name", ["=1+1", "+a", "-b", "@c,é"])
def test_an_id_that_looks_like_a_formula_stays_text(tmp_path, name):
    write_tables(gx.solve(gx.load(*write_case(tmp_path, station=name))), tmp_path)
    assert read(tmp_path / "flow.csv")[0] == ["period", f"'{name}", "main"]
    assert read(tmp_path / "supply.csv")[1][3] == "-200.0"


def test_no_table_of_an_earlier_result_is_left(tmp_path):
    case = gx.load(*write_case(tmp_path))
    results = [gx.solve(case), gx.solve(case.with_stress(3))]
    for result in results:
        write_tables(result, tmp_path)
    assert {name for result in results for name in result.tables()} <= set(TABLE_NAMES)
    assert read(tmp_path / "pressure.csv") == []
    assert read(tmp_path / "summary.csv")[1][:5] == ["infeasible", "cost", "", "", ""]
