"""Units in the CSV file of a study's loads."""

import pytest
from pytest import approx

import gascvx as gx
from tests.io.tables.line import LINE, save_csv


def loads_of(folder, text):
    (folder / "day.csv").write_text(text, encoding="utf-8")
    study = {"periods": 2, "loads": folder / "day.csv"}
    return gx.load(save_csv(folder, LINE), study=study).study.loads


@pytest.mark.parametrize(
    "text",
    [
        "town\n36\n72\n",
        "town [m3/s]\n10\n20\n",
        "date (dd/mm/yyyy);Town (m³/h)\n15/01/2026;36000\n16/01/2026;72000\n",
        "hour,town\n-,m3/s\n1,10\n2,20\n",
        "hour,town\r\n[h],[m3/s]\r\n1,10\r\n2,20\r\n",
        "hour,town\n,Old Town\n1,36\n2,72\n",
        "hour,node,flow [m3/s]\n1,town,10\n2,town,20\n",
        "hour,node,flow (forecast)\n1,town,36\n2,town,72\n",
        "hour,node,flow,unit\n1,town,10,m3/s\n2,town,20,m3/s\n",
    ],
)
def test_a_unit_is_converted_wherever_it_stands(tmp_path, text):
    assert loads_of(tmp_path, text) == {"town": approx((36, 72))}


def test_each_column_has_its_own_unit(tmp_path):
    loads = loads_of(tmp_path, "well,town [kg/s]\n36,7.85\n72,15.7\n")
    assert loads == {"well": approx((36, 72)), "town": approx((36, 72))}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("town [GWh/d]\n10\n20\n", "unknown unit 'GWh/d'"),
        ("hour,town\n-,GWh/d\n1,10\n2,20\n", "unknown unit 'GWh/d'"),
        ("hour,town [m3/h]\n-,m3/s\n1,10\n2,20\n", "several units"),
        ("hour,node,flow,unit\n1,town,10,m3/s\n2,town,20,m3/h\n", "several units"),
    ],
)
def test_a_unit_that_cannot_be_used_is_refused(tmp_path, text, cause):
    with pytest.raises(gx.InputError, match=f"day.csv: column .*{cause}"):
        loads_of(tmp_path, text)
