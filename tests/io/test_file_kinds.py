"""A file of the wrong kind is named for what it is, with what to do with it."""

import gzip

import pytest

import gascvx as gx
from gascvx.io.text import decode
from tests.io.tables.line import LINE, save_workbook
from tests.io.test_discovery import zipped
from tests.networks import write_line


@pytest.mark.parametrize("role", ["network", "nomination"])
@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.json", '{"nodes": {}}', "a JSON file"),
        (
            "a.json",
            '{"format": 1, "status": "optimal", "lower_bound": 0, "mgc.a": 1}',
            "gascvx report",
        ),
        ("a.toml", "# tomorrow\nperiods = 4\n", "--study"),
        ("a.txt", "[compressors]\n", "--study"),
        ("nodes.csv", "id,pressure_min\n", "give the folder"),
        ("a.txt", "id;from\n1;2\n", "give the folder"),
        ("a.cs", "<compressorStations/>", "--stations"),
        ("a.xml", "<combinedDecisions/>", "--decisions"),
        ("a.html", "<!DOCTYPE html><html>", "a web page"),
        ("a.py", "import gascvx\n", "--plugin"),
        ("a.m", "mpc.version = '2';", "a power grid"),
        ("a.xls", b"\xd0\xcf\x11\xe0\0", "save it as .xlsx"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0\0", "with a password"),
        ("a.ods", zipped({"application/vnd.oasis.opendocument.spreadsheet": ""}), "as .xlsx"),
        ("a.net.gz", gzip.compress(b"<network/>", mtime=0), "unpack it"),
    ],
    ids=lambda value: value if isinstance(value, str) and "." in value[:6] else "",
)
def test_in_place_of_a_network_or_a_nomination(tmp_path, role, name, content, advice):
    paths = dict(zip(("network", "nomination"), write_line(tmp_path), strict=True))
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(gx.InputError, match=f"{name}: this is not a {role}, but .*{advice}"):
        gx.load(**paths | {role: tmp_path / name})


def test_text_that_begins_like_a_binary_file_is_text():
    assert decode(b"PAR1,PAR2\n1,2\n").startswith("PAR1")


def test_a_workbook_as_a_profile_or_a_nomination(tmp_path):
    book = save_workbook(tmp_path, LINE)
    with pytest.raises(gx.InputError, match=r"net\.xlsx: this is a workbook.*save the sheet"):
        gx.load("example", study={"profile": book})
    with pytest.raises(gx.InputError, match=r"net\.xlsx: no nomination here.*sheet called loads"):
        gx.load(write_line(tmp_path)[0], book)
