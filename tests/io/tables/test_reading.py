"""Networks from workbooks, CSV folders and DataFrames."""

import re
import shutil
import zipfile

import pandas as pd
import pytest
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from pytest import approx

import gascvx as gx
from gascvx.network import limits
from tests.io.tables.line import (
    LINE,
    built,
    csv_text,
    differences,
    save_csv,
    save_workbook,
    with_column,
)
from tests.networks import write_line

both_ways = pytest.mark.parametrize("save", [save_csv, save_workbook])


def is_the_line(source):
    return differences(gx.load(source).instance, built().instance) == []


def frames(tables):
    return {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in tables.items()}


def repacked(path, edit):
    with zipfile.ZipFile(path) as archive:
        parts = {name: edit(archive.read(name).decode()) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_every_form_gives_the_network_that_python_builds(tmp_path):
    folder, book = save_csv(tmp_path, LINE), save_workbook(tmp_path, LINE)
    nested = shutil.make_archive(tmp_path / "all", "zip", tmp_path, "net")
    indexed = {name: frame.set_index("id") for name, frame in frames(LINE).items()}
    typed = {name: frame.convert_dtypes() for name, frame in frames(LINE).items()}
    renamed = shutil.copy(book, tmp_path / "download")
    for source in (folder, book, nested, renamed, frames(LINE), indexed, typed):
        assert is_the_line(source)


@pytest.mark.parametrize(
    ("delimiter", "decimal", "encoding"),
    [(";", ",", "cp1252"), ("\t", ".", "utf-16"), ("|", ",", "utf-8-sig"), (",", ".", "utf-8")],
)
def test_csv_as_spreadsheets_save_it(tmp_path, delimiter, decimal, encoding):
    above = [["Netz Süd, 2026; id"], [], [None, None]]
    tables = {name: [*above, rows[0], [], *rows[1:], [None]] for name, rows in LINE.items()}
    tables["nodes"].append(["Total", None, None, 200.5, 200.5])
    assert is_the_line(save_csv(tmp_path, tables, encoding, delimiter=delimiter, decimal=decimal))


@both_ways
def test_names_match_in_any_case_and_units_may_have_a_row(tmp_path, save):
    pipes = [
        [None, "ID", "From", "TO", "Length", "Diameter"],
        [None, None, None, None, "km", "[mm]"],
    ]
    pipes.append([None, *LINE["pipes"][1]])
    nodes = [["Id", "Pressure Min (bar)", "pressureMax", "SUPPLY", "Demand"], *LINE["nodes"][1:]]
    assert is_the_line(
        save(tmp_path, {"Nodes": nodes, "PIPES": pipes, "compressors": LINE["compressors"]})
    )


@pytest.mark.parametrize(
    ("header", "cell", "value"),
    [
        ("pressure_max [barg]", 79, 80.01325),
        ("pressure_max [Pa]", 8e6, 80),
        ("pressure_max (psi)", 1000, 68.947573),
        ("pressure_max [psig]", 1000, 69.960823),
        ("height [mi]", 1, 1609.344),
        ("height [in]", 100, 2.54),
        ("flow_max [kg/s]", 0.785, 3.6),
        ("flow_max [m_cube_per_s]", 1, 3.6),
        ("flow_max [Nm³/h]", 500, 0.5),
        ("flow_max [MMSCFD]", 1, 28.316847 / 24 * 273.15 / 288.70556 * 14.696 / 14.695949),
        ("flow_max [MW]", 1000, 100),
    ],
)
def test_units(header, cell, value):
    tables = frames(with_column("nodes", header, cell, cell, cell))
    node = gx.load(tables | {"gas": {"calorific_value": 36}}).network.nodes["mid"]
    assert getattr(node, header.split()[0]) == approx(value, rel=1e-6)


@both_ways
def test_ids_may_be_numbers(tmp_path, save):
    nodes = [["id", "pressure_min", "pressure_max"], [7, 1, 9], ["007", 1, 9]]
    valves = [["id", "from", "to"], [1.0, "7.0", "007"]]
    arc = gx.load(save(tmp_path, {"nodes": nodes, "valves": valves})).network.arcs["1"]
    assert (arc.tail, arc.head) == ("7", "007")


@pytest.mark.parametrize(
    ("cell", "value"),
    [("Yes", True), (1, True), (True, True), ("FALSE", False), (0.0, False), (None, None)],
)
def test_yes_or_no(cell, value):
    network = gx.load(frames(with_column("compressors", "reverse", cell))).network
    assert network.arcs["station"].reverse is value


def test_ranges_stores_gas_and_half_a_ratio():
    tables = frames(with_column("compressors", "ratio_max", 1.6))
    tables["nodes"] = tables["nodes"].assign(
        supply_min=[0, None, None], supply_max=[300, None, None]
    )
    store = {"id": 1, "node": "mid", "size": 90, "initial": 40, "final_min": 50}
    tables["stores"] = [store | {"injection_rate": 5, "withdrawal_rate": 6}]
    case = gx.load(tables | {"gas": {"temperature [Celsius]": 15}}, study="paper")
    assert case.nomination.loads["well"] == (0, 300)
    assert case.network.arcs["station"].ratio == (1, 1.6)
    assert case.network.gas.temperature == approx(288.15)
    assert [(store.id, store.final) for store in case.study.stores] == [("1", (50, 90))]
    assert case.instance.stores.ids == ("1",)
    assert "other is the default study's: station" in " ".join(case.notes)


@both_ways
def test_what_is_unknown_is_left_out_with_a_note(tmp_path, save):
    tables = with_column("pipes", "owner", "=A1") | {
        "notes": [["a", "b"]],
        "pipes old": [["x"]],
        "valves": [],
    }
    path = save(tmp_path, tables)
    assert is_the_line(path)
    notes = " ".join(gx.load(path).notes)
    assert all(
        name in notes
        for name in ("pipes are left out: owner", "notes", "pipes old", "valves has no rows")
    )


@both_ways
@pytest.mark.parametrize(
    ("table", "column", "place", "cause"),
    [
        ("pipes", ("diameter", 600), "2, column 'diameter'", r"600 m wide.*'diameter \[mm\]'"),
        ("pipes", ("roughness", 0.1), "2, column 'roughness'", "state the unit"),
        ("pipes", ("length", "far"), "2, column 'length'", "'far' is not a number"),
        ("pipes", ("length", "5%"), "2, column 'length'", "'5%' is not a number"),
        ("pipes", ("length", -1), "2, column 'length'", "greater than or equal to 0"),
        ("pipes", ("length", None), "2, column 'length'", "a value is missing"),
        ("pipes", ("length", "#REF!"), "2, column 'length'", "spreadsheet error #REF!"),
        ("pipes", ("length [kg]", 1), r"1, column 'length \[kg\]'", "unknown unit 'kg'"),
        ("pipes", ("to", "twon"), "2, column 'to'", "did you mean 'town'"),
        ("pipes", ("to", "mid"), "2, column 'to'", "the same node"),
        ("pipes", ("roughnes", 1), "1, column 'roughnes'", "did you mean 'roughness'"),
        ("pipes", ("max flow", 1), "1, column 'max flow'", "did you mean 'flow_max'"),
        ("pipes", ("p_max", 1), "1, column 'p_max'", "did you mean 'pressure_max'"),
        ("pipes", ("Length", 1), "1, column 'Length'", "two columns"),
        ("nodes", ("height_m", 1, 1, 1), "1, column 'height_m'", r"'height \[m\]'"),
        ("nodes", ("id", "well", "mid", "mid"), "4, column 'id'", "repeated from row 3"),
        ("nodes", ("demand", None, None, -5), "4, column 'demand'", "positive"),
        ("nodes", ("demand", 5, None, 5), "2, column 'demand'", "not both"),
        ("nodes", ("pressure_min", 40, 90, 40), "3, column 'pressure_min'", "crossed"),
        ("nodes", ("supply_min", 0, None, None), "2, column 'supply_max'", "both"),
        ("compressors", ("id", "main"), "2, column 'id'", "from row 2 of pipes"),
        ("compressors", ("bypass", "maybe"), "2, column 'bypass'", "yes or no"),
        ("compressors", ("ratio_min", 0.5), "2, column 'ratio_min'", "between 1 and"),
    ],
)
def test_a_fault_names_its_file_sheet_row_and_column(tmp_path, save, table, column, place, cause):
    where = rf"net(.{table}\.csv|\.xlsx: sheet '{table}'), row {place}"
    with pytest.raises(gx.InputError, match=f"{where}.*{cause}"):
        gx.load(save(tmp_path, with_column(table, *column)))


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"valvs": "id,from,to\n"}, "'valvs.csv' .did you mean 'valves'"),
        ({"nodes": "id,pressure_min,pressure_max\n"}, "nodes has no rows"),
        ({"nodes": "well,40,50\n"}, "no row of headers"),
        ({"pipes": "id,from,to,length,diameter\nmain,mid,town,80,0,6\n"}, "F2.*decimal point"),
        ({"pipes": 'id,from,to,length,diameter\nmain,mid,town,"8,000",1\n'}, "ambiguous"),
        ({"valves": 'id,from,to,remark\na,mid,town,"x\nb,mid,well,y\n'}, "quotation mark"),
        ({"gas": "temperature,280\n"}, "names in one row"),
        ({"gas": "temperature\n280\n290\n"}, "row 3: the gas has one row"),
    ],
)
def test_faults_of_whole_tables(tmp_path, tables, cause):
    with pytest.raises(gx.InputError, match=cause):
        gx.load(save_csv(tmp_path, LINE | tables))


