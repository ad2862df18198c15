"""`gascvx compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gascvx.cli import options as option
from gascvx.cli import values
from gascvx.cli.exits import Exit
from gascvx.cli.inputs import input_files, load_case
from gascvx.cli.outputs import check_outputs, refuse_input
from gascvx.cli.startup import import_solvers
from gascvx.cli.terminal import complain, say, show, width
from gascvx.errors import InputError
from gascvx.io.atomic import write_atomically
from gascvx.io.plugins import load_plugins

if TYPE_CHECKING:
    import pandas as pd

_SUFFIXES = (".csv", ".md", ".tex")
_RATIOS = "Performance ratios: share of the best gaps, in per cent"


Methods = Annotated[
    list[str] | None,
    option.method_option(
        "--method --methods", "NAME,...", "Default: R1, R2, R3, plugins' pipe forms and global."
    ),
]
Compressors = Annotated[
    list[str] | None,
    option.method_option(
        "--compressor --compressors",
        "FORM,...",
        f"{option.COMPRESSOR_FORMS}. Default: soc, power and plugins'.",
    ),
]
EachLimit = Annotated[float, option.time_limit("each run")]
Files = Annotated[
    list[Path] | None,
    option.output_option("--out", "FILE", "Save as .csv, .md or .tex. May be repeated."),
]


def compare(
    context: typer.Context,
    network: option.Network,
    nomination: option.Nomination = None,
    study: option.Study = None,
    objective: option.Objectives = None,
    stress: option.Stresses = None,
    periods: option.Periods = None,
    balance: option.Balance = False,
    scenario: option.Scenario = None,
    after: option.After = None,
    after_period: option.AfterPeriod = None,
    stations: option.Stations = None,
    decisions: option.Decisions = None,
    method: Methods = None,
    compressor: Compressors = None,
    tighten: option.Tighten = "propagate",
    continuous: option.Continuous = False,
    solver: option.Solver = None,
    time_limit: EachLimit = 60.0,
    gap: option.Gap = option.DEFAULT_GAP,
    plugin: option.Plugins = None,
    out: Files = None,
) -> None:
    """Run several methods on one network, and set them side by side.

    Each method runs with each compressor form, objective and stress.
    """
    files, stresses = out or [], values.stresses(stress)
    for file in files:
        if file.suffix.lower() not in _SUFFIXES:
            raise InputError(f"{file}: the name must end in .csv, .md or .tex")
    check_outputs(files, input_files(context.params))

    import_solvers()
    from gascvx.api import compare as comparison

    case = load_case(context.params, stress=1.0)
    refuse_input(files, case.checksums.values())
    extensions = _extensions(plugin)  # first, since a plugin may register forms
    table = comparison.compare(
        case,
        methods=values.names(method),
        compressors=values.names(compressor) if compressor else comparison.usual_forms(power=True),
        objectives=values.names(objective),
        stresses=stresses,
        extensions=extensions,
        tighten=tighten,
        solver=solver,
        time_limit=time_limit,
        gap=gap,
        continuous=continuous,
        progress=_announce,
    )
    if table.empty:
        raise KeyboardInterrupt
    if (table["status"] == "refused").all():
        raise InputError(table["note"].iloc[0])
    sections = _sections(table)
    try:
        for file in files:
            _save(file, table, sections)
    finally:
        _print(sections)
    if files:
        say(f"Wrote {', '.join(map(str, files))}")
    answered = table["dual_bound"].notna() | table["primal_bound"].notna()
    wrong = (table["status"] == "wrong bound").any()
    if wrong or not (answered | (table["status"] == "infeasible")).any():
        raise typer.Exit(Exit.UNDECIDED)


def _extensions(names: list[str] | None) -> dict[str, Any]:
    """Load the plugins, and return by name the `extend(model)` of each that has one."""
    return {one.name: one.extend for one in load_plugins(names) if hasattr(one.load(), "extend")}


def _announce(row: dict[str, Any]) -> None:
    form = f" with {row['compressor']}" if row["compressor"] else ""
    instance = f"objective {row['objective']}, stress {row['stress']:g}"
    complain(f"{row['method']}{form} ({instance}): {row['status']}", "dim")


def _sections(table: "pd.DataFrame") -> dict[str, "pd.DataFrame"]:
    from gascvx.api.compare import FIGURES, INSTANCE, SIZES, performance_ratios

    run = [*INSTANCE[1 if table["model"].nunique() == 1 else 0 :], "method", "compressor"]
    sections = {
        "Bounds and times": table[[*run, *FIGURES, "status"]],
        "Relaxations after presolve": table[[*run, *SIZES, "solver"]].dropna(subset=SIZES),
        _RATIOS: performance_ratios(table),
        "Notes": table.loc[table["note"] != "", [*run, "note"]],
    }
    if table["best_share"].isna().all():  # bounds alone have no gaps to rank
        del sections[_RATIOS]
    return {title: section for title, section in sections.items() if len(section)}


def _print(sections: dict[str, "pd.DataFrame"]) -> None:
    from gascvx.cli.table_text import aligned

    for title, section in sections.items():
        say(title, "bold")
        # What all of an instance's runs share is said once, above them, to fit the window.
        shared = list(section.columns[: list(section.columns).index("method")])
        for key, runs in section.groupby(shared, sort=False) if shared else [((), section)]:
            if shared:
                said = (f"{value:g}" if isinstance(value, float) else value for value in key)
                say(", ".join(map(" ".join, zip(shared, said, strict=True))), "cyan")
            show([*aligned(runs.drop(columns=shared), width(), keys=2), ""])


def _save(file: Path, table: "pd.DataFrame", sections: dict[str, "pd.DataFrame"]) -> None:
    from gascvx.cli.table_text import latex, markdown
    from gascvx.io.tables.csv_output import write_csv

    suffix = file.suffix.lower()
    if suffix == ".csv":
        plain = table.astype(object).where(table.notna(), None)
        write_csv(file, list(table.columns), plain.itertuples(index=False, name=None))
    elif suffix == ".md":
        write_atomically(file, "\n".join(f"## {t}\n\n{markdown(s)}" for t, s in sections.items()))
    else:
        write_atomically(file, "\n".join(f"% {t}\n{latex(s)}" for t, s in sections.items()))
