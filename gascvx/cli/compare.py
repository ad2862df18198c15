"""`gascvx compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gascvx.cli import options as option
from gascvx.cli.exits import Exit
from gascvx.cli.outputs import check_outputs
from gascvx.cli.terminal import console, printable, say
from gascvx.errors import InputError
from gascvx.io.atomic import write_atomically
from gascvx.io.plugins import load_plugins

if TYPE_CHECKING:
    import pandas as pd

_SUFFIXES = (".csv", ".md", ".tex")


def _several(one: str, many: str, metavar: str, text: str, panel: str) -> Any:
    return typer.Option(one, many, metavar=f"{metavar},…", help=text, rich_help_panel=panel)


Methods = Annotated[
    list[str] | None,
    _several("--method", "--methods", "NAME", "Else R1, R2, R3, global and plugins'.", "Method"),
]
Compressors = Annotated[
    list[str] | None,
    _several("--compressor", "--compressors", "FORM", "Else soc and plugins'.", "Method"),
]
Objectives = Annotated[
    list[str] | None, _several("--objective", "--objectives", "NAME", "Else cost.", "Case")
]
Stresses = Annotated[list[str] | None, _several("--stress", "--stresses", "X", "Else 1.", "Case")]
EachLimit = Annotated[float, option.method_option("--time-limit", "SECONDS", "For each run.")]
Files = Annotated[
    list[Path] | None, option.output_option("--out", "FILE", "Save as .csv, .md or .tex.")
]


def compare(
    network: option.Network,
    nomination: option.Nomination = None,
    study: option.Study = None,
    objective: Objectives = None,
    stress: Stresses = None,
    periods: option.Periods = None,
    balance: option.Balance = False,
    scenario: option.Scenario = None,
    method: Methods = None,
    compressor: Compressors = None,
    tighten: option.Tighten = "propagate",
    solver: option.Solver = None,
    time_limit: EachLimit = 60.0,
    gap: option.Gap = option.DEFAULT_GAP,
    plugin: option.Plugins = None,
    out: Files = None,
) -> None:
    """Run methods × compressor forms × objectives × stresses, and set them side by side."""
    files, stresses = out or [], _numbers(_split(stress))
    for file in files:
        if file.suffix.lower() not in _SUFFIXES:
            raise InputError(f"{file}: the name must end in .csv, .md or .tex")
    check_outputs(files, [network, nomination, study, *(plugin or ())])

    from gascvx.api import compare as comparison
    from gascvx.io.loading import load

    case = load(
        network, nomination, study=study, periods=periods, balance=balance, scenario=scenario
    )
    table = comparison.compare(
        case,
        methods=_split(method),
        compressors=_split(compressor),
        objectives=_split(objective),
        stresses=stresses,
        extensions=extensions(plugin),
        tighten=tighten,
        solver=solver,
        time_limit=time_limit,
        gap=gap,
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


def extensions(plugins: list[str] | None) -> dict[str, Any]:
    """Load the plugins, and return by name the `extend(model)` of each that has one."""
    modules = {plugin.name: plugin.load() for plugin in load_plugins(plugins)}
    return {name: one.extend for name, one in modules.items() if hasattr(one, "extend")}


def _split(given: list[str] | None) -> list[str] | None:
    if not given:
        return None
    return [part.strip() for value in given for part in value.split(",") if part.strip()]


def _numbers(texts: list[str] | None) -> list[float] | None:
    try:
        return None if texts is None else [float(text) for text in texts]
    except ValueError:
        raise InputError(f"stress must be numbers, not {','.join(texts or ())!r}") from None


def _announce(row: dict[str, Any]) -> None:
    run = " ".join(str(row[key]) for key in ("objective", "stress", "method", "compressor"))
    console(stderr=True).print(printable(f"{run.strip()}: {row['status']}"), style="dim")


def _sections(table: "pd.DataFrame") -> dict[str, "pd.DataFrame"]:
    from gascvx.api.compare import FIGURES, INSTANCE, SIZES, performance_ratios

    run = [*INSTANCE[1 if table["model"].nunique() == 1 else 0 :], "method", "compressor"]
    sections = {
        "Bounds and times": table[[*run, *FIGURES, "status"]],
        "Relaxations after presolve": table[[*run, *SIZES, "solver"]].dropna(subset=SIZES),
        "Performance ratios: share of the best gaps, in per cent": performance_ratios(table),
        "Notes": table.loc[table["note"] != "", [*run, "note"]],
    }
    return {title: section for title, section in sections.items() if len(section)}


def _print(sections: dict[str, "pd.DataFrame"]) -> None:
    from gascvx.cli.table_text import aligned

    for title, section in sections.items():
        say(title, "bold")
        say(aligned(section))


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