def test_a_valves_diameter_is_no_misspelling():
    case = gx.load(
        frames(LINE) | {"valves": [{"id": 1, "from": "mid", "to": "town", "diameter": 1}]}
    )
    assert "Unknown columns of valves are left out: diameter." in case.notes


def test_a_hash_begins_a_comment_or_an_id(tmp_path):
    valves = "# valves, as built\nid,from,to\n#7,well,mid\n# 8,well,town\n"
    case = gx.load(save_csv(tmp_path, LINE | {"valves": valves}))
    assert list(case.network.arcs) == ["main", "station", "#7"]
    assert "begin with # are left out: 4" in " ".join(case.notes)


@pytest.mark.parametrize(
    ("saved", "calculated", "height"),
    [("", True, None), ("0", False, None), ("0", True, 0), ("12", True, 12)],
)
def test_a_formula_counts_only_with_a_saved_value(tmp_path, saved, calculated, height):
    def edit(xml):
        xml = xml.replace("</f><v />", f"</f><v>{saved}</v>")
        return xml.replace('fullCalcOnLoad="1"', "") if calculated else xml

    path = repacked(save_workbook(tmp_path, with_column("nodes", "height", 1, "=A9", 1)), edit)
    if height is None:
        with pytest.raises(gx.InputError, match=r"cell F3.*formula has no saved value"):
            gx.load(path)
    else:
        assert gx.load(path).network.nodes["mid"].height == height


