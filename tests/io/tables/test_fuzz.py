"""Whatever a table holds, it is read rightly or refused with our own error."""

import contextlib
import io
import zipfile
from datetime import datetime, time

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

import gascvx as gx
from gascvx.io.sources import CsvFolder, Source
from gascvx.io.tables.reading import read_csv_folder, read_workbook
from gascvx.io.tables.writing import workbook_bytes
from tests.io.tables.line import LINE, csv_text

TABLES = LINE | {
    "loads": [["time", "town", "well"], ["06:00", 100, 90], ["07:00", 110.5, 120]],
    "stores": [
        ["id", "node", "size", "initial", "injection_rate", "withdrawal_rate"],
        ["c", "mid", 9, 4, 1, 1],
    ],
    "gas": [["temperature"], [280]],
}
_WORDS = """id to node hour hours duration Total town km [ () - 1e999 99:99 31.02.2026 0001-01-01
    9999-12-31T24:00 #N/A 1,250 nan '"""
WORDS = st.sampled_from(_WORDS.split())
CELLS = st.one_of(
    WORDS,
    st.none(),
    st.booleans(),
    st.floats(),
    st.integers(),
    st.text(max_size=5),
    st.sampled_from([datetime(2026, 1, 1), time(6), [1, 2], 10**400]),
)
SIGNS = st.text(',;\t|"\n .#-e0159[]:\0é', max_size=4)


def read(texts):
    files = (Source(f"{n}.csv", n, lambda text=text: text.encode()) for n, text in texts.items())
    return read_csv_folder(CsvFolder("net", "net", tuple(files)))


@settings(max_examples=80)
@given(st.sampled_from(sorted(TABLES)), st.data())
def test_any_cells_in_a_dataframe(name, data):
    rows = [[*row, *[None] * (len(TABLES[name][0]) - len(row))] for row in TABLES[name]]
    for _ in range(data.draw(st.integers(1, 3))):
        row = data.draw(st.sampled_from(range(len(rows))))
        cell = data.draw(CELLS if row else WORDS)
        rows[row][data.draw(st.sampled_from(range(len(rows[0]))))] = cell
    tables = TABLES | {name: rows}
    frames = {n: pd.DataFrame(t[1:], columns=t[0], dtype=object) for n, t in tables.items()}
    with contextlib.suppress(gx.InputError):
        assert gx.load(frames).instance.nodes.pressure_max.min() > 0


@settings(max_examples=200)
@given(
    st.sampled_from(sorted(TABLES)), st.floats(0, 1), st.integers(0, 12), st.one_of(SIGNS, WORDS)
)
def test_any_damage_to_a_csv_file(name, where, cut, added):
    texts = {table: csv_text(rows) for table, rows in TABLES.items()}
    at = int(where * len(texts[name]))
    texts[name] = texts[name][:at] + added + texts[name][at + cut :]
    with contextlib.suppress(gx.InputError):
        network = read(texts).network
        assert all({arc.tail, arc.head} <= network.nodes.keys() for arc in network.arcs.values())


@settings(max_examples=100)
@given(
    st.lists(st.decimals(-99_999, 99_999, places=3), min_size=1, max_size=4),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (",", ",")]),
    st.sampled_from(["", " ", "'", "other"]),
)
def test_a_number_is_never_read_as_another(heights, signs, grouping):
    delimiter, decimal = signs
    grouping = {".": ",", ",": "."}[decimal] if grouping == "other" else grouping
    cells = [f"{h:,}".translate({ord(","): grouping, ord("."): decimal}) for h in heights]
    rows = [["id", "pressure_min", "pressure_max", "height"]]
    rows += [[f"n{at}", 1, 2, f'"{cell}"'] for at, cell in enumerate(cells)]
    try:
        nodes = read({"nodes": csv_text(rows, delimiter), "pipes": ""}).network.nodes
    except gx.InputError as error:
        assert "ambiguous" in str(error)
    else:
        assert [node.height for node in nodes.values()] == list(map(float, heights))


def test_any_damage_to_a_workbook():
    with zipfile.ZipFile(io.BytesIO(workbook_bytes(gx.load("example")))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}

    @settings(max_examples=50)
    @given(st.sampled_from(sorted(parts)), st.floats(0, 1), st.integers(0, 9), SIGNS)
    def check(name, where, cut, added):
        at, packed = int(where * len(parts[name])), io.BytesIO()
        damaged = parts[name][:at] + added.encode() + parts[name][at + cut :]
        with zipfile.ZipFile(packed, "w") as archive:
            for part, content in (parts | {name: damaged}).items():
                archive.writestr(part, content)
        with contextlib.suppress(gx.InputError):
            assert read_workbook(Source("a.xlsx", "a.xlsx", packed.getvalue)).network.nodes

    check()
