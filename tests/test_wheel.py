"""The wheel holds all that a user needs: it works with no checkout beside it."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def test_an_installed_wheel_solves_the_example_workbook_and_draws_its_report(tmp_path):
    pytest.importorskip("hatchling", reason="building the wheel needs hatchling")
    site = tmp_path / "site"

    def run(*command):
        environment = os.environ | {"PYTHONPATH": str(site)}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-compile")
    run(sys.executable, "-m", "pip", "install", *offline, "--target", site, ROOT)
    home = run(sys.executable, "-c", "import gascvx; print(gascvx.__file__)")
    assert Path(home.strip()).is_relative_to(site)

    command = site / "bin" / "gascvx"
    run(command, "example", "plan")
    outputs = ("--out", "plan.json", "--report", "plan.html")
    run(command, "solve", "plan/example.xlsx", "--periods", "2", *outputs)
    assert json.loads((tmp_path / "plan.json").read_text())["status"] == "optimal"
    assert "west_station" in (tmp_path / "plan.html").read_text(encoding="utf-8")

    def data(package):
        kept = (file for file in package.rglob("*.*") if "__pycache__" not in file.parts)
        return {file.relative_to(package) for file in kept if not file.name.startswith(".")}

    assert data(site / "gascvx") == data(ROOT / "gascvx")
