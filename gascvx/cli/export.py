"""`gascvx export`."""

from pathlib import Path
from typing import Annotated

import typer

from gascvx.cli import options as option
from gascvx.cli.inputs import input_files, load_case
from gascvx.cli.outputs import check_outputs
from gascvx.cli.startup import import_solvers
from gascvx.cli.terminal import say
from gascvx.io.plugins import load_plugins

File = Annotated[
    Path,
    option.output_option(
        "--out", "FILE", "A relaxation as .cbf or .mps; the MINLP as .nl or .cip."
    ),
]
Method = Annotated[
    str | None,
    option.method_option(
        "--method", "NAME", "The relaxation. Default: R1 in .cbf, and R3 in .mps."
    ),
]
Compressor = Annotated[
    str | None,
    option.method_option(
        "--compressor",
        "FORM",
        f"{option.COMPRESSOR_FORMS}. Default: soc in .cbf, and none in .mps.",
    ),
]


def export(
    context: typer.Context,
    network: option.Network,
    nomination: option.Nomination = None,
    *,
    out: File,
    study: option.Study = None,
    objective: option.Objective = "cost",
    stress: option.Stress = 1.0,
    periods: option.Periods = None,
    balance: option.Balance = False,
    scenario: option.Scenario = None,
    after: option.After = None,
    after_period: option.AfterPeriod = None,
    stations: option.Stations = None,
    decisions: option.Decisions = None,
    method: Method = None,
    compressor: Compressor = None,
    tighten: option.Tighten = "propagate",
    continuous: option.Continuous = False,
    plugin: option.Plugins = None,
) -> None:
    """Write a relaxation, or the exact MINLP, for another solver."""
    check_outputs([out], input_files(context.params))

    import_solvers()
    from gascvx.api import export as writing
    from gascvx.problem.gas_model import build_model

    case, plugins = load_case(context.params), load_plugins(plugin)
    model = build_model(case, objective)
    for one in plugins:
        one.extend(model)
    writing.export(
        model, out, method=method, compressor=compressor, tighten=tighten, continuous=continuous
    )
    say(f"Wrote {out}")
