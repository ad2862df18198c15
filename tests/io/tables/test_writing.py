"""What is written as tables is read back as the same arrays."""

from datetime import datetime, time

import openpyxl
import pytest

import gascvx as gx
from gascvx.io.tables.writing import write_case
from gascvx.network.elements import ARC_TYPES, Gas, Node
from gascvx.network.study import Store
from gascvx.network.table_columns import ARC_TABLES, COLUMNS
from tests import networks as xml
from tests.io.tables.line import built, differences


def assert_survives(folder, *inputs, **options):
    case = gx.load(*inputs, study="default", **options)
    for name in ("net.xlsx", "csv"):
        write_case(case, folder / name)
    for study in ("default", "paper"):
        original = gx.load(*inputs, study=study, **options).instance
        for source in (folder / "net.xlsx", folder / "csv", case.tables()):
            assert differences(original, gx.load(source, study=study).instance) == []


def test_every_kind_of_element(tmp_path):
    assert_survives(tmp_path, *xml.write_everything(tmp_path))


def test_matgas(tmp_path):
    (tmp_path / "line.m").write_text(xml.MATGAS)
    assert_survives(tmp_path, tmp_path / "line.m")


def test_nominated_pressures_misplaced_loads_and_impossible_sizes(tmp_path):
    nodes = [xml.source("s"), xml.sink("t"), xml.innode("m"), xml.sink("unnamed")]
    arcs = [
        xml.valve("v", "m", "unnamed"),
        xml.pipe("wide", "s", "m", mm=9000),
        xml.pipe("p", "m", "t"),
    ]
    extra = '<innode id="m"><pressure bound="upper" value="90"/></innode>'
    extra += '<node type="exit" id="s"><pressure bound="lower" value="44"/>'
    extra += '<flow bound="both" value="5"/></node>'
    assert_survives(tmp_path, *xml.write_gaslib(tmp_path, nodes, arcs, {"t": 5}, extra=extra))


@pytest.mark.parametrize(
    ("path", "scenario"),
    [
        *[("gaslib/GasLib-11", None), ("gaslib/GasLib-40", None)],
        ("gaslib/GasLib-134/GasLib-134-v2.net", "2016-02-10"),
        ("gaslib/GasLib-582", "cold_5"),
        *[("matgas/case-6-elevation.m", None), ("matgas/distribution_54.m", None)],
    ],
)
def test_published_networks(tmp_path, data, path, scenario):
    if path.endswith(".net"):
        assert_survives(tmp_path, data / path, (data / path).with_name(f"{scenario}.scn"))
    else:
        assert_survives(tmp_path, data / path, scenario=scenario)


def test_every_field_has_a_column():
    renamed = {"tail": "from", "head": "to", "ratio": "ratio_min"}
    records = {table: ARC_TYPES[kind] for table, kind in ARC_TABLES.items()}
    for table, record in (records | {"nodes": Node, "gas": Gas, "stores": Store}).items():
        fields = {renamed.get(name, name) for name in record.model_fields} - {"kind"}
        assert fields <= COLUMNS[table].keys()


@pytest.mark.parametrize("out", ["net.xlsx", "net.zip"])
@pytest.mark.parametrize(
    "timing",
    [
        {},
        {"hours": [1, 2, 3]},
        {"start": time(22), "hours": 2},
        {"start": datetime(2026, 1, 15, 6), "hours": [0.5, 1, 6]},
    ],
)
def test_stores_loads_and_times(tmp_path, out, timing):
    store = {"id": "c", "node": "mid", "size": 9, "initial": 4, "final": [2, 5]}
    stores = [store | {"injection_rate": 1, "withdrawal_rate": 2, "injection_efficiency": 0.9}]
    study = {"periods": 3, "loads": {"town": [10, 20, 30]}, "stores": stores} | timing
    case = gx.Case(built().network, built().nomination, study)
    write_case(case, tmp_path / out)
    for source in (tmp_path / out, case.tables()):
        read = gx.load(source)
        assert differences(case.instance, read.instance) == []
        assert read.study.start == timing.get("start")


def test_the_example_with_every_load(tmp_path):
    example = gx.load("example")
    write_case(example, tmp_path / "example.xlsx", every_load=True)
    read = gx.load(tmp_path / "example.xlsx").instance
    exits = example.instance.nodes.load < 0
    assert read.nodes.load[exits] == pytest.approx(example.instance.nodes.load[exits])
    assert read.stores.ids == ("cavern",)


@pytest.mark.parametrize("out", ["net.xlsx", "csv"])
def test_ids_stay_text(tmp_path, out):
    ids = ["=1+1", "'=a", "-5", "@x", "#N/A", "# 1", "007", 'a,"b";c', "Zürich", "TRUE", "Total"]
    network = gx.Network()
    for id in ids:
        network.add_node(id, pressure=(1, 2))
        if id != ids[0]:
            network.add_valve(id, ids[0], id)
    write_case(gx.Case(network, {}), tmp_path / out)
    read = gx.load(tmp_path / out).network
    assert (read.nodes, read.arcs) == (network.nodes, network.arcs)
    if out == "csv":
        assert "\n'=1+1," in (tmp_path / out / "nodes.csv").read_text(encoding="utf-8")
    else:
        assert openpyxl.load_workbook(tmp_path / out)["nodes"]["A2"].data_type == "s"


def test_nothing_is_written_beside_a_table_of_another_network(tmp_path):
    (tmp_path / "valves.csv").write_text("id,from,to\n")
    with pytest.raises(gx.InputError, match=r"valves\.csv, which would be read"):
        write_case(built(), tmp_path)
    with pytest.raises(gx.InputError, match="several tables"):
        write_case(built(), tmp_path / "net.csv")
    assert [file.name for file in tmp_path.iterdir()] == ["valves.csv"]
