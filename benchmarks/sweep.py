"""Time `gascvx sweep` on the days of GasLib-134: the whole, its memory, and one worker against two.

    python benchmarks/sweep.py [--days N] [--subset N]

GASCVX_DATA names the folder that holds gaslib/. Memory is the proportional set size of the
command and all its descendants, which counts the pages that forks share once. It needs Linux.
"""

import argparse
import csv
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from cases import DATA
from measuring import measure

from gascvx.io.loading import list_nominations

GASLIB_134 = DATA / "gaslib" / "GasLib-134"


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: list[float]
    rows: list[dict[str, str]]


def sweep(days: list[tuple[str, bytes]], workers: int, options: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        nominations, out = Path(scratch, "days"), Path(scratch, "out")
        nominations.mkdir()
        for name, data in days:
            (nominations / f"{Path(name).stem}.scn").write_bytes(data)
        arguments = ["sweep", GASLIB_134 / "GasLib-134-v2.net", nominations, "--out", out]
        measured = measure([*map(str, arguments), "--cores", str(workers), *options], 1.0)
        if measured.exit_status:
            sys.exit(f"the sweep exited with status {measured.exit_status}")
        with (out / "summary.csv").open(encoding="utf-8", newline="") as summary:
            return Run(measured.seconds, measured.megabytes, list(csv.DictReader(summary)))


def spread(days: list[tuple[str, bytes]], number: int) -> list[tuple[str, bytes]]:
    """Evenly over the years, so that a subset has every season."""
    number = min(number, len(days))
    return [days[step * len(days) // number] for step in range(number)]


def describe(run: Run) -> None:
    print(f"{len(run.rows)} days on two workers: {run.seconds:.1f} s")
    print(f"  verdicts: {dict(Counter(row['status'] for row in run.rows))}")
    slowest = max(run.rows, key=lambda row: float(row["seconds"] or 0))
    print(f"  slowest: {slowest['nomination']}, {float(slowest['seconds'] or 0):.2f} s")
    size = len(run.megabytes)
    quarters = [run.megabytes[size * k // 4 : size * (k + 1) // 4] for k in range(4)]
    peaks = ", ".join(f"{max(quarter):.0f}" for quarter in quarters if quarter)
    print(f"  peak memory in each quarter of the run: {peaks} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__.splitlines()[0], epilog="Other options go to gascvx sweep."
    )
    parser.add_argument("--days", type=int, help="of the timed sweep; else all, and 0 skips it")
    parser.add_argument("--subset", type=int, default=200, help="days for one worker against two")
    given, options = parser.parse_known_args()
    days = list_nominations(GASLIB_134 / "nominations.zip")

    if given.days != 0:
        describe(sweep(spread(days, given.days or len(days)), 2, options))
    if given.subset:
        one, two = (sweep(spread(days, given.subset), workers, options) for workers in (1, 2))
        print(
            f"{len(one.rows)} days, start-up included: one worker {one.seconds:.1f} s, "
            f"two {two.seconds:.1f} s, {one.seconds / two.seconds:.2f} times as fast"
        )


if __name__ == "__main__":
    main()
