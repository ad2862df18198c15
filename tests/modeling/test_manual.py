"""The example of docs/modeling.md that needs GasLib."""

import re
from pathlib import Path

import pytest

import gascvx as gx

PAGE = Path(__file__).parents[2] / "docs" / "modeling.md"


def test_two_scenarios_of_gaslib_11_share_their_stations(data, tmp_path, monkeypatch):
    for file in (data / "gaslib" / "GasLib-11").glob("GasLib-11.*"):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"(?s)```py\n(.*?)```", PAGE.read_text("utf-8"))
    names = {"gx": gx}
    exec(code, names)
    solution, cold, mild = names["solution"], names["cold"], names["mild"]
    assert solution.status == "optimal"
    assert solution.value(cold.on).tolist() == solution.value(mild.on).tolist()
    costs = [solution.of(block).upper_bound for block in (cold, mild)]
    assert solution.objective == pytest.approx(0.2 * costs[0] + 0.8 * costs[1], abs=1e-6)
    assert gx.check(mild.case, "mild.json") == []
