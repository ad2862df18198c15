"""Repeat the paper's comparison, and print our results beside the published ones as Markdown.

    python benchmarks/paper.py [--full] [--time-limit SECONDS] [--network NAME] [--tighten HOW]

The tables compare R1, R2, R3 and global, and then the compressor forms in R1. The default is
stress 1 on five networks; --full runs every stress and all three days of GasLib-134. Runs take one
core, one after the other. Each is saved as it ends, and the same command goes on where it stopped:
to measure afresh, name a new folder with --runs. GASCVX_DATA names the folder that holds gaslib/.
"""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from cases import DATA, NETWORKS, STRESSES, files

import gascvx as gx
from gascvx.api.compare import FIGURES, best_shares, performance_ratios, run
from gascvx.cli.table_text import markdown
from gascvx.io.atomic import write_atomically

RUNS = Path(__file__).parent / "runs" / "paper"
# Under the default study, these loads drive a compressor above its least ratio.
STRAINED = {"GasLib-11": 1.8, "GasLib-39": 2.0, "GasLib-134 cold": 2.0}
METHODS = ("R1", "R2", "R3", "global")
FORMS = ("power", "soc", "soc-plain")
INSTANCE = ["network", "stress", "objective"]
GAP = 1e-4


@dataclass(frozen=True)
class Run:
    network: str
    stress: float
    objective: str
    tighten: str
    time_limit: float
    method: str = "R1"
    compressor: str = "soc"
    study: str = "paper"
    task: Literal["solve", "bound", "continuous"] = "solve"

    def row(self, folder: Path) -> dict[str, Any]:
        """From the saved run, or else from a new one."""
        file = folder / f"{'_'.join(map(str, asdict(self).values()))}.json".replace(" ", "-")
        if not file.exists():
            row = self._measure()
            if row["status"] == "interrupted":
                raise KeyboardInterrupt
            print(f"{file.stem}: {row['status']}", file=sys.stderr)
            write_atomically(file, json.dumps(row))
        return dict.fromkeys(FIGURES) | json.loads(file.read_text()) | asdict(self)

    def _measure(self) -> dict[str, Any]:
        case = gx.load(*files(*NETWORKS[self.network]), study=self.study, stress=self.stress)
        model = gx.build_model(case, self.objective)
        options = {"method": self.method, "compressor": self.compressor, "tighten": self.tighten}
        options |= {"time_limit": self.time_limit, "cores": 1}
        if self.task == "solve":
            return run(model, gap=GAP, **options)
        result = gx.bound(model, continuous=self.task == "continuous", gap=GAP / 10, **options)
        return {
            "status": "interrupted" if result.stop_reason == "interrupted" else result.status,
            "dual_bound": result.lower_bound,
            "relaxation_seconds": result.seconds["relaxation"],
            "note": "time limit" if result.stop_reason == "time_limit" else "",
        }


def instances(options: argparse.Namespace) -> Iterator[Run]:
    networks = options.network or list(NETWORKS)[: None if options.full else 5]
    stresses = STRESSES if options.full else (1.0,)
    for network, stress, objective in product(networks, stresses, ("g1", "g2", "g3")):
        if not (objective == "g2" and network.startswith("GasLib-134")):  # as in the paper
            yield Run(network, stress, objective, options.tighten, options.time_limit)


def fuel_instances(options: argparse.Namespace) -> list[Run]:
    """Fuel alone is where the compressor forms differ: g1 only dilutes that, and g2 has none."""
    strained = [
        Run(network, stress, "g3", options.tighten, options.time_limit, study="default")
        for network, stress in STRAINED.items()
        if network in (options.network or NETWORKS)
    ]
    return [one for one in instances(options) if one.objective == "g3"] + strained


def measured(runs: list[Run], folder: Path) -> pd.DataFrame:
    return pd.DataFrame([one.row(folder) for one in runs]).astype(dict.fromkeys(FIGURES, float))


def with_published(ours: pd.DataFrame) -> pd.DataFrame:
    """The paper's figures as it prints them, in columns that start with `paper_`."""
    keys, file = [*INSTANCE, "method"], DATA / "paper-results.csv"
    published = pd.read_csv(file, dtype=str) if file.exists() else pd.DataFrame(columns=keys)
    published = published.reindex(columns=[*keys, *FIGURES]).astype({"stress": float})
    published["method"] = published["method"].replace("BARON", "global")
    return ours.merge(published.set_index(keys).add_prefix("paper_").reset_index(), "left", keys)


def _seconds(row: pd.Series, column: str) -> str:
    return "TL" if row["note"] == "time limit" else f"{row[column]:.1f}"


