"""The arguments and options that commands share. The library checks their values."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from gascvx.cli import values

DEFAULT_TIME_LIMIT = 300.0
DEFAULT_GAP = 1e-4


def _panel(title: str) -> Callable[..., Any]:
    def option(names: str, metavar: str | None, text: str, parser: Any = None) -> Any:
        return typer.Option(
            *names.split(), metavar=metavar, help=text, parser=parser, rich_help_panel=title
        )

    return option


case_option, method_option, output_option = map(_panel, ("Case", "Method", "Output"))


def argument(name: str, text: str) -> Any:
    return typer.Argument(metavar=name, help=text)


Network = Annotated[
    str,
    argument(
        "NETWORK",
        "A workbook, a GasLib or matgas file, a folder or zip of CSV tables or of GasLib files, "
        "or the word example.",
    ),
]
Nomination = Annotated[
    str | None, argument("NOMINATION", "The loads: a GasLib .scn file, or a folder or zip of them.")
]

Study = Annotated[
    str | None,
    case_option(
        "--study",
        "NAME|FILE",
        "Periods, prices and rules: default, paper, detailed or a TOML file.",
    ),
]
Objective = Annotated[
    str, case_option("--objective", "NAME", "What to minimise: cost (g1), boost (g2) or fuel (g3).")
]
Objectives = Annotated[
    list[str] | None,
    case_option("--objective --objectives", "NAME,...", "cost, boost or fuel. Default: cost."),
]
Stress = Annotated[
    float, case_option("--stress", "X", "Multiply every load by this.", values.stress)
]
Stresses = Annotated[
    list[str] | None,
    case_option("--stress --stresses", "X,...", "Multiply every load by each. Default: 1."),
]
Periods = Annotated[
    int | None,
    case_option("--periods", "N", "Replace the study's number of periods.", values.whole),
]
Balance = Annotated[bool, case_option("--balance", None, "Scale the entries to meet the exits.")]
Scenario = Annotated[
    str | None, case_option("--scenario", "NAME", "Pick one of several nominations by name.")
]
After = Annotated[
    str | None,
    case_option("--after", "RESULT", "Start from the state in which this earlier result ends."),
]
AfterPeriod = Annotated[
    int | None,
    case_option("--after-period", "N", "With --after: from the end of its period N.", values.whole),
]
Stations = Annotated[
    str | None,
    case_option(
        "--stations",
        "FILE",
        "The machines for the study detailed. Default: the .cs file beside the network.",
    ),
]
Decisions = Annotated[
    str | None,
    case_option(
        "--decisions",
        "FILE",
        "What switches together in the study detailed. Default: the .cdf file beside the network.",
    ),
]

Method = Annotated[
    str,
    method_option(
        "--method",
        "NAME",
        "auto; the paper's R1, R2 or R3; global, which is SCIP alone; or a pipe form: hull, "
        "mccormick, polyhedral or a plugin's.",
    ),
]
COMPRESSOR_FORMS = "power, soc, soc-4 to soc-9, soc-plain, none or a plugin's"
Compressor = Annotated[
    str,
    method_option("--compressor", "FORM", f"The compressor form in R1 to R3: {COMPRESSOR_FORMS}."),
]
Tighten = Annotated[
    str, method_option("--tighten", "HOW", "Tighten variable bounds: none, propagate or obbt.")
]
Solver = Annotated[
    str | None, method_option("--solver", "NAME", "For R1 to R3; gascvx solvers lists them.")
]


def time_limit(scope: str) -> Any:
    text = f"The limit for {scope}, such as 90, 5min or 1h."
    return method_option("--time-limit", "SECONDS", text, values.seconds)


TimeLimit = Annotated[float, time_limit("the whole command")]
Gap = Annotated[
    float,
    method_option("--gap", "FRACTION", "Stop at this gap, such as 0.01 or 1%.", values.fraction),
]
Continuous = Annotated[
    bool, method_option("--continuous", None, "Let every binary take any value from 0 to 1.")
]
Explain = Annotated[
    bool,
    method_option(
        "--explain",
        None,
        "If the case is infeasible, find which limits to relax and how much can be served.",
    ),
]
Cores = Annotated[
    int | None, method_option("--cores", "N", "Use at most this many. Default: all.", values.whole)
]
Plugins = Annotated[
    list[str] | None,
    method_option(
        "--plugin", "FILE|MODULE", "Python code that registers forms, or defines extend(model)."
    ),
]

Out = Annotated[Path | None, output_option("--out", "FILE", "Write the result as JSON.")]
Report = Annotated[Path | None, output_option("--report", "FILE", "Write the report as HTML.")]
Csv = Annotated[Path | None, output_option("--csv", "FOLDER", "Write the tables as CSV files.")]
