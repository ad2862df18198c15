"""Solve parts of the benchmark with `auto` and with plain SCIP, one after the other.

    python benchmarks/grid.py fuel boost [--only TEXT] [--cores N] [--time-limit SECONDS]

Each run is a `gascvx solve` command of its own, saved as it ends: the same command goes on where
it stopped. It prints Markdown tables, and draws each part's plots into the folder of runs.
"""

import argparse
import json
import re
import sys
import tempfile
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd
from cases import DATA, PARTS, Case
from grid_report import draw, report
from measuring import measure

from gascvx.io.atomic import write_atomically

METHODS = {"auto": [], "scip": ["--method", "global", "--tighten", "none"]}
_KEPT = ("status", "lower_bound", "upper_bound", "gap", "stages", "history")


def run(case: Case, method: str, cores: int, folder: Path) -> dict[str, Any]:
    """From the saved run, or else from a new one."""
    name = f"{case.label} {case.study} {case.time_limit:g}s {cores} cores {method}"
    file = folder / (re.sub(r"[^\w.]+", "-", name) + ".json")
    if not file.exists():
        row = _solve([*case.arguments(), *METHODS[method], "--cores", str(cores)])
        print(f"{name}: {row['status']}, gap {row['gap']}, {row['seconds']:.1f} s", file=sys.stderr)
        write_atomically(file, json.dumps(row))
    return asdict(case) | {"case": case.label, "method": method} | json.loads(file.read_text())


def _solve(arguments: list[str]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "result.json")
        measured = measure(["solve", *arguments, "--out", str(out)], sample_seconds=0.25)
        if not out.exists():
            sys.exit(f"gascvx solve {' '.join(arguments)} exited {measured.exit_status}")
        result = json.loads(out.read_text())
    short = sum(map(sum, (result["schedule"] or {}).get("shortage", {}).values()))
    demand = -sum(min(load, 0.0) for loads in result["loads"].values() for load in loads)
    return {key: result[key] for key in _KEPT} | {
        "served_percent": 100 * (1 - short / demand) if result["schedule"] and demand else None,
        "seconds": result["seconds"]["total"],  # without the imports
        "command_seconds": measured.seconds,
        "megabytes": max(measured.megabytes),
    }


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--only", default="", help="the cases whose label holds this text")
    parser.add_argument("--method", action="append", choices=METHODS, help="only this one")
    parser.add_argument("--cores", type=int, default=2, help="for each run (2)")
    parser.add_argument("--time-limit", type=float, help="instead of each part's own")
    parser.add_argument("--runs", type=Path, default=Path(__file__).parent / "runs" / "grid")
    options = parser.parse_args(arguments)
    if not (DATA / "gaslib").is_dir():
        parser.error(f"{DATA} holds no gaslib/: set GASCVX_DATA")
    options.runs.mkdir(parents=True, exist_ok=True)
    for part in options.parts:
        cases = [case for case in PARTS[part]() if options.only in case.label]
        if not cases:
            parser.error(f"no case of {part} has {options.only!r} in its label")
        if options.time_limit:
            cases = [replace(case, time_limit=options.time_limit) for case in cases]
        runs = pd.DataFrame(
            run(case, method, options.cores, options.runs)
            for case in cases
            for method in options.method or METHODS
        ).astype(dict.fromkeys(["lower_bound", "upper_bound", "gap"], float))
        print(f"## {part}\n\n{report(runs)}", flush=True)
        draw(runs, part).write_html(options.runs / f"{part}.html")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command goes on from here.")
