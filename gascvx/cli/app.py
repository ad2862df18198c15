"""The commands, in the order that --help lists them."""

from typing import Annotated

import typer

from gascvx._version import __version__
from gascvx.cli.check import check
from gascvx.cli.compare import compare
from gascvx.cli.example import example
from gascvx.cli.exits import guarded
from gascvx.cli.export import export
from gascvx.cli.info import info
from gascvx.cli.report import report
from gascvx.cli.solve import bound, solve
from gascvx.cli.solvers import solvers
from gascvx.cli.sweep import sweep

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Try: gascvx solve example --report report.html",
)

for command in (solve, bound, check, report, sweep, info, compare, export, solvers, example):
    app.command()(guarded(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"gascvx {__version__}")
        raise typer.Exit


@app.callback()
def gascvx(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Least-cost schedules for gas networks, with a proven gap to the global optimum."""
