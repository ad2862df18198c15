"""What the command does not need, it does not load."""

import subprocess
import sys

from tests.line import write_case

PLUGIN = """
import sys
import numpy
from scipy import optimize

numpy.testing.assert_equal(1, 1)

log = open(sys.argv[-1] + ".log", "w")  # never closed
log.write(str(optimize.brentq(lambda x: x - 2, 0, 3)))
"""


def loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "gascvx", *arguments]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-2000:]
    return {line.split("|")[-1].strip() for line in run.stderr.splitlines()}


def test_help_loads_no_numerical_library():
    loaded = loaded_by("--help")
    assert "typer" in loaded
    assert loaded.isdisjoint({"numpy", "cvxpy", "pandas", "pydantic", "plotly"})


def test_a_plain_solve_loads_nothing_for_tables_pages_or_other_solvers(tmp_path):
    loaded = loaded_by("solve", *write_case(tmp_path), "--out", tmp_path / "r.json")
    assert "casadi" in loaded
    unused = {"pandas", "openpyxl", "plotly", "jinja2", "rich", "scipy.optimize._linprog"}
    assert not loaded & unused


def test_a_plugin_gets_the_real_libraries_and_a_tidy_exit(tmp_path):
    (plugin := tmp_path / "roots.py").write_text(PLUGIN)
    loaded_by("solve", *write_case(tmp_path, load=100), "--plugin", plugin)
    assert (tmp_path / "roots.py.log").read_text() == "2.0"
