"""Algorithm 1 and `bound`, on a case with a known optimum and on GasLib."""

from itertools import pairwise

import pandas as pd
import pytest

import gascvx as gx
from tests.networks import line_network
from tests.problem import peak_day

OPTIMUM = peak_day.cost(0)


def bound(**options):
    result = gx.bound(peak_day.case(), gap=1e-6, time_limit=60, **options)
    assert (result.status, result.stop_reason, result.schedule) == ("bound", "finished", None)
    return result.lower_bound


def assert_rising(*bounds):
    for weaker, stronger in pairwise([*bounds, OPTIMUM]):
        assert weaker <= stronger * (1 + 2e-6)


@pytest.mark.parametrize("method", ["R1", "R2", "R3"])
def test_the_compressor_forms_rise_to_the_power_cone(method):
    forms = ("none", "soc-plain", "soc", "power")
    bounds = [bound(method=method, compressor=form) for form in forms]
    assert_rising(*bounds)
    assert bounds[0] == pytest.approx(peak_day.STARTUP)
    assert bounds[0] < bounds[1] < bounds[3]


@pytest.mark.parametrize("method", ["R2", "R3"])
def test_the_hull_is_the_strongest_pipe_form(method):
    assert_rising(bound(method=method, tighten="none"), bound(method="R1", tighten="none"))


def test_integers_and_each_tightening_raise_the_bound():
    bounds = [bound(tighten="none", continuous=True)]
    bounds += [bound(tighten=how) for how in ("none", "propagate", "obbt")]
    assert_rising(*bounds)
    assert bounds[0] < bounds[1] < bounds[2]


def test_no_time_gives_no_verdict():
    result = gx.solve(peak_day.case(), method="R1", time_limit=0)
    assert (result.status, result.stop_reason) == ("unknown", "time_limit")
    assert result.lower_bound is result.schedule is None


def test_an_unknown_compressor_form_lists_the_known_ones():
    with pytest.raises(gx.InputError, match=r"compressor must be one of power, soc.*'cubic'"):
        gx.bound(peak_day.case(), compressor="cubic")


def gaslib(data, name, stress=1.0):
    files = (data / "gaslib" / name / f"{name}.{suffix}" for suffix in ("net", "scn"))
    return gx.load(*files, study="paper", stress=stress)


@pytest.mark.parametrize("tighten", ["propagate", "obbt"])
def test_tightening_does_not_hide_what_the_printed_tower_loses(tighten):
    case = gx.Case(line_network(), {"well": 100, "town": -100}, "paper", periods=1)
    printed, exact = (
        gx.bound(case, objective="fuel", compressor=form, tighten=tighten).lower_bound
        for form in ("soc-plain", "power")
    )
    assert 0.01 < 1 - printed / exact < 0.027


@pytest.mark.parametrize("compressor", ["power", "soc"])
@pytest.mark.parametrize("objective", ["g1", "g3"])
@pytest.mark.parametrize("name", ["GasLib-11", "GasLib-24"])
def test_r1_closes_the_small_gaslib_networks_with_no_licence(data, name, objective, compressor):
    known = pd.read_csv(data / "best-known.csv").set_index(["network", "study", "objective"])
    best = float(known[known["stress"] == 1]["best_cost"].to_dict()[name, "paper", objective])
    result = gx.solve(gaslib(data, name), objective=objective, method="R1", compressor=compressor)
    assert result.status == "optimal"
    assert result.lower_bound <= best * (1 + 1e-6)
    assert result.upper_bound == pytest.approx(best, rel=1e-4)
