"""Minimum up and down times and start-ups, against all 32 on/off patterns of five periods."""

from itertools import groupby, product

import cvxpy as cp
import numpy as np
import pytest

import gascvx as gx
from tests.problem.small_cases import delivering, fuel_cost, line, line_ratio, nodes

PATTERNS = list(product((0, 1), repeat=5))


def runs(pattern):
    return [(state, len(list(group))) for state, group in groupby(pattern)]


def is_allowed(pattern, min_up, min_down):
    """The horizon cuts the last run short, and a first run of off began long ago."""
    ended = runs(pattern)[:-1]
    ended = ended[1:] if not pattern[0] else ended
    return all(length >= (min_up if state else min_down) for state, length in ended)


def on_pattern(modes):
    return tuple(int(mode in ("forward", "reverse")) for mode in modes)


@pytest.mark.parametrize(
    ("kind", "min_up", "min_down"),
    [
        ("compressor", 1, 1),
        ("compressor", 2, 2),
        ("compressor", 1, 3),
        ("control_valve", 3, 1),
        ("valve", 2, 4),
        ("valve", 7, 7),
    ],
)
def test_exactly_the_allowed_patterns_can_be_run(kind, min_up, min_down):
    """One idle arc for each pattern, asked to come as near to it as the rules let it."""
    network = nodes(well=(50, 50), town=(50, 50))
    network.add_short_pipe("link", "well", "town")
    for at in range(len(PATTERNS)):
        getattr(network, f"add_{kind}")(f"arc{at}", "well", "town", flow=(-10, 10))
    rules = {f"{kind}s": {"min_up": min_up, "min_down": min_down}}
    model = gx.build_model(delivering(network, 1, periods=5, **rules))
    wanted = np.array(PATTERNS)
    model.minimize(cp.sum(cp.multiply(1 - 2 * wanted, model.on)) + wanted.sum())
    result = gx.solve(model, time_limit=60)

    allowed = [pattern for pattern in PATTERNS if is_allowed(pattern, min_up, min_down)]
    assert result.status == "optimal"
    for at, pattern in enumerate(wanted):
        run = on_pattern(result.schedule.mode[f"arc{at}"])
        assert run in allowed
        assert np.abs(pattern - run).sum() == np.abs(pattern - allowed).sum(axis=1).min()


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
@pytest.mark.parametrize(
    ("needed", "min_up", "min_down", "startup"),
    [
        ((0, 1, 0, 1, 0), 1, 1, 0),
        ((1, 0, 0, 1, 0), 1, 1, 200),
        ((1, 0, 1, 0, 0), 1, 1, 200),
        ((0, 1, 0, 0, 0), 3, 1, 10),
        ((0, 0, 0, 0, 1), 3, 3, 10),
        ((1, 0, 0, 1, 0), 1, 3, 10),
        ((1, 0, 0, 0, 1), 2, 2, 10),
    ],
)
def test_the_cheapest_pattern_is_found(method, needed, min_up, min_down, startup):
    """A flow of 500 needs the compressor; 150 passes in bypass, or at the least ratio."""
    peak, idle = fuel_cost(line_ratio(500, town=40), 500), fuel_cost(1.2, 150)

    def cost(pattern):
        fuel = sum(on * (peak if need else idle) for on, need in zip(pattern, needed, strict=True))
        return fuel + startup * sum(state for state, _ in runs(pattern))

    serving = [one for one in PATTERNS if np.all(np.array(one) >= needed)]
    allowed = [one for one in serving if is_allowed(one, min_up, min_down)]
    rules = {"min_up": min_up, "min_down": min_down, "startup_cost": startup, "ratio": [1.2, 2]}
    profile = [5.0 if need else 1.5 for need in needed]
    case = delivering(line(town=40), 100, periods=5, profile=profile, compressors=rules)
    result = gx.solve(case, method=method, time_limit=20)

    least = min(map(cost, allowed))
    assert result.upper_bound == pytest.approx(least, rel=1e-4)
    assert result.lower_bound <= least * (1 + 1e-6)
    assert on_pattern(result.schedule.mode["station"]) in allowed


@pytest.mark.parametrize("method", ["auto", "global", "R1"])
def test_turning_round_is_neither_a_start_nor_a_stop(method):
    network = nodes(west=(40, 80), east=(40, 80))
    network.add_compressor("station", "west", "east", flow=(-500, 500))
    store = {"id": "cavern", "node": "west", "size": 400, "initial": 200}
    store |= {"injection_rate": 100, "withdrawal_rate": 100}
    study = {"base": "paper", "periods": 2, "profile": [0, 2], "stores": [store]}
    study |= {"source_stores": {"enabled": False}, "compressors": {"min_up": 2, "min_down": 2}}
    network.add_node("town", pressure=(40, 80))
    network.add_short_pipe("spur", "east", "town")
    result = gx.solve(gx.load(network, {"east": 100, "town": -100}, study=study), method=method)
    assert result.schedule.mode["station"] == ["reverse", "forward"]
    expected = 5618 + 2 * fuel_cost(1.0895, 100) + 0.456 * 100
    assert result.upper_bound == pytest.approx(expected, rel=1e-4)
