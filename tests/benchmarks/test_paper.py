import pandas as pd
import pytest

from benchmarks import paper
from tests.networks import write_line


def test_it_prints_ours_beside_the_published_and_resumes(tmp_path, monkeypatch, capsys):
    (folder := tmp_path / "gaslib" / "line").mkdir(parents=True)
    files = write_line(folder)
    published = "network,stress,objective,method,dual_bound,primal_bound,total_seconds,gap_percent"
    (tmp_path / "paper-results.csv").write_text(f"{published}\nline,1.0,g3,BARON,12.34,inf,TL,\n")
    monkeypatch.setattr(paper, "DATA", tmp_path)
    monkeypatch.setattr(paper, "NETWORKS", {"line": [file.name for file in files]})
    monkeypatch.setattr(paper, "instances", lambda _: [paper.Run("line", 1.0, "g3", "none", 20.0)])
    paper.main(["--runs", str(tmp_path / "runs")])
    first = capsys.readouterr().out
    row = next(line for line in first.splitlines() if "| g3 | global |" in line)
    assert row.endswith("| 12.34 | inf | TL | - |")

    monkeypatch.setattr(paper.Run, "_measure", lambda _: pytest.fail("a run was repeated"))
    paper.main(["--runs", str(tmp_path / "runs")])
    assert capsys.readouterr().out == first


def test_a_loss_is_a_share_of_the_power_cones_bound():
    runs = {"compressor": paper.FORMS, "dual_bound": [200, 199, 195, 0], "relaxation_seconds": 1}
    table = pd.DataFrame(runs | dict.fromkeys(paper.INSTANCE, "any"))
    losses = paper.against_power(table).filter(like="loss").iloc[0]
    assert losses.tolist() == pytest.approx([0.5, 2.5, 100])
