"""The table of loads, and its times."""

from datetime import datetime, time, timedelta, timezone

import pandas as pd
import pytest
from pytest import approx

import gascvx as gx
from gascvx.io.loading import load_as_stored
from tests.io.tables.line import LINE, built, save_csv, save_workbook

FLOWS = (100, 150.5, 120)
SIX = datetime(2026, 1, 15, 6)


def timed(*times, header="time"):
    return LINE | {"loads": [[header, "town"], *map(list, zip(times, FLOWS, strict=True))]}


@pytest.mark.parametrize(
    ("times", "start", "hours"),
    [
        ((1, 2, 3), None, 1),
        (("22:00", "0:00", "01:30"), time(22), (2, 1.5, 1.5)),
        (("06:00-07:00", "07:00-08:00", "08:00-09:00"), time(6), 1),
        ((46037.25, 46037.29167, 46037.33333), SIX, 1),
        (("11 am", "12 pm", "1 pm"), time(11), 1),
        (("2026-01-15T06:00", "2026-01-15 08:00:00", "2026-01-15 10:00"), SIX, 2),
        (("15.01.2026 06:00", "15.01.2026 18:00", "15.01.2026 24:00"), SIX, (12, 6, 6)),
        (("1/15/26 6:00 AM", "1/15/26 7:00 AM", "1/15/26 8:00 AM"), SIX, 1),
        (("15 Jan 2026 06:00", "15 Jan 2026 07:00", "15 Jan 2026 08:00"), SIX, 1),
        (("01/02/2026", "02/02/2026", "03/02/2026"), datetime(2026, 2, 1), 24),
        (("01/02/2026 06:00", "01/02/2026 07:00", "01/02/2026 08:00"), time(6), 1),
        (
            ("2026-10-25T02:00+02:00", "2026-10-25T02:00+01:00", "2026-10-25T03:00+01:00"),
            datetime(2026, 10, 25, 2, tzinfo=timezone(timedelta(hours=2))),
            1,
        ),
    ],
)
def test_times_set_the_start_and_the_hours(tmp_path, times, start, hours):
    study = gx.load(save_csv(tmp_path, timed(*times))).study
    assert (study.periods, study.start, study.hours) == (3, start, hours)
    assert study.loads == {"town": FLOWS}


@pytest.mark.parametrize(
    ("header", "cells", "hours"),
    [
        ("hour", (22, 0, 6), (2, 6, 6)),
        ("hours", (1, 1, 6), (1, 1, 6)),
        ("duration [min]", (30,) * 3, 0.5),
    ],
)
def test_numbers_may_give_the_lengths(tmp_path, header, cells, hours):
    assert gx.load(save_csv(tmp_path, timed(*cells, header=header))).study.hours == hours


@pytest.mark.parametrize(
    "times", [[SIX + timedelta(hours=2 * n) for n in range(3)], [time(6), time(8), time(10)]]
)
def test_a_workbooks_own_times(tmp_path, times):
    case = gx.load(save_workbook(tmp_path, timed(*times)))
    assert (case.study.start, case.study.hours) == (times[0], 2)
    assert case.instance.nodes.load[2] == approx([-flow for flow in FLOWS])


def test_a_dataframes_index_may_hold_the_times_across_a_change_of_clocks():
    times = pd.date_range("2026-03-29 00:00", periods=3, freq="h", tz="Europe/Berlin")
    loads = pd.DataFrame({"Town [m3/h]": [1e5, 2e5, 3e5]}, index=times)
    study = gx.load(built().tables() | {"loads": loads}).study
    assert (study.start, study.hours, study.loads) == (times[0], 1, {"town": (100, 200, 300)})


