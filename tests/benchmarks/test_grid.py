import cases
import grid
import grid_report
import pytest

from tests.networks import write_line


def test_it_compares_both_methods_with_the_best_known_and_resumes(tmp_path, monkeypatch, capsys):
    (folder := tmp_path / "gaslib" / "line").mkdir(parents=True)
    write_line(folder)
    # A made-up cost below the optimum, which the report must flag.
    (tmp_path / "best-known.csv").write_text(
        "network,nomination,study,objective,stress,best_cost,scip_lower,scip_upper\n"
        "line,,paper,g3,1.0,0.5,0.1,0.5\n"
    )
    for module in (cases, grid, grid_report):
        monkeypatch.setattr(module, "DATA", tmp_path)
    monkeypatch.setitem(cases.PARTS, "line", lambda: [cases.Case("line", "", "paper")])
    arguments = ["line", "--runs", str(tmp_path / "runs")]

    grid.main(arguments)
    first = capsys.readouterr().out
    for method in grid.METHODS:
        assert f"| line g3 ×1 | {method} | optimal |" in first
        assert f"{method}, of 1 cases in best-known.csv: 1 false bounds, 1 schedules worse" in first
    assert "cases closed" in (tmp_path / "runs" / "line.html").read_text(encoding="utf-8")

    monkeypatch.setattr(grid, "measure", lambda *_, **__: pytest.fail("a run was repeated"))
    grid.main(arguments)
    assert capsys.readouterr().out == first
