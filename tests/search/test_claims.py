"""A stage's claim that a verified point refutes is that stage's error, and closes no gap."""

import numpy as np
import pytest

import gascvx as gx
from gascvx.modeling.presolve import presolve
from gascvx.modeling.propagation import Infeasible
from gascvx.search import auto, branching
from gascvx.search.ledger import Incumbent, Ledger
from gascvx.search.workspace import Narrowing
from gascvx.solvers.outcome import Outcome
from tests.problem.small_cases import delivering, line


@pytest.fixture(scope="module")
def case():
    """The first stages leave a gap here."""
    network = line()
    network.add_pipe("thin", "mid", "town", resistance=0.04)
    return delivering(network, 300, periods=2, profile=[1, 1.2])


@pytest.fixture(scope="module")
def optimum(case):
    return gx.solve(case).upper_bound


def says_infeasible(work):
    raise Infeasible


def claims_too_much(work):
    work.raise_bound(2 * work.search.upper)


def cuts_off_the_schedule(work):
    program, point = work.program, work.incumbent_point
    column = np.argmax((program.upper - point) * ~program.binary)
    return Narrowing(presolve(program.fixed([column], program.upper[[column]]), tighten=False))


@pytest.mark.parametrize("stage", [says_infeasible, claims_too_much, cuts_off_the_schedule])
def test_a_false_claim_is_dropped_and_the_search_goes_on(case, optimum, stage, monkeypatch):
    monkeypatch.setattr(auto, "tighten_program", stage)
    result = gx.solve(case, cores=1)
    assert result.status == "optimal"
    assert result.upper_bound == pytest.approx(optimum, rel=1e-4)
    assert any("'tighten' failed" in note for note in result.notes)
    assert {"decompose", "branch"} & set(result.stages)


def test_scip_denying_a_point_that_it_found_closes_no_gap(case, optimum, monkeypatch):
    honest = branching.solve_confirmed

    def denying(program, **options):
        point = honest(program, time_limit=20, gap=0.1).point
        options["on_progress"](Outcome("limit", point=point))
        return Outcome("infeasible", np.inf)

    monkeypatch.setattr(branching, "solve_confirmed", denying)
    result = gx.solve(case, method="global")
    assert (result.status, result.lower_bound) == ("feasible", None)
    assert any("claimed that no point exists" in note for note in result.notes)


def test_a_later_point_withdraws_the_claims_of_the_stage_that_it_refutes():
    ledger = Ledger()
    ledger.claim(10.0, "relax", 1)
    ledger.claim(12.0, "branch", 2)
    ledger.claim(30.0, "branch", 2)
    ledger.offer(Incumbent(20.0, (), np.zeros(0), {}))
    assert (ledger.lower, [claim.stage for claim in ledger.refuted]) == (10.0, ["branch"])
    assert not ledger.claim(15.0, "branch", 2)
    assert ledger.claim(20.001, "decompose", 3)  # within rounding of the point
    assert ledger.lower == 20.001
