import pandas as pd
import pytest

import gascvx as gx
from gascvx import sets
from gascvx.api import compare as comparison
from gascvx.cli.table_text import latex, markdown
from gascvx.search import relaxation
from tests.line import gascvx
from tests.networks import write_line

PLUGIN = """
from gascvx import sets

def loose(pipe, *arguments, integer):
    return pipe.relax(*arguments, form="polyhedral")

sets.register(sets.Weymouth, "=loose", loose)


class AtLeastSquare:
    '''y = x², on a variable of the model's.'''

    def exact(self, equations, x, y):
        equations.add(y == equations.signed_square(x))

    def relax(self, x, y, form="epigraph", integer=True):
        return [x**2 <= y]

    def within(self, *bounds):
        return self


def extend(model):
    square = model.variable(model.fuel.shape, 0, 1e4)
    model.add_in(AtLeastSquare(), model.fuel, square)
    model.minimize(model.objective + 1000 * square.sum())
"""


@pytest.fixture
def files(tmp_path, monkeypatch):
    for kind in (sets.Weymouth, sets.Compression):
        monkeypatch.setattr(kind, "_registered", {})
    return write_line(tmp_path)


def test_the_grid_is_run_printed_and_saved(files, tmp_path):
    outs = [part for kind in ("csv", "md", "tex") for part in ("--out", tmp_path / f"t.{kind}")]
    grid = ["--methods", "R1,global", "--compressor", "power", "--compressor", "none"]
    run = gascvx("compare", *files, *grid, "--objective", "g3", "--stress", "1,9.5", *outs)
    assert run.exit_code == 0
    table = pd.read_csv(tmp_path / "t.csv")
    assert table["method"].tolist() == ["R1", "R1", "global"] * 2
    assert table["status"].tolist() == ["optimal", "feasible", "optimal", *["infeasible"] * 3]
    assert table["best_share"].tolist() == pytest.approx([0.5, 0, 0.5, 1 / 3, 1 / 3, 1 / 3])
    cost = gx.solve(gx.load(*files), objective="fuel").upper_bound
    assert table["dual_bound"][:3].tolist() == pytest.approx([cost, 0, cost], rel=1e-4)
    for text in (run.stdout, *((tmp_path / f"t.{kind}").read_text() for kind in ("md", "tex"))):
        assert f"{cost:.2f}" in text and "41.67" in text and "binaries" in text


def test_a_plugins_form_and_set_show_up(files, tmp_path):
    (plugin := tmp_path / "mine.py").write_text(PLUGIN)
    options = ["--plugin", plugin, "--method", "R1,=loose,global"]
    run = gascvx("compare", *files, *options, "--out", tmp_path / "t.csv")
    assert run.exit_code == 0
    table = pd.read_csv(tmp_path / "t.csv")
    assert table["method"].tolist() == ["R1", "R1", "'=loose", "'=loose", "global"] * 2
    assert table["compressor"][:2].tolist() == ["soc", "power"]
    assert set(table["status"]) == {"optimal"}
    costs = table.groupby("model")["primal_bound"].min()
    fuel = gx.solve(gx.load(*files), objective="fuel").upper_bound / 486.9
    assert costs[str(plugin)] - costs["plain"] == pytest.approx(1000 * fuel**2, rel=1e-3)


def test_continuous_bounds_with_the_default_methods_and_a_plugins(files, tmp_path):
    (plugin := tmp_path / "form.py").write_text(PLUGIN.partition("class ")[0] + "# the form alone")
    options = ["--continuous", "--compressor", "power", "--plugin", plugin]
    run = gascvx("compare", *files, *options, "--out", tmp_path / "t.csv")
    table = pd.read_csv(tmp_path / "t.csv")
    assert table["method"].tolist() == ["R1", "R2", "R3", "'=loose"]
    assert set(table["status"]) == {"bound"} and "Performance" not in run.stdout
    alone = gx.bound(gx.load(*files), compressor="power", continuous=True)
    assert table["dual_bound"][0] == pytest.approx(alone.lower_bound, rel=1e-4)


def test_a_model_keeps_its_own_objective_and_is_left_unchanged(files):
    model = gx.build_model(gx.load(*files))
    model.minimize(model.potential[1, 0])
    before = len(model.constraints)
    floor = {"floor": lambda one: one.add(one.potential[1, 0] >= 4000)}
    table = gx.compare(model, methods="R1", compressors="soc", extensions=floor)
    assert table["objective"].tolist() == ["custom", "custom"]
    assert table["dual_bound"][0] < 3999 < table["dual_bound"][1] < 4001
    assert len(model.constraints) == before
    with pytest.raises(gx.InputError, match="one stress"):
        gx.compare(model, stresses=[1, 2])


def test_a_failed_polish_is_not_called_infeasible(files, monkeypatch):
    monkeypatch.setattr(relaxation, "_polish", lambda *_: None)
    row = gx.compare(gx.load(*files), methods="R1").iloc[0]
    assert row["status"] == "polish failed"
    assert row["dual_bound"] > 0 and pd.isna(row["primal_bound"])


def test_a_form_that_cuts_off_true_points_costs_its_row_alone(files):
    def greedy(unit, flow, inlet, outlet, fuel, *rest, integer):
        return [*unit.relax(flow, inlet, outlet, fuel, *rest, form="none"), fuel >= 2]

    sets.register(sets.Compression, "greedy", greedy)
    table = gx.compare(gx.load(*files), methods="R1", compressors=["soc", "greedy"], tighten="none")
    assert table["status"][1] == "wrong bound"
    assert table["dual_bound"].notna().tolist() == [True, False]


def test_ctrl_c_keeps_the_rows_so_far(files):
    def press(row):
        raise KeyboardInterrupt

    assert gx.compare(gx.load(*files), progress=press)["method"].tolist() == ["R1"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--method", "R1,R9"], "R9"),
        (["--method", ","], "at least one"),
        (["--compressor", "soc,cubic"], "cubic"),
        (["--objective", "g1,g9"], "g9"),
        (["--stress", "1,lots"], "lots"),
        (["--stress", "1,-1"], "stress"),
        (["--solver", "cplex"], "cplex"),
        (["--out", "table.xls"], "must end in"),
    ],
)
def test_bad_input_is_found_before_any_run(files, monkeypatch, options, cause):
    monkeypatch.setattr(comparison, "run", lambda *_, **__: pytest.fail("a run began"))
    run = gascvx("compare", *files, *options)
    assert run.exit_code == 2
    assert cause in run.stderr


def test_names_stay_text():
    table = pd.DataFrame({"method": [r"a|<b>_\%"], "gap_percent": [-1e-9]})
    assert r"| a\|\<b\>\_\\% | 0.000 |" in markdown(table)
    assert r"a\textbar{}\textless{}b\textgreater{}\_\textbackslash{}\% & 0.000 \\" in latex(table)
