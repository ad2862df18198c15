"""Look for false bounds and verdicts on random networks, with no reference solver.

    python benchmarks/random_faults.py 0:600 --log faults.jsonl

Each case is solved by `auto` and by two other ways, which rotate with the seed. No bound or verdict
may contradict a schedule. One of those solves is then repeated after a change that means nothing,
and must come out the same. Seeds that the log already holds are skipped.
"""

import argparse
import json
import time
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import cvxpy as cp
import numpy as np
from random_cases import Draw, draw

import gascvx as gx
from gascvx.problem.gas_model import GasModel

CHANGES = ("idle variable", "scaled row", "larger big-M", "pipes backwards", "nodes reordered")
_TIGHTENINGS = ("none", "propagate", "obbt")
_FORMS = ("soc", "power", "soc-plain", "none")
_FACTORS = (1e-12, 1e-9, 1e-6, 1e6, 1e9, 1e11, 1e13)
_SECONDS = 10.0


def model_of(seed: int, change: str | None = None) -> GasModel:
    """The seed's case, with a user's row or switch where the seed's change is about those."""
    drawn, random = draw(seed), np.random.default_rng([seed, 1])
    about, factor = _change_of(seed), random.choice(_FACTORS)
    model = gx.build_model(_redrawn(drawn, change).case(), drawn.objective)
    arc = int(random.integers(len(drawn.arcs)))
    flow, usual = model.flow[arc], drawn.arcs[arc].flow
    if about == "scaled row":
        scale = factor if change else 1.0
        model.add(
            scale * (flow + 0.5 * model.flow[0]) <= scale * (usual + 0.5 * drawn.arcs[0].flow)
        )
    elif about == "larger big-M":
        enough = 2 * max(np.abs(drawn.arcs[arc].limits)) * model.periods + 4 * drawn.size
        big_m = enough * (random.choice([1e2, 1e5, 1e9]) if change else 1.0)
        switch = model.variable((), binary=True)
        model.add(cp.sum(flow) <= model.periods * usual - 0.1 * drawn.size + big_m * switch)
        model.minimize(model.objective + drawn.size * switch)
    elif change == "idle variable":
        idle = model.variable((model.periods,))
        tracked = (flow, model.potential[0] + model.potential[1], model.fuel[0])[random.integers(3)]
        model.add(idle == factor * tracked if random.random() < 0.7 else idle >= factor * tracked)
    return model


def _change_of(seed: int) -> str:
    return CHANGES[seed // 2 % len(CHANGES)]


def _redrawn(drawn: Draw, change: str | None) -> Draw:
    if change == "pipes backwards":
        arcs = [arc.backwards() if "pipe" in arc.kind else arc for arc in drawn.arcs]
        return replace(drawn, arcs=arcs)
    if change == "nodes reordered":
        return replace(drawn, nodes=dict(reversed(drawn.nodes.items())))
    return drawn


def ways_of(seed: int) -> list[dict[str, str]]:
    """`auto`, `global` and a relaxation. The first one listed is repeated after the change."""
    turn = seed // 2
    pairs = list(product(_TIGHTENINGS, _FORMS))
    tighten, form = pairs[turn * 5 % len(pairs)]
    repeated = turn % 3
    method = "R1" if repeated == 2 else ("R1", "R2", "R3")[turn // 3 % 3]
    ways = [
        {"method": "auto"},
        {"method": "global", "tighten": _TIGHTENINGS[turn // 3 % 3]},
        {"method": method, "tighten": tighten, "compressor": form},
    ]
    return [ways.pop(repeated), *ways]


def faults_of(seed: int) -> tuple[list[str], dict[str, Any]]:
    """The faults found, as sentences, and the results by the way in which each was solved."""
    ways, change = ways_of(seed), _change_of(seed)
    model = model_of(seed)
    runs = {" ".join(way.values()): (model, way) for way in ways}
    runs[f"{' '.join(ways[0].values())}, {change}"] = model_of(seed, change), ways[0]
    results = {
        name: gx.solve(one, time_limit=_SECONDS, cores=1, **way)
        for name, (one, way) in runs.items()
    }
    before, *_, after = results.values()
    faults = _contradictions(results, draw(seed).has_schedule)
    if not _are_alike(before, after, is_exact=ways[0]["method"] != "R1"):
        faults.append(f"{list(results)[-1]}: {_shown(after)}, but was {_shown(before)}")
    return faults, results


def _contradictions(results: dict[str, Any], has_schedule: bool) -> list[str]:
    costs = [one.upper_bound for one in results.values() if one.schedule]
    best, faults = min(costs, default=np.inf), []
    for name, result in results.items():
        if result.status == "infeasible" and (costs or has_schedule):
            faults.append(f"{name}: infeasible, but there is a schedule")
        if result.lower_bound is not None and result.lower_bound > best + _rounding(best):
            faults.append(f"{name}: the bound {result.lower_bound:.8g} passes the cost {best:.8g}")
        faults += [f"{name}: {note}" for note in result.notes if "it claimed" in note]
    return faults


def _are_alike(before: Any, after: Any, is_exact: bool) -> bool:
    """A solve that ran out of time is weaker, which is no fault."""
    if "time_limit" in (before.stop_reason, after.stop_reason):
        return True
    if "infeasible" in (before.status, after.status) or is_exact:
        return bool(before.status == after.status)
    if before.lower_bound is None or after.lower_bound is None:
        return before.lower_bound is after.lower_bound
    # Propagation stops at a tolerance, so a relaxation's box depends a little on the order.
    return bool(abs(before.lower_bound - after.lower_bound) <= 20 * _rounding(before.lower_bound))


def _rounding(cost: float) -> float:
    return 1e-4 * abs(cost) + 1e-3


def _shown(result: Any) -> str:
    return f"{result.status} [{result.lower_bound}, {result.upper_bound}]"


def _record(seed: int) -> dict[str, Any]:
    started = time.monotonic()
    try:
        faults, results = faults_of(seed)
    except Exception as error:
        faults, results = [f"{type(error).__name__}: {error}"], {}
    shown = {name: _shown(result) for name, result in results.items()}
    notes = [note for result in results.values() for note in result.notes if "failed" in note]
    seconds = round(time.monotonic() - started, 1)
    return {"seed": seed, "faults": faults, "results": shown, "failed": notes, "seconds": seconds}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("seeds", help="START:STOP or START:STOP:STEP; odd seeds are badly scaled")
    parser.add_argument("--log", type=Path, help="a JSON line for each case, to resume from")
    options = parser.parse_args()
    seeds, log = range(*map(int, options.seeds.split(":"))), options.log
    lines = log.read_text().splitlines() if log and log.exists() else []
    records = {record["seed"]: record for record in map(json.loads, lines)}
    for seed in seeds:
        if seed not in records:
            records[seed] = _record(seed)
            if log:
                with log.open("a") as file:
                    print(json.dumps(records[seed]), file=file)
        for fault in records[seed]["faults"]:
            print(f"seed {seed}: {fault}", flush=True)
    faulty = sum(bool(records[seed]["faults"]) for seed in seeds)
    print(
        f"{len(seeds)} cases, {sum(seed % 2 for seed in seeds)} badly scaled, {faulty} with a fault"
    )
    return int(faulty > 0)


if __name__ == "__main__":
    raise SystemExit(main())
