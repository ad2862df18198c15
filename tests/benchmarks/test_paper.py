import pandas as pd
import pytest

import gascvx as gx
from benchmarks import paper
from tests.networks import write_line


def test_it_prints_ours_beside_the_published_and_resumes(tmp_path, monkeypatch, capsys):
    (folder := tmp_path / "gaslib" / "line").mkdir(parents=True)
    files = write_line(folder)
    (tmp_path / "paper-results.csv").write_text(
        f"network,stress,objective,method,{','.join(paper.FIGURES)}\n"
        "line,1.0,g3,R1,12.34,20.00,3.1,4.2,38.30\n"
        "line,1.0,g3,BARON,11.00,inf,,TL,\n"
    )
    monkeypatch.setattr(paper, "DATA", tmp_path)
    monkeypatch.setattr(paper, "NETWORKS", {"line": ("line", "")})
    monkeypatch.setattr("cases.DATA", tmp_path)
    monkeypatch.setattr(paper, "instances", lambda _: [paper.Run("line", 1.0, "g3", "obbt", 60.0)])
    paper.main(["--runs", str(tmp_path / "runs")])
    first = capsys.readouterr().out
    rows = [line for line in first.splitlines() if "| 1 | g3 |" in line]
    gaps, bounds = (row[2:-2].split(" | ")[3:] for row in rows)
    assert gaps[1::2] == ["38.30 (4)", "-", "-", "inf (TL)"]
    assert gaps[6].startswith("0.0")
    cost = gx.solve(gx.load(*files, study="paper"), objective="g3", method="R1").upper_bound
    assert list(map(float, bounds)) == pytest.approx([cost, cost, 12.34, 20], rel=1e-4)

    monkeypatch.setattr(paper.Run, "_measure", lambda _: pytest.fail("a run was repeated"))
    paper.main(["--runs", str(tmp_path / "runs")])
    assert capsys.readouterr().out == first


def test_a_loss_is_a_share_of_the_power_cones_bound():
    runs = {"compressor": paper.FORMS, "dual_bound": [200, 199, 195], "relaxation_seconds": 1}
    table = pd.DataFrame(runs | dict.fromkeys(["network", "study", "stress", "note"], "any"))
    losses = paper.against_power(table).filter(like="loss").iloc[0]
    assert losses.tolist() == pytest.approx([0.5, 2.5])
