"""Repeat the paper's comparison, and print our results beside the published ones as Markdown.

    python benchmarks/paper.py [--full] [--time-limit SECONDS] [--network NAME] [--tighten HOW]

Three tables: R1, R2, R3 and global; the compressor forms in R1; and those forms' continuous bounds
on the untightened box. The default is stress 1 on five networks; --full runs every stress and all
three days of GasLib-134. Runs take one core, one after the other. Each is saved as it ends, and
the same command goes on where it stopped. GASCVX_DATA names the folder that holds gaslib/.
"""

import argparse
import json
import math
import os
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

import gascvx as gx
from gascvx.algorithms.compare import FIGURES, best_shares, performance_ratios, run
from gascvx.cli.table_text import markdown
from gascvx.io.atomic import write_atomically

DATA = Path(os.environ.get("GASCVX_DATA", Path(__file__).parents[2] / "shared"))
RUNS = Path(__file__).parent / "runs" / "paper"
NETWORKS = {
    "GasLib-11": ("GasLib-11.net", "GasLib-11.scn"),
    "GasLib-24": ("GasLib-24.net", "GasLib-24.scn"),
    "GasLib-39": ("GasLib-39-v1-20231119.net", "GasLib-39-v1-20231119-set01.scn"),
    "GasLib-40": ("GasLib-40.net", "GasLib-40.scn"),
    "GasLib-134 warm": ("GasLib-134-v2.net", "2015-08-23.scn"),
    "GasLib-134 mild": ("GasLib-134-v2.net", "2015-05-24.scn"),
    "GasLib-134 cold": ("GasLib-134-v2.net", "2016-02-10.scn"),
}
STRESSES = (0.1, 0.5, 1.0, 1.5)
FORMS = ("power", "soc", "soc-plain", "none")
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
    continuous: bool = False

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
        place = DATA / "gaslib" / self.network.split()[0]
        files = (place / name for name in NETWORKS[self.network])
        model = gx.build_model(gx.load(*files, study="paper", stress=self.stress), self.objective)
        options = {"method": self.method, "compressor": self.compressor, "tighten": self.tighten}
        options |= {"time_limit": self.time_limit, "cores": 1}
        if not self.continuous:
            return run(model, gap=GAP, **options)
        result = gx.bound(model, continuous=True, gap=1e-6, **options)
        return {
            "status": "interrupted" if result.stop_reason == "interrupted" else result.status,
            "dual_bound": result.lower_bound,
            "relaxation_seconds": result.seconds["relaxation"],
        }


def instances(options: argparse.Namespace) -> Iterator[Run]:
    networks = options.network or list(NETWORKS)[: None if options.full else 5]
    stresses = STRESSES if options.full else (1.0,)
    for network, stress, objective in product(networks, stresses, ("g1", "g2", "g3")):
        if not (objective == "g2" and network.startswith("GasLib-134")):  # as in the paper
            yield Run(network, stress, objective, options.tighten, options.time_limit)


def contenders(instance: Run) -> list[Run]:
    """The paper gave BARON the model as it stands, so SCIP gets no tightening either."""
    relaxations = [replace(instance, method=method) for method in ("R1", "R2", "R3")]
    return [*relaxations, replace(instance, method="global", compressor="none", tighten="none")]


def measured(runs: list[Run], folder: Path) -> pd.DataFrame:
    return pd.DataFrame([one.row(folder) for one in runs]).astype(dict.fromkeys(FIGURES, float))


def beside_published(ours: pd.DataFrame) -> pd.DataFrame:
    keys = [*INSTANCE, "method"]
    table = ours[[*keys, *FIGURES, "status"]]
    if not (file := DATA / "paper-results.csv").exists():
        return table
    published = pd.read_csv(file, dtype=str).astype({"stress": float})
    published["method"] = published["method"].replace("BARON", "global")
    names = {
        "dual_bound": "paper: dual",
        "primal_bound": "paper: primal",
        "total_seconds": "paper: total (s)",
        "gap_percent": "paper: gap (%)",
    }
    return table.merge(published[[*keys, *names]].rename(columns=names), "left", keys)


def against_power(table: pd.DataFrame) -> pd.DataFrame:
    """For each instance, the power cone's bound, what each other form loses, and the times."""
    rows = []
    for instance, runs in table.groupby(INSTANCE, sort=False):
        bounds, seconds = (
            runs.set_index("compressor")[name] for name in ("dual_bound", "relaxation_seconds")
        )
        loss = 100 * (1 - bounds / bounds["power"]) if bounds["power"] > 1e-6 else bounds * math.nan
        rows.append(
            dict(zip(INSTANCE, instance, strict=True))
            | {"power bound": bounds["power"]}
            | {f"{form} loss (%)": loss[form] for form in FORMS[1:]}
            | {f"{form} (s)": seconds[form] for form in FORMS}
        )
    return pd.DataFrame(rows)


def tables(options: argparse.Namespace) -> Iterator[tuple[str, pd.DataFrame]]:
    every = list(instances(options))
    methods = measured([one for instance in every for one in contenders(instance)], options.runs)
    yield "Methods", beside_published(methods)
    methods["best_share"] = best_shares(methods, INSTANCE, GAP)
    yield "Performance ratios, in per cent", performance_ratios(methods).drop(columns="compressor")

    # g2 has no fuel in it, so it says little about the forms.
    forms = [replace(one, compressor=f) for one in every if one.objective != "g2" for f in FORMS]
    yield "Compressor forms in R1", against_power(measured(forms, options.runs))
    roots = [
        replace(one, continuous=True, tighten="none") for one in forms if one.objective == "g3"
    ]
    yield "Continuous bounds, with no tightening", against_power(measured(roots, options.runs))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--full", action="store_true", help="the paper's whole grid")
    parser.add_argument("--time-limit", type=float, default=15.0, help="for each run (15)")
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
