"""gascvx against a plain SCIP model of its own, on seeded random networks.

GASCVX_SEEDS=500 runs seeds 0 to 499, and GASCVX_SEEDS=200:260 that range.
"""

import os
from functools import cache
from math import inf

import pytest

import gascvx as gx
from gascvx.problem.stages.volumes import bound_by_volumes
from gascvx.results.cost import cost_parts
from gascvx.results.schedule import Schedule
from gascvx.results.verifier import verify
from tests.problem.plain_model import solve_plainly
from tests.problem.random_networks import ACTIVE, sample
from tests.problem.stages.workspaces import rounding, workspace

SEEDS = range(*map(int, os.environ.get("GASCVX_SEEDS", "18").split(":")))
OTHER_WAYS = [
    {"method": "global", "tighten": "none"},
    {"method": "R1"},
    {"method": "R2", "compressor": "soc-plain", "tighten": "none"},
    {"method": "R3", "compressor": "power"},
    {"method": "R1", "compressor": "none", "tighten": "obbt"},
]


@cache
def peer(seed):
    return solve_plainly(sample(seed))


def check_against_peer(seed, folder, **options):
    drawn, other = sample(seed), peer(seed)
    case = drawn.load(folder)
    result = gx.solve(case, objective=drawn.objective, time_limit=20, **options)
    assert not [note for note in result.notes if "failed" in note]
    if other.schedule:
        schedule = Schedule(**other.schedule)
        assert verify(case.instance, schedule) == []
        cost = sum(cost_parts(case.instance, schedule, drawn.objective).values())
        assert other.lower - rounding(cost) <= cost <= other.cost + rounding(cost)
        assert result.status != "infeasible"
        assert result.lower_bound <= cost + rounding(cost)
    if result.schedule:
        assert verify(case.instance, result.schedule) == []
        # Were it cheaper than the peer's bound, we would have left a rule out.
        assert other.lower <= result.upper_bound + rounding(result.upper_bound)
    return result, other


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_agrees_with_plain_scip(seed, tmp_path):
    result, other = check_against_peer(seed, tmp_path)
    if other.schedule:
        assert result.schedule
        assert result.upper_bound <= other.cost + 2 * rounding(other.cost)
    if other.lower == inf:
        assert result.status == "infeasible"
    elif other.cost - other.lower <= rounding(other.lower):
        assert result.status == "optimal"


@pytest.mark.parametrize("seed", SEEDS)
def test_the_other_methods_claim_nothing_false(seed, tmp_path):
    check_against_peer(seed, tmp_path, gap=1e-3, **OTHER_WAYS[seed % len(OTHER_WAYS)])


@pytest.mark.parametrize("seed", SEEDS)
def test_no_schedule_costs_less_than_the_bound_by_volumes(seed, tmp_path):
    drawn, other = sample(seed), peer(seed)
    if other.schedule:
        work = workspace(gx.build_model(drawn.load(tmp_path), drawn.objective))
        bound_by_volumes(work)
        assert -inf < work.search.lower <= other.cost + rounding(other.cost)


def test_the_first_seeds_are_varied_enough_to_matter():
    drawn, answers = [sample(seed) for seed in range(18)], [peer(seed) for seed in range(18)]
    feasible = [one for one, answer in zip(drawn, answers, strict=True) if answer.schedule]
    kinds = {arc.kind for one in feasible for arc in one.arcs}
    assert kinds == {"pipe", "shortPipe", "resistor", *ACTIVE}
    assert len({(one.base, one.objective) for one in feasible}) == 6
    assert any(len(one.arcs) >= len(one.nodes) and len(one.profile) > 1 for one in feasible)
    assert any(one.stores and len(one.profile) > 1 for one in feasible)
    assert sum(1e-3 < answer.cost < inf for answer in answers) >= 6
    assert sum(answer.lower == inf for answer in answers) >= 2
