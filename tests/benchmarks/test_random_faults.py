"""A few cases of the long search for false answers, and proof that it can find one."""

from types import SimpleNamespace

import pytest
import random_faults

from gascvx.solvers import isolation


# One for each change, most of them badly scaled. Seeds 9 and 113 once had false bounds.
@pytest.mark.parametrize("seed", [11, 2, 5, 17, 9, 113, 579])
def test_no_method_contradicts_another_or_itself(seed, monkeypatch):
    monkeypatch.setattr(isolation, "CAN_FORK", False)
    faults, results = random_faults.faults_of(seed)
    assert faults == []
    assert any(result.status in ("optimal", "infeasible") for result in results.values())


def result(status, lower=None, upper=None):
    found = {"lower_bound": lower, "upper_bound": upper, "schedule": upper is not None}
    return SimpleNamespace(status=status, notes=[], stop_reason="gap", **found)


@pytest.mark.parametrize("wrong", [result("infeasible"), result("optimal", 10.01, 10.01)])
def test_a_false_answer_is_noticed(wrong):
    right = result("optimal", 10.0, 10.0)
    assert len(random_faults._contradictions({"right": right, "wrong": wrong}, False)) == 1
    assert not random_faults._are_alike(right, result("unknown"), is_exact=True)
