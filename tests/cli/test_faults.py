"""Bad input exits 2, names the file, the element and the cause, and overwrites nothing."""

import zipfile
from pathlib import Path

import pytest

from gascvx.network import limits
from tests.line import gascvx
from tests.networks import MATGAS, nomination_xml, write_line

NET, SCN, STUDY = "line.net", "line.scn", "study.toml"
ROOT = "<network "
WELL = 'bound="both" value="100" unit="1000m_cube_per_hour"/></node>\n<node type="exit"'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_line(tmp_path)
    Path(STUDY).write_text("periods = 2\n")


def refusal(*arguments, out="result.json"):
    Path("result.json").write_text("an earlier result")
    before = sorted(Path().iterdir())
    run = gascvx("solve", *(arguments or (NET, SCN, "--study", STUDY)), "--out", out)
    assert run.exit_code == 2, run.output
    assert Path("result.json").read_text() == "an earlier result"
    assert sorted(Path().iterdir()) == before
    assert "Traceback" not in run.output
    return " ".join(run.output.split())


def edit(file, old, new):
    text = Path(file).read_text()
    assert old in text
    Path(file).write_text(text.replace(old, new))


def write_zip(name, members):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in members.items():
            archive.writestr(member, content)


FAULTS = {
    "broken XML": (NET, "</pipe>", "</pip>", "line ", "mismatched tag"),
    "repeated node": (NET, 'id="mid"', 'id="well"', "'well'", "repeated"),
    "repeated arc": (NET, 'id="main"', 'id="station"', "pipe 'station'", "repeated"),
    "unknown node": (NET, 'to="town"', 'to="twon"', "pipe 'main'", "did you mean 'town'"),
    "unknown unit": (NET, '"km"', '"miles"', "pipe 'main'", "unknown unit 'miles'"),
    "misspelt unit": (NET, 'unit="km"', 'unrit="km"', "pipe 'main'", "'unrit'"),
    "misspelt element": (NET, "<roughness", "<roughnes", "pipe 'main'", "mean 'roughness'"),
    "NaN": (NET, '"50" unit="km"', '"NaN" unit="km"', "pipe 'main'", "length is 'NaN'"),
    "decimal comma": (NET, '"0.05"', '"0,05"', "pipe 'main'", "decimal point"),
    "negative length": (NET, '"50" unit="km"', '"-50" unit="km"', "pipe 'main'", "length"),
    "negative diameter": (NET, '"600"', '"-600"', "pipe 'main'", "diameter"),
    "no roughness": (NET, '"0.05"', '"0"', "pipe 'main'", "roughness"),
    "crossed pressures": (NET, '"55"', '"95"', "sink 'town'", "crossed"),
    "crossed flows": (NET, '"-1000"', '"2000"', "compressorStation 'station'", "crossed"),
    "split pipe": (NET, "pipe", "splitPipe", "'main'", "does not model a <splitPipe>"),
    "any pressure": (NET, "compressorStation", "anyPressureArc", "'station'", "<anyPressureArc>"),
    "another format": (NET, "framework:nodes", "layers", "<network>", "not a GasLib network"),
    "DTD": (NET, ROOT, f'<!DOCTYPE network SYSTEM "gas.dtd">{ROOT}', "line 2", "DTD"),
    "entity": (NET, ROOT, f'<!DOCTYPE n [<!ENTITY a "b">]>{ROOT}', "line 2", "entity"),
    "undeclared entity": (NET, 'id="main"', 'id="&a;"', "line ", "undefined entity"),
    "deep XML": (NET, "</pipe>", "<a>" * 10_000, "line ", "nested past the limit of 32"),
    "DTD in a nomination": (SCN, "<boundaryV", "<!DOCTYPE b><boundaryV", "line 2", "DTD"),
    "unknown exit": (SCN, '"town"', '"Town"', "node 'Town'", "did you mean 'town'"),
    "repeated exit": (SCN, '"town"', '"well"', "node 'well'", "repeated"),
    "one bound": (SCN, '"both"', '"lower"', "node 'well'", "a lower bound alone"),
    "imbalance": (SCN, WELL, WELL.replace('"100"', '"120"'), "total 120", "exits 100"),
    "crossed by the nomination": (
        SCN,
        'id="town">',
        'id="town"><pressure bound="upper" value="20"/>',
        "node 'town'",
        "crossed",
    ),
    "misspelt key": (STUDY, "periods", "peroids", "'peroids'", "did you mean 'periods'"),
    "misspelt id": (STUDY, "2", "2\n[compressors.staton]", "'staton'", "did you mean 'station'"),
    "NaN in a study": (STUDY, "2", "2\nhours = nan", "hours", "nan"),
    "many periods": (STUDY, "2", "1_000_000_000", "periods", "10000"),
    "deep list": (STUDY, "2", "[" * 10_000, "nested", "limit of 32"),
    "deep key": (STUDY, "periods", "a." * 100_000 + "a", "nested", "limit of 32"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_a_file(fault):
    file, old, new, where, cause = FAULTS[fault]
    edit(file, old, new)
    message = refusal()
    assert file in message and where in message and cause in message, message


@pytest.mark.parametrize("file", [NET, SCN, "line.m", "line.zip"])
def test_a_cut_off_file(file):
    Path("line.m").write_text(MATGAS)
    write_zip("line.zip", {name: Path(name).read_text() for name in (NET, SCN)})
    content = Path(file).read_bytes()
    Path(file).write_bytes(content[: len(content) // 3])
    message = refusal() if file in (NET, SCN) else refusal(file)
    assert file in message and "cut off" in message


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["lime.net", SCN], "lime.net: no such file (did you mean 'line.net'?)"),
        ([NET], "line.net: no nomination"),
        ([SCN], "line.scn: no network"),
        ([NET, SCN, "--study", "gone.toml"], "gone.toml: no such file"),
        ([NET, SCN, "--study", "papr"], "did you mean 'paper'"),
        ([NET, SCN, "--periods", 10**9], "periods"),
        ([NET, SCN, "--stress", "nan"], "stress"),
    ],
)
def test_a_fault_in_the_call(arguments, words):
    assert words in refusal(*arguments)


@pytest.mark.parametrize("out", ["line.net/result.json", ".", NET])
def test_an_output_that_cannot_be_written_is_found_before_the_solve(out, monkeypatch):
    monkeypatch.setattr("gascvx.cli.solve._answer", lambda *_: pytest.fail("the solve began"))
    network = Path(NET).read_bytes()
    assert f"{out}: " in refusal(out=out)
    assert Path(NET).read_bytes() == network


@pytest.mark.parametrize(
    ("file", "limit"),
    [(NET, limits.FILE_BYTES), (STUDY, limits.STUDY_BYTES), ("demand.csv", limits.CSV_BYTES)],
)
def test_a_file_past_its_size(file, limit):
    edit(STUDY, "2", '2\nprofile = "demand.csv"')
    with Path(file).open("ab") as sparse:
        sparse.truncate(limit + 1)
    assert f"{file}: its size is past the limit of {limit >> 20} MiB" in refusal()


def test_a_zip_that_unpacks_past_the_size_of_a_file():
    write_zip("big.zip", {NET: bytes(limits.FILE_BYTES + 1)})
    assert "big.zip/line.net, unpacked: its size is past the limit" in refusal("big.zip", SCN)


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [
        ("ARCHIVE_BYTES", 2000, "days.zip, unpacked: its size is past the limit"),
        ("ARCHIVE_FILES", 1, "days.zip: past the limit of 1 files"),
        ("XML_ELEMENTS", 10, "past the limit of 10 elements"),
    ],
)
def test_limits_too_large_to_reach_in_a_test(monkeypatch, limit, value, words):
    write_zip("days.zip", {"a.scn": " " * 5000, "b.scn": ""})
    monkeypatch.setattr(limits, limit, value)
    assert words in refusal(NET, "days.zip")


def test_zips_nested_too_deep():
    write_zip("deep.zip", {SCN: nomination_xml({})})
    for _ in range(limits.ARCHIVE_DEPTH):
        write_zip("deep.zip", {"deep.zip": Path("deep.zip").read_bytes()})
    assert "zips are nested past the limit of 3" in refusal(NET, "deep.zip")


def test_too_many_arcs_times_periods():
    valves = "".join(f"{id} 2 4 1\n" for id in range(100, 700))
    Path("wide.m").write_text(MATGAS.replace("16 2 4 1\n", valves))
    assert "605 arcs × 10,000 periods is past the limit" in refusal("wide.m", "--periods", 10_000)


def test_too_many_rows_in_a_profile():
    edit(STUDY, "2", '2\nprofile = "demand.csv"')
    Path("demand.csv").write_text("1\n" * (limits.CSV_ROWS + 1))
    assert "demand.csv: it is past the limit of 200,000 rows" in refusal()
