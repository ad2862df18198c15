"""`gascvx info`."""

from typing import Annotated

import typer

from gascvx.cli import options as option
from gascvx.cli.inputs import load_case
from gascvx.cli.terminal import say, show, width

EveryRow = Annotated[bool, option.output_option("--all", None, "Show long tables in full.")]


def info(
    context: typer.Context,
    network: option.Network,
    nomination: option.Nomination = None,
    study: option.Study = None,
    stress: option.Stress = 1.0,
    periods: option.Periods = None,
    balance: option.Balance = False,
    scenario: option.Scenario = None,
    after: option.After = None,
    after_period: option.AfterPeriod = None,
    stations: option.Stations = None,
    decisions: option.Decisions = None,
    every_row: EveryRow = False,
) -> None:
    """Show what was understood of the files, and what will be ignored."""
    from gascvx.api import info as description
    from gascvx.io.discovery import NoNominationError

    try:
        case = load_case(context.params)
    except NoNominationError as reason:
        if nomination is not None or scenario is not None:
            raise
        case = load_case(context.params, nomination={})  # the network alone is worth a look
        case.notes.insert(0, f"No loads are shown. {reason}")
    most = None if every_row else description.SHOWN_ROWS
    sections = description.info(case).sections(width(), most, "--all")
    for number, (title, lines) in enumerate(sections):
        say("\n" * bool(number) + title, "bold")
        show(lines)
