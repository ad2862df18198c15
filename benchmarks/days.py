"""Real days, line pack and stations: `auto` beside `global` and the best known figures.

python benchmarks/days.py [--only pack] [--methods auto global] [--time-limit SECONDS]

The cases and the figures are the table in days/README.md, in the folder that GASCVX_DATA names.
Every schedule is checked again. The exit status is 1 if a result contradicts a known figure.
"""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass

from cases import DATA

import gascvx as gx

FOLDER = DATA / "days"
TIME_LIMITS = {"day": 60.0, "pack": 120.0, "station": 90.0}  # by how a case's name begins
_COLUMNS = (
    *("case", "method", "status", "first schedule", "cost", "best known"),
    *("lower bound", "gap", "seconds", "remark"),
)


@dataclass(frozen=True)
class Day:
    name: str
    network: str
    nomination: str
    objective: str
    stress: float
    lower: float | None  # inf for a case that is known to be infeasible
    best: float | None

    def load(self) -> gx.Case:
        folder = DATA / "gaslib" / f"GasLib-{self.network}"
        options = {"study": FOLDER / f"{self.name}.toml", "stress": self.stress}
        nomination = folder / self.nomination
        if not nomination.exists():
            nomination, options["scenario"] = folder / "nominations.zip", self.nomination
        return gx.load(next(folder.glob("*.net")), nomination, **options)


def days() -> Iterator[Day]:
    for line in (FOLDER / "README.md").read_text().splitlines():
        if line.startswith("| `"):
            *words, stress, lower, best = (cell.strip(" `") for cell in line.split("|")[1:-1])
            yield Day(*words, float(stress), _figure(lower), _figure(best))


def _figure(text: str) -> float | None:
    try:
        return float("inf" if text == "infeasible" else text)
    except ValueError:
        return None


def contradiction(day: Day, case: gx.Case, result: gx.Result) -> str | None:
    """Beyond rounding, which is worth 0.01 % of a cost."""
    if result.schedule is not None and (faults := gx.check(case, result)):
        return str(faults[0])
    lower = float("inf") if result.status == "infeasible" else result.lower_bound
    if lower is not None and day.best is not None and _is_above(lower, day.best):
        return "the bound is above the best known schedule"
    cost = result.upper_bound
    if cost is not None and day.lower is not None and _is_above(day.lower, cost):
        return "the cost is below the known bound"
    return None


def _is_above(value: float, limit: float) -> bool:
    return value > limit + 1e-4 * abs(limit) + 0.01


def row(day: Day, method: str, result: gx.Result, fault: str | None) -> str:
    cost = result.upper_bound
    first = min(
        (step.seconds for step in result.history if step.upper_bound is not None), default=None
    )
    is_worse = day.best is not None and (cost is None or _is_above(cost, day.best))
    cells = [day.name, method, result.status, "" if first is None else f"{first:.1f} s"]
    cells += ["" if one is None else f"{one:.2f}" for one in (cost, day.best, result.lower_bound)]
    cells += ["" if result.gap is None else f"{100 * result.gap:.2f} %"]
    cells += [f"{result.seconds['total']:.0f}", fault or "worse than the best known" * is_worse]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", nargs="+", default=[""], help="how the cases' names begin")
    parser.add_argument("--methods", nargs="+", default=["auto", "global"])
    parser.add_argument("--time-limit", type=float, help=f"seconds; by default {TIME_LIMITS}")
    parser.add_argument("--gap", type=float, default=1e-4)
    parser.add_argument("--cores", type=int)
    options = parser.parse_args()
    faults = []
    print(f"| {' | '.join(_COLUMNS)} |\n{'|---' * len(_COLUMNS)}|")
    for day in (day for day in days() if day.name.startswith(tuple(options.only))):
        case, seconds = day.load(), options.time_limit or TIME_LIMITS[day.name.split("-")[0]]
        for method in options.methods:
            limits = {"time_limit": seconds, "gap": options.gap, "cores": options.cores}
            result = gx.solve(case, objective=day.objective, method=method, **limits)
            faults.append(contradiction(day, case, result))
            print(row(day, method, result, faults[-1]), flush=True)
    raise SystemExit(any(faults))


if __name__ == "__main__":
    main()