@pytest.mark.parametrize(
    "text",
    [
        "town\n100\n150,5\n120\n",
        "Gas day;2026-01-15\n\nhour;TOWN;remark\n1;100;cold\n2;150,5\n3;120\nTotal;370,5\n",
        "hour,town\n-,1000 m3/h\n1,100\n2,150.5\n3,120\n",
        ",town\n0,100\n1,150.5\n2,120\n",
        "date,time,town\n15.01.2026,23:00,100\n16.01.2026,00:00,150.5\n16.01.2026,01:00,120\n",
        "time,node,flow\n06:00,town,100\n07:00,town,150.5\n08:00,town,120\n",
    ],
)
def test_layouts(tmp_path, text):
    study = gx.load(save_csv(tmp_path, LINE | {"loads": text})).study
    assert (study.loads, study.periods, study.hours) == ({"town": FLOWS}, 3, 1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hour,town\n1,100\n2,\n", "row 3, column 'town'.*missing"),
        ('town\n100\n""\n120\n', "row 3, column 'town'.*missing"),
        ("hour,town\n1,-\n2,100\n", "row 2, column 'town'.*not a number"),
        ("hour,town\n1,-100\n", "row 2, column 'town'.*positive"),
        ("hour,well,twon\n1,100,100\n", "row 1, column 'twon'.*did you mean 'town'"),
        ("hour,well,demand town\n1,100,100\n", "did you mean 'town'"),
        ("hour,city\n1,100\n", "no column is a node's"),
        ("town,Town\n1,100\n", "two columns"),
        ("time,town\n07:00,1\n06:00,1\n", "row 3, column 'time'.*sort the rows"),
        ("period,town\n3,1\n2,1\n", "row 3, column 'period'.*sort the rows"),
        ("time,town\n06:00,1\nsoon,1\n", "'soon' is not a time"),
        ("time,town\nsoon,1\n06:00,1\n", "'soon' is not a time"),
        ("hour,node,flow\n1,town,1\n1,well,1\n2,town,1\n", "row 4.*'well' lacks this time"),
    ],
)
def test_faults(tmp_path, text, cause):
    with pytest.raises(gx.InputError, match=f"loads.csv.*{cause}"):
        gx.load(save_csv(tmp_path, LINE | {"loads": text}))


def test_where_ids_are_numbers_a_title_is_no_header(tmp_path):
    nodes = "id,pressure_min,pressure_max,supply,demand\n1,40,70,5,\n2,40,70,,5\n"
    tables = {"nodes": nodes, "valves": "id,from,to\n1,1,2\n"}
    folder = save_csv(tmp_path, tables | {"loads": "Version,2\nhour,2\n1,1\n2,2\n"})
    assert gx.load(folder).study.loads == {"2": (1, 2)}


def test_a_series_is_one_nodes_loads():
    tables = built().tables() | {"loads": pd.Series(FLOWS, name="town")}
    assert gx.load(tables).study.loads == {"town": FLOWS}


def test_the_study_outranks_the_table(tmp_path):
    folder = save_csv(tmp_path, timed("06:00", "08:00", "10:00"))
    case = gx.load(folder, study={"periods": 2, "hours": 3, "loads": {"town": [7, 8]}})
    assert (case.study.periods, case.study.hours, case.study.start) == (2, 3, time(6))
    assert case.instance.nodes.load[2] == approx([-7, -8])
    assert "The study replaces the table of loads at town." in case.notes


def test_a_result_is_checked_against_the_table_as_it_is_now(tmp_path):
    folder = save_csv(tmp_path, timed(1, 2, 3))
    from_table, from_study = gx.load(folder), gx.load(folder, study={"loads": {"town": [7]}})
    save_csv(tmp_path, {"loads": "town\n11\n12\n13\n"})
    assert load_as_stored(from_table, folder).instance.nodes.load[2] == approx([-11, -12, -13])
    assert load_as_stored(from_study, folder).instance.nodes.load[2] == approx([-7] * 3)


def test_a_lone_misspelt_node_gets_the_nearest(tmp_path):
    with pytest.raises(gx.InputError, match=r"row 1.*did you mean 'town'"):
        gx.load(save_csv(tmp_path, LINE | {"loads": [["twon"], [10]]}))
