"""GasLib-582's 22 nominations under the study `detailed`: which get a schedule or a proof?

python benchmarks/stations.py [--time-limit 120] [--first] [--method global] [--only cold]

Every schedule is checked again from its result. With --first, a solve ends at its first schedule.
"""

import argparse
from pathlib import Path
from typing import Any

from cases import DATA, PARTS

import gascvx as gx

FOLDER = DATA / "gaslib" / "GasLib-582"
_COLUMNS = ("nomination", "status", "decided after", "cost", "lower bound", "machines", "seconds")


def load(name: str) -> gx.Case:
    network, loose = next(FOLDER.glob("*.net")), Path(FOLDER / f"{name}.scn")
    if loose.exists():
        return gx.load(network, loose, study="detailed")
    return gx.load(network, FOLDER / "nominations.zip", scenario=f"{name}.scn", study="detailed")


def run(case: gx.Case, first: bool, **options: Any) -> tuple[gx.Result, float | None]:
    """The result, and the seconds until its first schedule or its proof."""
    decided: list[float] = []

    def watch(step: Any) -> None:
        if not decided and (step.upper_bound is not None or step.stage == "explain"):
            decided.append(step.seconds)
            if first:
                raise KeyboardInterrupt  # as Ctrl-C does, this returns what has been found

    result = gx.solve(case, objective="fuel", progress=watch, **options)
    if result.schedule is not None and (faults := gx.check(case, result)):
        raise SystemExit(f"{case.name}: {faults[0]}")
    if result.status == "unknown":
        return result, None
    return result, min([*decided, result.seconds["total"]])


def row(name: str, result: gx.Result, decided: float | None) -> str:
    stations = result.schedule.machines.values() if result.schedule else ()
    running = sum(one["flow"][0] is not None for station in stations for one in station.values())
    numbers = decided, result.upper_bound, result.lower_bound
    cells = [name.removeprefix("nomination_"), result.status]
    cells += ["" if number is None else f"{number:.1f}" for number in numbers]
    cells += [str(running) if result.schedule else "", f"{result.seconds['total']:.0f}"]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--time-limit", type=float, default=120.0, help="seconds for each")
    parser.add_argument("--first", action="store_true", help="stop at a schedule or a proof")
    parser.add_argument("--method", default="auto", choices=["auto", "global"])
    parser.add_argument("--cores", type=int)
    parser.add_argument("--only", default="", help="the nominations whose names hold this text")
    options = vars(parser.parse_args())
    only = options.pop("only")
    names = [case.nomination for case in PARTS["582"]() if only in case.nomination]
    print(f"| {' | '.join(_COLUMNS)} |\n{'|---' * len(_COLUMNS)}|")
    statuses = []
    for name in names:
        result, decided = run(load(name), **options)
        statuses.append(result.status)
        print(row(name, result, decided), flush=True)
    proofs, unknown = statuses.count("infeasible"), statuses.count("unknown")
    print(
        f"\nOf {len(names)} nominations, {len(names) - proofs - unknown} have a checked schedule, "
        f"{proofs} are proven infeasible, and {unknown} are undecided."
    )


if __name__ == "__main__":
    main()
