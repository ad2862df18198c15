"""`gascvx sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gascvx.cli import options as option
from gascvx.cli import values
from gascvx.cli.exits import Exit
from gascvx.cli.inputs import case_keywords
from gascvx.cli.options import method_option, output_option
from gascvx.cli.outputs import refuse_file_as_folder
from gascvx.cli.solve import method_keywords
from gascvx.cli.startup import import_solvers
from gascvx.cli.sweep_display import print_outcome, sweep_progress
from gascvx.cli.terminal import complain, say
from gascvx.results.words import count

if TYPE_CHECKING:
    from gascvx.sweep.jobs import Endings
    from gascvx.sweep.run import Sweep

Nominations = Annotated[
    str | None,
    option.argument("NOMINATIONS", "A folder or zip of .scn files. Default: the network's own."),
]
TimeLimit = Annotated[float, option.time_limit("each case")]
Workers = Annotated[
    int | None,
    method_option("--cores --workers", "N", "Cases at once. Default: one a core.", values.whole),
]
Scheduler = Annotated[
    str | None, method_option("--scheduler", "ADDRESS", "Run on the Dask cluster at this address.")
]
Out = Annotated[Path, output_option("--out", "FOLDER", "For the results, summary and overview.")]
Overwrite = Annotated[
    bool, output_option("--overwrite", None, "Replace results of other inputs or options.")
]


def sweep(
    context: typer.Context,
    network: option.Network,
    nominations: Nominations = None,
    *,
    study: option.Study = None,
    objective: option.Objectives = None,
    stress: option.Stresses = None,
    periods: option.Periods = None,
    balance: option.Balance = False,
    after: option.After = None,
    after_period: option.AfterPeriod = None,
    stations: option.Stations = None,
    decisions: option.Decisions = None,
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
    out: Out,
    overwrite: Overwrite = False,
) -> None:
    """Solve many nominations, stresses and objectives into a folder.

    Run the same command again to go on where it stopped.
    """
    refuse_file_as_folder(out, "--out")
    stresses = values.stresses(stress)

    import_solvers()
    from gascvx.sweep.folder import OVERVIEW, SUMMARY
    from gascvx.sweep.inputs import plan_sweep
    from gascvx.sweep.run import opened

    jobs = plan_sweep(
        network,
        nominations,
        reading=case_keywords(context.params, without=("network", "stress")),
        stresses=stresses,
        objectives=values.names(objective),
        options=method_keywords(context.params) | {"cores": None},
        plugins=plugin,
    )
    with opened(jobs, out, cores=cores, scheduler=scheduler, overwrite=overwrite) as (
        work,
        endings,
    ):
        _follow(work, endings)
    print_outcome(work.rows)
    say(f"Wrote {out / SUMMARY} and {out / OVERVIEW}")
    work.refuse_if_all_is_bad_input()
    if work.failures:
        say("The summary has each error's reason. Run the same command to try those cases again.")
    if len(work.failures) == len(work.rows):
        raise typer.Exit(Exit.UNDECIDED)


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
        complain(
            f"Stopped after {len(work.rows)} of {total}{cause}. Run the same command to go on."
        )
        raise typer.Exit(Exit.UNDECIDED) from None
