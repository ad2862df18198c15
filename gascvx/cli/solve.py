"""`gascvx solve` and `gascvx bound`."""

import time
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import typer

from gascvx.cli import options as option
from gascvx.cli.exits import Exit, explain_failure, interrupts_held
from gascvx.cli.live import live_progress
from gascvx.cli.outputs import Outputs
from gascvx.cli.terminal import say
from gascvx.errors import InputError
from gascvx.io.plugins import Plugin, load_plugins

if TYPE_CHECKING:
    from gascvx.api.result import Result
    from gascvx.network.case import Case

CASE_KEYS = ("network", "nomination", "study", "stress", "periods", "balance", "scenario")
METHOD_KEYS = (
    *("method", "compressor", "tighten", "solver", "time_limit"),
    *("gap", "continuous", "explain", "cores"),
)


def solve(
    context: typer.Context,
    network: option.Network,
    nomination: option.Nomination = None,
    study: option.Study = None,
    objective: option.Objective = "cost",
    stress: option.Stress = 1.0,
    periods: option.Periods = None,
    balance: option.Balance = False,
    scenario: option.Scenario = None,
    method: option.Method = "auto",
    compressor: option.Compressor = "soc",
    tighten: option.Tighten = "propagate",
    solver: option.Solver = None,
    time_limit: option.TimeLimit = option.DEFAULT_TIME_LIMIT,
    gap: option.Gap = option.DEFAULT_GAP,
    explain: option.Explain = False,
    cores: option.Cores = None,
    plugin: option.Plugins = None,
    out: option.Out = None,
    report: option.Report = None,
    csv: option.Csv = None,
) -> None:
    """Find the cheapest schedule, and prove how far from the optimum it can be."""
    _run("solve", context, Outputs(out, report, csv), plugin or [])


def bound(
    context: typer.Context,
    network: option.Network,
    nomination: option.Nomination = None,
    study: option.Study = None,
    objective: option.Objective = "cost",
    stress: option.Stress = 1.0,
    periods: option.Periods = None,
    balance: option.Balance = False,
    scenario: option.Scenario = None,
    method: option.Method = "R1",
    compressor: option.Compressor = "soc",
    tighten: option.Tighten = "propagate",
    continuous: option.Continuous = False,
    solver: option.Solver = None,
    time_limit: option.TimeLimit = option.DEFAULT_TIME_LIMIT,
    gap: option.Gap = option.DEFAULT_GAP,
    explain: option.Explain = False,
    cores: option.Cores = None,
    plugin: option.Plugins = None,
    out: option.Out = None,
    report: option.Report = None,
    csv: option.Csv = None,
) -> None:
    """Solve a relaxation alone: a lower bound on the cost, and no schedule."""
    _run("bound", context, Outputs(out, report, csv), plugin or [])


def _run(task: str, context: typer.Context, outputs: Outputs, code: list[str]) -> None:
    given, started = context.params, context.obj or time.monotonic()

    # Ctrl-C waits for the case, without which no result file can be written.
    with interrupts_held() as interrupted:
        from gascvx.io.loading import load

        outputs.check([given["network"], given["nomination"], given["study"], *code])
        case = load(**{key: given[key] for key in CASE_KEYS})
        outputs.spare(case.checksums.values())
        plugins = load_plugins(code)
        options = checked_options(given["objective"], method_keywords(given))

    try:
        if interrupted.is_set():
            raise KeyboardInterrupt
        result = _answer(task, case, given, plugins, started)
    except InputError:
        raise
    except (Exception, KeyboardInterrupt) as error:
        result = _unanswered(case, options, error, time.monotonic() - started)

    with interrupts_held():
        from gascvx.cli.summary import print_summary

        result.options |= {"time_limit": options["time_limit"], "scenario": given["scenario"]}
        result.seconds["command"] = time.monotonic() - started
        try:
            outputs.write(result)
        finally:
            print_summary(result)
    if str(outputs):
        say(f"\nWrote {outputs}")
    raise typer.Exit(Exit.of(result.status))


def method_keywords(given: dict[str, Any]) -> dict[str, Any]:
    return {key: given[key] for key in METHOD_KEYS if key in given}


def checked_options(objective: str, keywords: dict[str, Any]) -> dict[str, Any]:
    """The options as a result records them, or an InputError."""
    from gascvx.problem.objectives import canonical_objective
    from gascvx.search.options import Options
    from gascvx.solvers.registry import check_available

    options = Options(**keywords)
    if options.solver:
        check_available(options.solver)
    return {"objective": canonical_objective(objective)} | asdict(options)


def _answer(
    task: str, case: "Case", given: dict[str, Any], plugins: tuple[Plugin, ...], started: float
) -> "Result":
    from gascvx.api import solve as algorithms
    from gascvx.problem.gas_model import build_model

    model = build_model(case, given["objective"])
    notes = [note for plugin in plugins for note in plugin.extend(model)]
    run = algorithms.solve if task == "solve" else algorithms.bound
    keywords = method_keywords(given)
    keywords["time_limit"] = max(given["time_limit"] - (time.monotonic() - started), 0.0)
    with live_progress() as show:
        result = run(model, progress=show, **keywords)
    result.notes += notes
    return result


def _unanswered(
    case: "Case", options: dict[str, Any], error: BaseException, seconds: float
) -> "Result":
    """A result that claims nothing, so that an earlier run's file is not taken for this one's."""
    from gascvx.api.result import Result

    return Result(
        case=case,
        status="unknown",
        lower_bound=None,
        upper_bound=None,
        schedule=None,
        seconds={"total": seconds, "relaxation": 0.0, "polish": 0.0},
        notes=[*case.notes, explain_failure(error)],
        options=options,
        history=[],
        stages={},
        solvers={},
        stop_reason="interrupted" if isinstance(error, KeyboardInterrupt) else "solver_failed",
    )
