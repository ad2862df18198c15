"""`gascvx convert`."""

from pathlib import Path
from typing import Annotated

import typer

from gascvx.cli import options as option
from gascvx.cli.inputs import input_files, load_case
from gascvx.cli.outputs import is_among, is_input, refuse_input
from gascvx.cli.terminal import say, say_command

Out = Annotated[
    str,
    option.output_option("--out", "FILE|FOLDER", "A workbook (.xlsx), or a folder or zip of CSV."),
]
Study = Annotated[
    str | None,
    option.case_option("--study", "NAME|FILE", "Also write this study's stores and loads."),
]


def convert(
    context: typer.Context,
    network: option.Network,
    nomination: option.Nomination = None,
    *,
    study: Study = None,
    balance: option.Balance = False,
    scenario: option.Scenario = None,
    out: Out,
) -> None:
    """Write any network with its loads as tables, to edit in a spreadsheet."""
    if is_among(Path(out), input_files(context.params)):
        raise is_input(Path(out))
    from gascvx.io.tables.writing import write_case

    case = load_case(context.params, study=study or "default")
    refuse_input([Path(out), *Path(out).glob("*.csv")], case.checksums.values())
    tables = write_case(case, out)
    say(f"Wrote {out} with the tables {', '.join(tables)}.\n\nTo solve it, run:")
    options = ["--study", study] * bool(study) + ["--balance"] * balance
    say_command("gascvx", "solve", out, *options)