def _our_cell(row: pd.Series) -> str:
    if row["status"] in ("refused", "wrong bound"):
        return row["status"]
    words = {"unknown": "none", "polish failed": "failed"}
    gap = row["gap_percent"]
    verdict = words.get(row["status"], row["status"]) if math.isnan(gap) else f"{gap:.2f}"
    return f"{verdict} ({_seconds(row, 'total_seconds')})"


def _published_cell(row: pd.Series) -> str:
    seconds, gap = row["paper_total_seconds"], row["paper_gap_percent"]
    if pd.isna(seconds):
        return "-"
    if pd.isna(gap):
        gap = "inf" if "inf" in (row["paper_dual_bound"], row["paper_primal_bound"]) else "none"
    limited = "TL" in (seconds, row["paper_relaxation_seconds"])
    return f"{gap} ({'TL' if limited else format(float(seconds), '.0f')})"


def gaps(table: pd.DataFrame) -> pd.DataFrame:
    """A row an instance; for each method, our gap and time and then the paper's."""
    rows = []
    for instance, runs in table.groupby(INSTANCE, sort=False):
        row = dict(zip(INSTANCE, instance, strict=True))
        for _, one in runs.iterrows():
            theirs = "BARON" if one["method"] == "global" else one["method"]
            row |= {one["method"]: _our_cell(one), f"paper {theirs}": _published_cell(one)}
        rows.append(row)
    return pd.DataFrame(rows)


def best_bounds(table: pd.DataFrame) -> pd.DataFrame:
    """The best of each bound over the methods, ours and the paper's."""
    columns = {"dual_bound": "max", "primal_bound": "min"}
    columns |= {f"paper_{name}": best for name, best in columns.items()}
    bounds = table[list(columns)].apply(pd.to_numeric, errors="coerce").replace(math.inf, math.nan)
    return bounds.join(table[INSTANCE]).groupby(INSTANCE, sort=False).agg(columns).reset_index()


def against_power(table: pd.DataFrame) -> pd.DataFrame:
    """For each instance, the power cone's bound, what each other form loses, and the times."""
    rows, keys = [], ["network", "study", "stress"]
    for instance, runs in table.groupby(keys, sort=False):
        runs = runs.set_index("compressor")
        bounds = runs["dual_bound"]
        loss = 100 * (1 - bounds / bounds["power"]) if bounds["power"] > 1e-3 else bounds * math.nan
        rows.append(
            dict(zip(keys, instance, strict=True))
            | {"power bound": bounds["power"]}
            | {f"{form} loss (%)": loss[form] for form in FORMS[1:]}
            | {f"{form} (s)": _seconds(runs.loc[form], "relaxation_seconds") for form in FORMS}
        )
    return pd.DataFrame(rows)


def tables(options: argparse.Namespace) -> Iterator[tuple[str, pd.DataFrame]]:
    every = [replace(one, method=method) for one in instances(options) for method in METHODS]
    methods = with_published(measured(every, options.runs))
    methods["best_share"] = best_shares(methods, INSTANCE, GAP)
    write_atomically(options.runs / "methods.csv", methods.to_csv(index=False))
    yield "gaps", gaps(methods)
    yield "bounds", best_bounds(methods)
    ranked = methods[methods["network"] != "GasLib-24"]  # as in the paper
    if len(ranked):
        yield "ratios", performance_ratios(ranked).drop(columns="compressor")

    forms = [replace(one, compressor=form) for one in fuel_instances(options) for form in FORMS]
    whole = [replace(one, task="bound") for one in forms]
    yield "forms", against_power(measured(whole, options.runs))
    roots = [replace(one, task="continuous") for one in forms if one.study == "paper"]
    yield "continuous", against_power(measured(roots, options.runs))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--full", action="store_true", help="the paper's whole grid")
    parser.add_argument("--time-limit", type=float, default=60.0, help="for each run (60)")
    parser.add_argument("--network", action="append", choices=NETWORKS, help="only this one")
    parser.add_argument("--tighten", default="propagate", choices=("none", "propagate", "obbt"))
    parser.add_argument("--runs", type=Path, default=RUNS, help="the folder of saved runs")
    options = parser.parse_args(arguments)
    if not (DATA / "gaslib").is_dir():
        parser.error(f"{DATA} holds no gaslib/: set GASCVX_DATA")
    options.runs.mkdir(parents=True, exist_ok=True)
    print(f"{options.time_limit:g} s and one core a run; --tighten {options.tighten}.\n")
    try:
        for title, table in tables(options):
            print(f"### {title}\n\n{markdown(table)}", flush=True)
    except KeyboardInterrupt:
        sys.exit("Interrupted. The same command goes on from here.")


if __name__ == "__main__":
    main()
