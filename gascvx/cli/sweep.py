"""`gascvx sweep`."""

from collections import Counter
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gascvx.cli import options as option
from gascvx.cli.exits import Exit
from gascvx.cli.options import case_option, method_option, output_option
from gascvx.cli.outputs import check_folder
from gascvx.cli.solve import checked_options, method_keywords
from gascvx.cli.sweep_display import sweep_progress
from gascvx.cli.terminal import complain, count, say
from gascvx.errors import InputError
from gascvx.io.plugins import load_plugins

if TYPE_CHECKING:
    from gascvx.sweep.jobs import Endings
    from gascvx.sweep.run import Sweep

Nominations = Annotated[
    str | None, typer.Argument(metavar="NOMINATIONS", help="A folder or zip of .scn files.")
]
Objectives = Annotated[
    list[str] | None, case_option("--objective", "NAME", "cost, boost or fuel; may be repeated.")
]
Stresses = Annotated[
    list[float] | None, case_option("--stress", "X", "Multiplies every load; may be repeated.")
]
TimeLimit = Annotated[float, method_option("--time-limit", "SECONDS", "For each case.")]
Workers = Annotated[
    int | None,
    typer.Option("--cores", "--workers", metavar="N", help="Cases at once; else one a core."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
]
Out = Annotated[Path, output_option("--out", "FOLDER", "For the results, summary and overview.")]
Overwrite = Annotated[
    bool, output_option("--overwrite", None, "Replace results of other inputs or options.")
]


def sweep(
    context: typer.Context,
    network: option.Network,
    out: Out,
    nominations: Nominations = None,
    study: option.Study = None,
    objective: Objectives = None,
    stress: Stresses = None,
    periods: option.Periods = None,
    balance: option.Balance = False,
    method: option.Method = "auto",
    compressor: option.Compressor = "soc",
    tighten: option.Tighten = "propagate",
    solver: option.Solver = None,
    time_limit: TimeLimit = option.DEFAULT_TIME_LIMIT,
    gap: option.Gap = option.DEFAULT_GAP,
    explain: option.Explain = False,
    plugin: option.Plugins = None,
    cores: Workers = None,
    scheduler: Scheduler = None,
    overwrite: Overwrite = False,
) -> None:
    """Solve many nominations. The same command again goes on where it stopped."""
    from gascvx.search.options import Options
    from gascvx.sweep.cluster import connected, run_on_cluster
    from gascvx.sweep.folder import Folder
    from gascvx.sweep.inputs import read_inputs
    from gascvx.sweep.jobs import plan
    from gascvx.sweep.local import run_locally
    from gascvx.sweep.run import Sweep

    check_folder(out)
    plugins, stresses = load_plugins(plugin), stress or [1.0]
    keywords = method_keywords(context.params)
    workers = Options(cores=keywords.pop("cores")).workers
    objectives = [checked_options(name, keywords)["objective"] for name in objective or ["cost"]]
    setup, files = read_inputs(
        network,
        nominations,
        study=study,
        periods=periods,
        balance=balance,
        stresses=stresses,
        options=keywords,
        plugins=plugins,
    )
    jobs, folder = plan(setup, files, stresses, objectives), Folder(out)
    with (
        connected(scheduler) if scheduler else nullcontext() as client,
        folder.claimed(jobs, overwrite=overwrite),
    ):
        work = Sweep(folder, jobs)
        left = work.pending
        _follow(work, run_on_cluster(left, client) if client else run_locally(left, workers))
    _conclude(work)


def _follow(work: "Sweep", endings: "Endings") -> None:
    done, total = len(work.rows), len(work.rows) + len(work.pending)
    say(f"{count(total, 'case')}: {done} done before, {len(work.pending)} to solve")
    if work.outdated:
        say(f"Solving {len(work.outdated)} again: the inputs changed, or the result is damaged")
    try:
        with sweep_progress(done, total) as step:
            work.record(endings, step)
    except (KeyboardInterrupt, ConnectionError) as error:
        cause = f": {error}" if str(error) else ""
        complain(f"Stopped after {len(work.rows)} of {total}{cause}. The same command goes on.")
        raise typer.Exit(Exit.UNDECIDED) from None


def _conclude(work: "Sweep") -> None:
    from gascvx.sweep.folder import OVERVIEW, SUMMARY

    verdicts = Counter(row["status"] for row in work.rows)
    say(", ".join(f"{times} {status}" for status, times in verdicts.most_common()), "bold")
    say(f"Wrote {work.folder.path / SUMMARY} and {work.folder.path / OVERVIEW}")
    if len(work.failures) == len(work.rows):
        if all(failure.is_bad_input for failure in work.failures):
            raise InputError(f"every case is bad input, such as {work.failures[0].reason}")
        raise typer.Exit(Exit.UNDECIDED)
