"""No argument may prove a day infeasible that has a schedule."""

import time

import numpy as np
import pytest

import gascvx as gx
from gascvx.problem.explanation.balance import imbalance
from gascvx.problem.explanation.limits import Limits
from gascvx.problem.explanation.prover import Effort
from gascvx.problem.explanation.settings import Settings
from gascvx.problem.gas_model import GasModel
from gascvx.problem.variants import is_packed
from tests.problem.random_networks import sample


def random_day(seed, folder):
    """A random network under a random choice of the day's keys."""
    rng, case = np.random.default_rng(seed), sample(seed).load(folder)
    keys, periods = case.study.model_dump(), 3

    def series(low, high):
        return rng.uniform(low, high, periods).round(1).tolist()

    def sometimes(chance):
        return rng.random() < chance

    keys |= {"periods": periods, "hours": series(0.5, 3), "line_pack": sometimes(0.3)}
    keys |= {"nodes": {}, "pipes": {}, "shortage_price": 900 if sometimes(0.3) else None}
    for id, arc in case.network.arcs.items():
        first = int(rng.integers(1, periods + 1))
        rules = {"out": [[first, first]] if sometimes(0.15) else []}
        if f"{arc.kind}s" in ("compressors", "control_valves", "valves"):
            rules |= {"initial": str(rng.choice(["on", "off"])), "min_up": 2, "min_down": 2}
            rules["initial_periods"] = 1 if sometimes(0.3) else None
            keys[f"{arc.kind}s"]["by_id"].setdefault(id, {}).update(rules)
        elif not (keys["line_pack"] and arc.kind == "pipe"):
            keys["pipes"][id] = rules
    starts_somewhere = keys["line_pack"] and sometimes(0.5)
    for id, load in zip(case.network.nodes, case.instance.nodes.load[:, 0], strict=True):
        rules = keys["nodes"][id] = {"pressure_min": series(15, 44)} if sometimes(0.3) else {}
        if load > 0 and sometimes(0.4):
            rules |= {"supply_min": 0, "supply_max": series(0.9 * load, 2 * load)}
        if starts_somewhere:
            rules["initial_pressure"] = 45
    for store in keys["stores"]:
        store["final"] = [store["level_min"], store["size"]] if sometimes(0.5) else None
    return gx.Case(case.network, case.nomination, keys)


def assert_no_reason_is_found(case):
    assert imbalance(case) is None
    limits = Limits.of(case)
    for horizon in {True, is_packed(case.instance)}:
        settings = Settings(case, limits, 3.0, horizon=horizon)
        for setting in settings.all:
            nothing, deadline = np.zeros(len(limits)), time.monotonic() + 60
            assert not settings.refutes(setting, nothing, Effort.RELAX, deadline)


@pytest.mark.parametrize("seed", [3, 17, 29, 53])
def test_a_day_with_a_schedule_has_no_reason_against_it(seed, tmp_path):
    case = random_day(seed, tmp_path)
    assert gx.solve(GasModel(case), time_limit=60).schedule
    assert_no_reason_is_found(case)
