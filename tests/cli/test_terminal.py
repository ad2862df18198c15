"""Every command fits 80 columns, wraps between words, and reads numbers as people type them."""

import re
import shlex

import pytest
import typer

from gascvx import columns, sets
from gascvx.cli import values
from gascvx.cli.app import COMMANDS
from gascvx.cli.options import COMPRESSOR_FORMS
from gascvx.results.words import figure
from tests.line import gascvx, unwrapped, write_case

STATION = "compressorStation-north-east-of-the-river_number_12"
STUDY = f"""periods = 4
start = 2026-01-15T06:00:00
shortage_price = 9000
[compressors.{STATION}]
out = [[2, 3]]
[[stores]]
id = "idle"
node = "well"
size = 10
initial = 5
injection_rate = 1
withdrawal_rate = 1
"""
CASE = "line.net day.scn"
SESSION = f"""solve {CASE} --out a.json
solve {CASE} --study day.toml --out b.json --csv tables
solve {CASE} --stress 3
solve {CASE} --time-limit 0
bound {CASE} --continuous
check {CASE} --result b.json
check line.net night.scn --result b.json
diff a.json b.json
info {CASE} --study day.toml
compare {CASE} --method R3,global --compressor soc-plain --objective cost,fuel
sweep {CASE} --study day.toml --stress 0.5,1 --out runs
export {CASE} --out model.cip
example a-folder-with-a-long-name
convert {CASE} --out line.xlsx
solvers
solve {CASE} --out b.html
solve {CASE} --method R4
solve {CASE} --stress 0.8,1
solve {CASE} --periods many
solve {CASE} --gapp 1
sweep {CASE}
slove"""


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    """What each command line printed, in a window of 80 columns."""
    folder = tmp_path_factory.mktemp("session")
    write_case(folder, load=150, station=STATION)[1].rename(folder / "night.scn")
    write_case(folder, station=STATION)
    (folder / "day.toml").write_text(STUDY)
    lines = ["", *(f"{command.__name__} --help" for command in COMMANDS), *SESSION.splitlines()]
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("COLUMNS", "80")
        return {line: gascvx(*shlex.split(line)).output for line in lines}


def test_every_line_fits_and_no_id_is_cut(session):
    for command, printed in session.items():
        assert printed and "Traceback" not in printed, printed
        assert max(map(len, printed.splitlines())) <= 80, f"gascvx {command}\n{printed}"
        assert printed.count(STATION[:17]) == printed.count(STATION), printed


def test_no_noise_and_no_librarys_words_show(session):
    for printed in session.values():
        assert not re.search(r"\de-0[7-9]|\de-1\d|<\w+>|[{}]|Input should|Value error", printed)


def test_who_goes_short_comes_first_and_by_the_clock(session):
    first = unwrapped(session[SESSION.splitlines()[1]].partition("\n\n")[0])
    assert first.startswith("Not all demand is served: town goes short by")
    assert "from 07:00 to 09:00" in first
    assert "town goes short" in unwrapped(session[f"check {CASE} --result b.json"])


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        (f"solve {CASE} --stress 3", "--explain"),
        (f"solve {CASE} --time-limit 0", "a longer --time-limit"),
        (f"solve {CASE} --stress 0.8,1", "gascvx sweep"),
        (f"solve {CASE} --gapp 1", "Did you mean --gap?"),
        (f"sweep {CASE}", "gascvx sweep --help"),
    ],
)
def test_a_message_ends_with_what_to_try(session, command, advice):
    assert advice in unwrapped(session[command].rpartition("\n\n")[2])


def test_the_help_lists_every_compressor_form():
    listed = {*re.findall(r"[\w-]+", COMPRESSOR_FORMS), *(f"soc-{n}" for n in range(4, 10))}
    own = sets.Compression.forms(built_in=False)
    assert set(sets.Compression.forms()) - set(own) <= listed


def test_the_summary_says_how_much_of_a_range_is_served(tmp_path):
    ranges = "[nodes.town]\nsupply_min = -200\nsupply_max = -50\nprice = -1\n"
    (tmp_path / "s.toml").write_text(f"{ranges}[nodes.well]\nsupply_min = 0\nsupply_max = 200")
    run = gascvx("solve", *write_case(tmp_path), "--study", tmp_path / "s.toml")
    assert "25 %" in unwrapped(run.stdout)


@pytest.mark.parametrize(
    ("read", "text", "number"),
    [
        (values.fraction, "7%", 0.07),
        (values.fraction, " 0.01 % ", 1e-4),
        (values.fraction, "1e-3", 0.001),
        (values.stress, "120%", 1.2),
        (values.seconds, "90", 90),
        (values.seconds, "2.5 min", 150),
        (values.seconds, "1H", 3600),
        (values.whole, "24.0", 24),
    ],
)
def test_numbers_as_people_type_them(read, text, number):
    assert read(text) == number


@pytest.mark.parametrize("read", [values.fraction, values.stress, values.seconds, values.whole])
@pytest.mark.parametrize("text", ["", "%", "min", "1,000", "5ms", "1%%", "1\n2"])
def test_what_is_no_number_is_refused(read, text):
    with pytest.raises(typer.BadParameter):
        read(text)


def test_a_bound_is_rounded_to_the_safe_side_and_noise_to_zero():
    assert [figure(14331.68999, side=side) for side in (-1, 0)] == ["14331.68", "14331.69"]
    assert [figure(value) for value in (1.002495e-08, -1e-9, 123456789.4)] == [
        "0",
        "0",
        "123456789",
    ]


@pytest.mark.parametrize("width", [40, 60, 80, 200])
def test_a_table_keeps_every_word_at_any_width(width):
    head = ["id", "a long heading", "from", "to", "note"]
    rows = [["pipe-number_12", "1234567.8", "n" * 22, "m" * 22, "it has a few words to say"]]
    lines = columns.table(head, rows, [False, True, False, False, False], width)
    assert max(map(len, lines)) <= width
    assert set(" ".join(lines).split()) == set(" ".join(head + rows[0]).split())
