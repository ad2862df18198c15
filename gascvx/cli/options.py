"""The arguments and options that commands share. The library checks their values."""

from pathlib import Path
from typing import Annotated, Any

import typer

DEFAULT_TIME_LIMIT = 300.0
DEFAULT_GAP = 1e-4


def case_option(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Case")


def method_option(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Method")


def output_option(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="Output")


Network = Annotated[
    str,
    typer.Argument(
        metavar="NETWORK", help="A GasLib or matgas file, a zip or folder, or the word 'example'."
    ),
]
Nomination = Annotated[
    str | None,
    typer.Argument(metavar="NOMINATION", help="A GasLib .scn file, or a zip or folder of them."),
]

Study = Annotated[str | None, case_option("--study", "NAME|FILE", "default, paper or a TOML file.")]
Objective = Annotated[
    str, case_option("--objective", "NAME", "cost (g1), boost (g2) or fuel (g3).")
]
Stress = Annotated[float, case_option("--stress", "X", "Multiply every load by this.")]
Periods = Annotated[int | None, case_option("--periods", "N", "Replace the study's horizon.")]
Balance = Annotated[bool, case_option("--balance", None, "Scale the entries to meet the exits.")]
Scenario = Annotated[
    str | None, case_option("--scenario", "NAME", "Which nomination, where there are several.")
]

Method = Annotated[
    str, method_option("--method", "NAME", "auto, R1, R2, R3, global, or a plugin's form.")
]
Compressor = Annotated[
    str, method_option("--compressor", "FORM", "In R1 to R3: soc, soc-plain, power or none.")
]
Tighten = Annotated[str, method_option("--tighten", "HOW", "none, propagate or obbt.")]
Solver = Annotated[
    str | None, method_option("--solver", "NAME", "For R1 to R3; `gascvx solvers` lists them.")
]
TimeLimit = Annotated[float, method_option("--time-limit", "SECONDS", "For the whole command.")]
Gap = Annotated[float, method_option("--gap", "FRACTION", "Stop at this relative gap.")]
Continuous = Annotated[
    bool, method_option("--continuous", None, "Let every binary take any value from 0 to 1.")
]
Explain = Annotated[
    bool, method_option("--explain", None, "If infeasible: what must give, and what can be served.")
]
Cores = Annotated[int | None, method_option("--cores", "N", "Use at most this many; else all.")]
Plugins = Annotated[
    list[str] | None,
    method_option("--plugin", "FILE|MODULE", "Python code: new forms, or extend(model)."),
]

Out = Annotated[Path | None, output_option("--out", "FILE", "Write the result as JSON.")]
Report = Annotated[Path | None, output_option("--report", "FILE", "Write the report as HTML.")]
Csv = Annotated[Path | None, output_option("--csv", "FOLDER", "Write the tables as CSV.")]
