import pytest

import gascvx as gx
from gascvx.io.tables.profile import parse_profile

NODES = ["well", "Zürich Nord", "plant", "exit01", "Київ", "Łódź", "7", "8"]


def read(text, encoding="utf-8"):
    return parse_profile(text.encode(encoding), NODES)


@pytest.mark.parametrize(
    "text",
    [
        "0.8\n1.25\n1",
        'Winter report\n""\n0.8\n1.25\n1',
        "0,8\r\n1,25\r\n1\r\n",
        "\ufeffFACTOR\r0.8\r1.25\r1\r",
        'factor\n"0,8"\n"1,25"\n"1"\n',
        "factor\n80%\n125 %\n100%\n",
        "factor\n\n0.8\n\n1.25\n1\n\n",
        "hour,factor\n1,0.8\n2,1.25\n3,1\n",
        "Gas hour,factor\n6,0.8\n7,1.25\n8,1\n",
        "0,0.8\n1,1.25\n2,1\n",
        ",factor\n0,0.8\n1,1.25\n2,1.0\n",
        "factor\ttime\n0.8\t00:00\n1.25\t01:00\n1\t02:00\n",
        "sep=;\nStunde;Faktor\n23;0,8\n0;1,25\n1;1\n",
        "Demand, winter 2024;\n;\nZeit;Faktor\n00:00;0,8\n;\n01:00;1,25\n02:00;1\n",
        "Datum;Stunde;Faktor\n01.01.2024;1;0,800\n01.01.2024;2;1,250\n01.01.2024;3;1,000\n",
        "2024\nfactor\n0.8\n1.25\n1\n",
        "Version 1.2\nhour,factor\n1,0.8\n2,1.25\n3,1\n",
        "# exported\ntime,factor,remark\n0:00,0.8,night\n1:00,1.25,\n2:00,1,\nTotal,3.05,\n",
        ";;\n;hour;factor;\n;1;0,8;\n;2;1,25;\n;3;1;\n",
    ],
)
def test_one_column_however_it_is_saved(text):
    assert read(text) == [0.8, 1.25, 1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252", "cp850", "mac_roman"])
def test_columns_by_node_in_any_letter_case(encoding):
    text = "Prévision\n\nTime; ZÜRICH NORD ;Plant\n06:00;0,8;1\n07:00;1,25;2\n"
    assert read(text, encoding) == {"Zürich Nord": [0.8, 1.25], "plant": [1, 2]}


@pytest.mark.parametrize(("node", "encoding"), [("Київ", "cp1251"), ("Łódź", "cp1250")])
def test_a_lone_node_in_another_code_page_is_not_taken_for_all_exits(node, encoding):
    assert read(f"{node}\n0.8\n1.25\n", encoding) == {node: [0.8, 1.25]}


def test_ids_that_are_numbers():
    assert read("7,8\n0.5,1\n2,3\n") == {"7": [0.5, 2], "8": [1, 3]}
    assert read("hour,8\n1,0.5\n2,3\n") == {"8": [0.5, 3]}


@pytest.mark.parametrize(
    "text",
    [
        "time,node,factor\n06:00,well,0.8\n06:00,plant,1\n07:00,well,1.25\n07:00,plant,2\n",
        "Site;Hour;Value\nWELL;1;0,8\nWELL;2;1,25\nplant;1;1\nplant;2;2\n",
        "well,0.8\nplant,1\nwell,1.25\nplant,2\n",
        "1,well,0.8\n1,plant,1\n2,well,1.25\n2,plant,2\n",
        "id,time,node,factor\n1,06:00,well,0.8\n2,06:00,plant,1\n3,07:00,well,1.25\n4,07:00,plant,2\n",
    ],
)
def test_a_row_for_each_time_and_node(text):
    assert read(text) == {"well": [0.8, 1.25], "plant": [1, 2]}


def test_a_row_for_each_time_and_node_whose_id_is_a_number():
    assert read("hour,node,factor\n1,7,1\n1,8,3\n2,7,2\n2,8,4\n") == {"7": [1, 2], "8": [3, 4]}


def test_grouped_thousands():
    assert read("hour;demand\n1;7.000,5\n2;6.700\n") == [7000.5, 6700]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no numbers"),
        ('factor\n""\n1\n', "line 2: a value is missing"),
        ("hour,factor\n", "no numbers"),
        ("NaN\n1\n", "line 1: 'NaN' is not a number"),
        ("factor\n#DIV/0!\n1\n", "line 2: '#DIV/0!' is not a number"),
        ("factor\n1\n-0.5\n", "line 3: a value is finite and not negative"),
        ('factor\n0.8\n""\n1\n', "line 3: a value is missing"),
        ("hour,factor\n1,0.8\n2,\n3,1\n", "line 3: a value is missing"),
        ("hour,factor\n1,0,8\n2,1,25\n", "line 2: it has more cells than the header"),
        ("hour;factor\n1;1.250\n2;1.100\n", "'1.250' is ambiguous"),
        ("hour;factor\n1;0.8\n2;1,25\n", "another decimal sign"),
        ("1,5\n2,25\n3,1\n", "may be one number with a decimal comma"),
        ("hour,factor\n1,0.8\n3,1\n2,1.25\n", "sort the rows"),
        ("0.8,0.9\n1.1,1.2\n", "2 columns of numbers"),
        ("well,plnt\n0.8,0.9\n", "did you mean 'plant'"),
        ("exit1\n0.8\n", "did you mean 'exit01'"),
        ("plant factor\n0.8\n", "did you mean 'plant'"),
        ("Demand at Zürich-Nord [%]\n80\n", "did you mean 'Zürich Nord'"),
        ("exit1,exit2\n90,130\n110,120\n", "'exit1' is not a node"),
        ("time,node,factor\n06:00,well,0.8\n06:00,plnt,1\n", "line 3: 'plnt' is not a node"),
        ("time,site,factor\n6:00,a,1\n6:00,b,2\n7:00,a,3\n7:00,b,4\n", "line 2: 'a' is not a node"),
        ("time,node,factor\n6:00,well,1\n7:00,well,2\n7:00,plant,3\n", "not for the same times"),
        ("node,06:00,07:00\nwell,0.8,1.2\nplant,1.5,2\n", "give a column for each node"),
        ("PK\x03\x04xl/workbook.xml", "a workbook"),
        ("plant,Plant\n0.8,0.9\n", "two columns"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(text, cause):
    with pytest.raises(gx.InputError, match=cause):
        read(text)
