"""The whole command `gascvx solve` on GasLib-11, against `python -c "import cvxpy"`.

    python benchmarks/startup.py [--runs N]

The two run in turn, so that other load on the machine hits both alike. gascvx is compiled to
bytecode first, as an installed package is. CPU time includes the solver's child processes.
"""

import argparse
import compileall
import os
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

import gascvx

DATA = Path(os.environ.get("GASCVX_DATA", Path(__file__).parents[2] / "shared"))
FILES = [str(DATA / "gaslib" / "GasLib-11" / f"GasLib-11.{kind}") for kind in ("net", "scn")]
BASELINE = "import cvxpy"
COMMANDS = {
    BASELINE: ["-c", BASELINE],
    "gascvx solve": ["-m", "gascvx", "solve", *FILES],
    "… --study paper": ["-m", "gascvx", "solve", *FILES, "--study", "paper"],
    "gascvx --help": ["-m", "gascvx", "--help"],
}


def timed(arguments: list[str]) -> tuple[float, float]:
    """Seconds by the clock, and of CPU."""
    clock, cpu = time.perf_counter(), _children_cpu()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - clock, _children_cpu() - cpu


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=9)
    runs = parser.parse_args().runs
    compileall.compile_dir(Path(gascvx.__file__).parent, quiet=1)
    rounds = [{name: timed(command) for name, command in COMMANDS.items()} for _ in range(runs)]

    print("| Command | Median (s) | Ratio | Worst ratio | CPU (s) | CPU ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for name in COMMANDS:
        clock, cpu = ([one[name][kind] for one in rounds] for kind in (0, 1))
        ratios = [[one[name][kind] / one[BASELINE][kind] for one in rounds] for kind in (0, 1)]
        medians = [statistics.median(values) for values in (clock, ratios[0], cpu, ratios[1])]
        figures = [*medians[:2], max(ratios[0]), *medians[2:]]
        print(f"| `{name}` | {' | '.join(f'{figure:.2f}' for figure in figures)} |")


if __name__ == "__main__":
    main()