def test_text_in_shared_strings_as_excel_saves_it(tmp_path):
    strings = []

    def share(match):
        text = match[1]
        strings.append(
            f"<si><r><t>{text[:2]}</t></r><r><t>{text[2:]}</t></r><rPh><t>?</t></rPh></si>"
        )
        return f't="s"><v>{len(strings) - 1}</v>'

    def edit(xml):
        part = f'<Override PartName="/xl/text.xml" ContentType="{SHARED_STRINGS}"/></Types>'
        xml = re.sub(r"<Override[^>]*sharedStrings[^>]*>", "", xml).replace("</Types>", part)
        return re.sub(r't="inlineStr"><is><t>(.*?)</t></is>', share, xml)

    path = repacked(save_workbook(tmp_path, LINE), edit)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/text.xml", f'<sst xmlns="{SHEET_MAIN_NS}">{"".join(strings)}</sst>')
    assert strings
    assert is_the_line(path)


def test_a_merged_cell_holds_for_all_its_rows(tmp_path):
    tables = with_column("nodes", "height", 30, None, None)
    path = save_workbook(tmp_path, tables, lambda book: book["nodes"].merge_cells("F2:F3"))
    assert [node.height for node in gx.load(path).network.nodes.values()] == [30, 30, 0]


def test_a_number_that_became_a_date_is_refused(tmp_path):
    def as_date(book):
        book["pipes"]["D2"].number_format = "dd.mm.yyyy"

    with pytest.raises(gx.InputError, match=r"cell D2.*1900-03-20.*is not a number"):
        gx.load(save_workbook(tmp_path, LINE, as_date))


@pytest.mark.parametrize(
    ("limit", "size", "cause"),
    [
        ("FILE_BYTES", 50_000, "unpacked: its size is past"),
        ("ARCHIVE_BYTES", 50_000, "unpacked: its size is past"),
        ("ARCHIVE_FILES", 3, "limit of 3 files"),
        ("CSV_ROWS", 3, "sheet 'nodes': it is past the limit of 3 rows"),
        ("SHEET_CELLS", 9, "limit of 9 cells"),
    ],
)
def test_a_workbook_has_limits(tmp_path, monkeypatch, limit, size, cause):
    path = repacked(save_workbook(tmp_path, LINE), lambda xml: xml + " " * 60_000)
    monkeypatch.setattr(limits, limit, size)
    with pytest.raises(gx.InputError, match=cause):
        gx.load(path)


def test_a_workbook_with_a_dtd_or_cut_off_is_refused(tmp_path):
    path = save_workbook(tmp_path, LINE)
    repacked(path, lambda xml: xml.replace("<worksheet", "<!DOCTYPE a><worksheet"))
    with pytest.raises(gx.InputError, match="DTD"):
        gx.load(path)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(gx.InputError, match="cut off"):
        gx.load(path)


def test_a_gaslib_file_outranks_the_tables_beside_it(tmp_path):
    write_line(tmp_path)
    save_workbook(tmp_path, LINE)
    case = gx.load(tmp_path)
    assert case.network.file == "line.net"
    assert "not the tables in net.xlsx" in " ".join(case.notes)


def test_the_checksum_of_a_folder_covers_its_tables_alone(tmp_path):
    folder = save_csv(tmp_path, LINE)
    before = gx.load(folder).checksums
    (folder / "flow.csv").write_text("period,main\n1,200\n")
    assert gx.load(folder).checksums == before
    (folder / "pipes.csv").write_text(csv_text(LINE["pipes"]).replace("80", "81"))
    assert gx.load(folder).checksums["network"] != before["network"]


@pytest.mark.parametrize("final", ["[40, 80.5]", "[4e1;80.5]", [40, 80.5], (40.0, 80.5)])
def test_a_final_range_fits_in_one_cell_as_in_a_study(tmp_path, final):
    header = ["id", "node", "size", "initial", "injection_rate", "withdrawal_rate", "final"]
    tables = LINE | {"stores": [header, ["tank", "mid", 90, 40, 5, 6, final]]}
    source = save_workbook(tmp_path, tables) if isinstance(final, str) else frames(tables)
    assert gx.load(source).study.stores[0].final == (40, 80.5)
