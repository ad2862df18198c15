from pytest import approx

import gascvx as gx
from tests import networks as xml
from tests.line import gascvx


def info(*arguments):
    run = gascvx("info", *arguments)
    assert run.exit_code == 0, run.output
    return [" ".join(line.split()) for line in run.output.splitlines()]


def test_counts_totals_resistances_modes_stores_and_notes(tmp_path):
    files = xml.write_everything(tmp_path)
    lines = info(*files, "--study", "paper", "--stress", 2)
    assert "7 nodes: 1 source, 4 inner nodes, 2 sinks" in lines
    assert "Study paper: 24 periods of 1 h, stress 2" in lines
    assert "1 well 7 7 600 600" in lines
    assert "station compressor well a 1.0895 to 1.6009 off, forward, reverse" in lines
    assert "well well 2400 1200 180 180" in [line.replace(",", "") for line in lines]
    assert "- Pressure differentials are not enforced: gate." in lines
    shown = next(line for line in lines if line.startswith("north pipe a b")).split()[4]
    assert float(shown) == approx(gx.load(*files).instance.passive.resistance[0], rel=1e-4)


def test_a_network_alone_with_its_parts(tmp_path):
    nodes = [xml.source("s"), xml.sink("t"), xml.innode("[bold]island")]
    net, _ = xml.write_gaslib(tmp_path, nodes, [xml.pipe("p", "s", "t")], {})
    lines = info(net)
    assert "1 s 2 1 0 0" in lines and "2 [bold]island 1 0 0 0" in lines
    assert any(line.startswith("- No loads are shown.") for line in lines)


def test_a_long_table_is_cut_unless_all_is_asked_for(tmp_path):
    pipes = [xml.pipe(f"p{number}", "s", "t") for number in range(60)]
    files = xml.write_gaslib(tmp_path, [xml.source("s"), xml.sink("t")], pipes, {})
    assert "and 10 more: --all shows them" in info(*files)
    assert sum(" pipe s t " in line for line in info(*files, "--all")) == 60


def test_a_matgas_file_names_what_is_ignored(tmp_path):
    (tmp_path / "line.m").write_text(xml.MATGAS)
    assert "power_max" in " ".join(info(tmp_path / "line.m"))


def test_bad_input_exits_2(tmp_path):
    run = gascvx("info", tmp_path / "gone.net")
    assert run.exit_code == 2 and "no such file" in run.output
