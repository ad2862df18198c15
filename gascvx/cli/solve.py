"""`gascvx solve` and `gascvx bound`."""

import time
from typing import TYPE_CHECKING, Any

import typer

from gascvx.cli import options as option
from gascvx.cli.exits import Exit, explain_failure, interrupts_held
from gascvx.cli.inputs import input_files, load_case
from gascvx.cli.live import live_progress
from gascvx.cli.outputs import Outputs, refuse_input
from gascvx.cli.startup import import_solvers
from gascvx.cli.terminal import complain, say
from gascvx.errors import BoundError, InputError
from gascvx.io.plugins import Plugin, load_plugins

if TYPE_CHECKING:
    from gascvx.api.result import Result
    from gascvx.network.case import Case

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
    after: option.After = None,
    after_period: option.AfterPeriod = None,
    stations: option.Stations = None,
    decisions: option.Decisions = None,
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
    """Find the cheapest schedule, and prove how close to the optimum it is."""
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
    after: option.After = None,
    after_period: option.AfterPeriod = None,
    stations: option.Stations = None,
    decisions: option.Decisions = None,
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
    """Solve a relaxation alone, for a lower bound on the cost."""
    _run("bound", context, Outputs(out, report, csv), plugin or [])


def _run(task: str, context: typer.Context, outputs: Outputs, code: list[str]) -> None:
    given, started = context.params, context.obj or time.monotonic()
    outputs.check(input_files(given))
    case = load_case(given)
    refuse_input(outputs.files, case.checksums.values())

    # A library that is interrupted while it loads may take that for a failed import.
    with interrupts_held() as interrupted:
        import_solvers()
        from gascvx.api.options import checked_options
        from gascvx.cli.summary import next_step, print_summary

        plugins = load_plugins(code)
        options = checked_options(given["objective"], method_keywords(given))
    if interrupted.is_set():
        raise KeyboardInterrupt

    try:
        result, failure = _answer(task, case, given, plugins, started), None
    except InputError:
        raise
    except Exception as error:
        result, failure = _unanswered(case, options, error, time.monotonic() - started), error
    if _is_not_worth_saving(result, outputs):
        kept = f" Nothing was written to {outputs}." if str(outputs) else ""
        complain(f"Interrupted before a schedule was found.{kept}")
        raise typer.Exit(Exit.UNDECIDED)

    with interrupts_held():
        result.options |= {"time_limit": options["time_limit"], "scenario": given["scenario"]}
        result.seconds["command"] = time.monotonic() - started
        try:
            outputs.write(result)
        finally:
            print_summary(result)
    if str(outputs):
        say(f"\nWrote {outputs}")
    if advice := _plugin_advice(failure, code) or next_step(result):
        say(f"\n{advice}")
    raise typer.Exit(Exit.of(result.status))


def _is_not_worth_saving(result: "Result", outputs: Outputs) -> bool:
    """After Ctrl-C, a bound alone may fill new files, but it replaces no earlier result."""
    if (result.status, result.stop_reason) != ("unknown", "interrupted"):
        return False
    return not result.proven_bound or any(file.exists() for file in outputs.files)


def _plugin_advice(failure: Exception | None, plugins: list[str]) -> str | None:
    if not (plugins and isinstance(failure, BoundError)):
        return None
    return f"Look for the fault in {', '.join(plugins)}, or solve again without --plugin."


def method_keywords(given: dict[str, Any]) -> dict[str, Any]:
    return {key: given[key] for key in METHOD_KEYS if key in given}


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
    case: "Case", options: dict[str, Any], error: Exception, seconds: float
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
        stop_reason="solver_failed",
    )
