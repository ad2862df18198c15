"""The commands, in the order that --help lists them."""

from collections.abc import Callable
from typing import Annotated

import typer

from gascvx._version import __version__
from gascvx.cli.check import check
from gascvx.cli.compare import compare
from gascvx.cli.convert import convert
from gascvx.cli.diff import diff
from gascvx.cli.example import example
from gascvx.cli.exits import guarded
from gascvx.cli.export import export
from gascvx.cli.info import info
from gascvx.cli.report import report
from gascvx.cli.solve import bound, solve
from gascvx.cli.solvers import solvers
from gascvx.cli.sweep import sweep
from gascvx.cli.usage import Command, Group

# Each with the arguments that its help page suggests.
COMMANDS: dict[Callable[..., None], str] = {
    solve: "example --out result.json --report report.html",
    check: "example --result result.json",
    report: "result.json",
    diff: "plan.json outage.json --report outage.html",
    sweep: "example --stress 0.8,1 --out runs",
    info: "example",
    convert: "example --out network.xlsx",
    example: "plan",
    bound: "example --compressor power --continuous",
    compare: "example --periods 2 --method R1,R3",
    export: "example --out model.nl",
    solvers: "",
}

app = typer.Typer(
    name="gascvx",
    cls=Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="gascvx solve example --report report.html, or gascvx COMMAND --help",
)

for command, arguments in COMMANDS.items():
    suggestion = f"gascvx {command.__name__} {arguments}" if arguments else None
    app.command(cls=Command, epilog=suggestion)(guarded(command))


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
