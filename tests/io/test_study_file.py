import unicodedata

import pytest
from pytest import approx

import gascvx as gx
from tests.networks import write_everything

STUDY = """base = "paper"
periods = 2
profile = "data/demand.csv"

[compressors.station]
startup_cost = 9000

[[stores]]
id = "cavern"
node = "Zürich Nord"
size = 900
initial = 450
injection_rate = 60
withdrawal_rate = 80
"""


@pytest.fixture
def load(tmp_path):
    files = write_everything(tmp_path)
    (tmp_path / "data").mkdir()
    (tmp_path / "data/demand.csv").write_text("1\n3\n")

    def load(content):
        path = tmp_path / "winter.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return gx.load(*files, study=path)

    return load


@pytest.mark.parametrize(
    "content",
    [
        *(STUDY.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850")),
        STUDY.replace("\n", "\r\n"),
        STUDY.replace('"data/demand.csv"', r"'data\demand.csv'"),
        STUDY.replace("paper", "Paper"),
        unicodedata.normalize("NFD", STUDY),
    ],
    ids=range(9),
)
def test_the_same_study_however_it_is_saved(load, content):
    case = load(content)
    assert case.study.name == "winter"
    assert case.instance.nodes.load[-1] == approx([-50, -150])
    assert case.instance.compressors.startup_cost == [9000]
    assert [store.node for store in case.study.stores] == ["Zürich Nord"]
    assert set(case.checksums) == {"network", "nomination", "study", "profile"}


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("base = “paper”", "straight quotes"),
        ("base = paper", "text needs quotes"),
        ("hours = 0,5", "decimal point"),
        ("heights = True", "write true or false"),
        ('profile = "data\\demand.csv"', "path with /"),
        ("[compressors.Zürich Nord]", "needs quotes"),
    ],
)
def test_the_usual_slips_get_their_line_and_a_hint(load, line, hint):
    with pytest.raises(gx.InputError, match=rf"winter\.toml: broken TOML.*line 2.*{hint}"):
        load(f"periods = 2\n{line}\n")


def test_a_missing_profile_names_the_study_and_the_nearest_file(load):
    with pytest.raises(gx.InputError, match=r"winter\.toml: profile.*did you mean 'demand\.csv'"):
        load('profile = "data/demnad.csv"')
