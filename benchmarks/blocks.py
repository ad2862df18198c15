"""Models made of several networks.

    python benchmarks/blocks.py [scenarios] [slack] [--time-limit SECONDS] [--periods N]

scenarios: five loads of GasLib-40 that share their modes, by `auto` and by `global`.
slack: two networks joined only by a row that never binds, against the two solved apart.
"""

import argparse
import time
from typing import Any

import cvxpy as cp
import numpy as np
from cases import DATA

import gascvx as gx

STRESSES = np.linspace(0.6, 1.0, 5)
PAIRS = [
    (("GasLib-11", 1.5), ("GasLib-24", 1.0)),
    (("GasLib-40", 1.0), ("GasLib-11", 1.5)),
    (("GasLib-40", 1.0), ("GasLib-40", 0.8)),
]


def joined(members: Any, periods: int | None) -> tuple[gx.Model, list[Any]]:
    """A model of these networks and stresses that minimises their mean cost."""
    model, settings = gx.Model(), {"periods": periods} if periods else {}
    blocks = [
        gx.add_network(model, gx.load(DATA / "gaslib" / name, study="paper", stress=s, **settings))
        for name, s in members
    ]
    model.minimize(sum(block.objective("cost") for block in blocks) / len(blocks))
    return model, blocks


def timed(model: gx.Model, time_limit: float, method: str = "auto") -> tuple[Any, float]:
    started = time.perf_counter()
    solution = gx.solve(model, method=method, time_limit=time_limit)
    return solution, time.perf_counter() - started


def scenarios(time_limit: float, periods: int | None) -> None:
    print("| Method | Status | Mean cost | Bound | Gap (%) | Seconds |\n|---|---|--:|--:|--:|--:|")
    for method in ("auto", "global"):
        model, (first, *others) = joined([("GasLib-40", s) for s in STRESSES], periods)
        model.add([block.on == first.on for block in others])
        solution, seconds = timed(model, time_limit, method)
        gap = None if solution.gap is None else 100 * solution.gap
        figures = [(solution.objective, 2), (solution.bound, 2), (gap, 4), (seconds, 1)]
        cells = ["–" if value is None else f"{value:.{digits}f}" for value, digits in figures]
        print(f"| `{method}` | {solution.status} | {' | '.join(cells)} |", flush=True)


def slack(time_limit: float, periods: int | None) -> None:
    print("| Networks | Apart | Seconds | Joined | Seconds | Ratio |\n|---|---|--:|---|--:|--:|")
    for pair in PAIRS:
        singles = [joined([member], periods) for member in pair]
        alone = [timed(single, time_limit) for single, _ in singles]
        model, blocks = joined(pair, periods)
        # Twice what they burn apart: slack at the optimum, but not so slack that presolve drops it.
        burnt = sum(
            solution.value(block.fuel).sum()
            for (solution, _), (_, (block,)) in zip(alone, singles, strict=True)
        )
        model.add(sum(cp.sum(block.fuel) for block in blocks) <= 2 * burnt + 1)
        solution, seconds = timed(model, time_limit)
        apart = sum(seconds for _, seconds in alone)
        names = " and ".join(f"{name} ×{stress:g}" for name, stress in pair)
        statuses = ", ".join(one.status for one, _ in alone)
        cells = [names, statuses, f"{apart:.1f}", solution.status, f"{seconds:.1f}"]
        print(f"| {' | '.join(cells)} | {seconds / apart:.2f} |", flush=True)


def main() -> None:
    parts = {"scenarios": scenarios, "slack": slack}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="|".join(parts))
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--periods", type=int)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)!r}")
    gx.solve(gx.load("example", periods=1))  # loads the solvers, which no case should pay for
    for name in options.parts or parts:
        parts[name](options.time_limit, options.periods)
        print()


if __name__ == "__main__":
    main()
