"""Quick rows of best-known.csv, whose costs another program found."""

import csv

import pytest

import gascvx as gx

ROWS = [
    ("GasLib-11", "", "paper", "g1", "1.0"),
    ("GasLib-11", "", "paper", "g3", "1.0"),
    ("GasLib-24", "", "paper", "g3", "1.5"),
    ("GasLib-40", "", "paper", "g3", "1.5"),
    ("GasLib-134", "2015-08-23", "paper", "g1", "1.0"),
    ("GasLib-11", "", "default", "g3", "1.8"),
    ("GasLib-11", "", "default", "g3", "2.0"),
    ("GasLib-39", "set01", "default", "g3", "2.0"),
    ("GasLib-40", "", "default", "g3", "1.15"),
    ("GasLib-134", "2016-02-10", "default", "g3", "2.0"),
]


def load(data, network, nomination="", **options):
    folder = data / "gaslib" / network
    return gx.load(next(folder.glob("*.net")), next(folder.glob(f"*{nomination}.scn")), **options)


@pytest.mark.parametrize("row", ROWS, ids="-".join)
def test_the_best_known_cost_or_verdict_comes_out(data, row):
    with (data / "best-known.csv").open(newline="", encoding="utf-8") as file:
        [known] = [line[5] for line in csv.reader(file) if tuple(line[:5]) == row]
    network, nomination, study, objective, stress = row
    case = load(data, network, nomination, study=study, stress=float(stress))
    result = gx.solve(case, objective=objective, time_limit=60)
    if known == "infeasible":
        assert result.status == "infeasible"
    else:
        assert result.status == "optimal"
        assert result.upper_bound == pytest.approx(float(known), rel=1e-4, abs=1e-3)
        assert result.lower_bound <= float(known) * (1 + 1e-5) + 1e-3


def test_the_network_with_every_kind_of_element_solves(data):
    assert gx.solve(load(data, "GasLib-Integration"), time_limit=60).status == "optimal"
