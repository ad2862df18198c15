"""`gascvx check`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gascvx.cli import options as option
from gascvx.cli.exits import Exit
from gascvx.cli.terminal import count, figure, say
from gascvx.errors import InputError

if TYPE_CHECKING:
    from gascvx.io.result_file import ResultFile
    from gascvx.network.instance import Instance
    from gascvx.results.violation import Violation

SHOWN_PER_RULE = 10


def check(
    network: option.Network,
    result: Annotated[Path, typer.Option(metavar="FILE", help="The result file to check.")],
    nomination: option.Nomination = None,
    scenario: option.Scenario = None,
) -> None:
    """Verify a saved schedule and its cost against the input files, with no solver."""
    from gascvx.io.loading import load
    from gascvx.io.result_file import read_result_file, stored_case
    from gascvx.io.sources import is_collection

    file = read_result_file(result)
    stored = stored_case(file, result)
    if scenario is None and is_collection(nomination or network):
        scenario = str(file.options.get("scenario") or "") or None
    case = load(
        network,
        nomination,
        study=stored.study,
        stress=stored.stress,
        balance=stored.balance,
        scenario=scenario,
    )
    if file.schedule is None and file.status not in ("optimal", "feasible"):
        raise InputError(f"{result}: its status is {file.status}, so it has no schedule to check")

    faults, cost = _examine(case.instance, file, result)
    if faults:
        _print_faults(faults)
    else:
        say("valid: the schedule keeps every rule", "bold green")
        if cost is None:
            say("Its cost was not checked: the objective is a model's own.")
        else:
            say(f"It costs {figure(cost)}, as stated.")
    if any(stored.checksums.get(role, read) != read for role, read in case.checksums.items()):
        say("These input files are not, byte for byte, those that the result was solved from.")
    raise typer.Exit(Exit.FAULT_FOUND if faults else Exit.ANSWERED)


def _examine(
    instance: "Instance", file: "ResultFile", path: Path
) -> "tuple[list[Violation], float | None]":
    """The faults, and the cost where it can be recomputed."""
    from gascvx.results.claims import false_claims
    from gascvx.results.cost import PARTS, cost_parts
    from gascvx.results.operation import form_violations, is_finite_number
    from gascvx.results.verifier import verify
    from gascvx.results.violation import Violation

    objective, wanted = file.options.get("objective"), file.options.get("gap", option.DEFAULT_GAP)
    if objective not in (*PARTS, "custom") or not is_finite_number(wanted):
        raise InputError(f"{path}: the result file is damaged: options lack an objective or gap")
    if (schedule := file.written_schedule()) is None:
        return [Violation("status", None, None, f"it says {file.status} with no schedule")], None
    if malformed := list(form_violations(instance, schedule)):
        return malformed, None
    cost = sum(cost_parts(instance, schedule, objective).values()) if objective in PARTS else None
    stated = file.model_dump(include={"status", "lower_bound", "upper_bound", "gap"})
    return [*verify(instance, schedule), *false_claims(cost, **stated, gap_wanted=wanted)], cost


def _print_faults(faults: "list[Violation]") -> None:
    say(f"invalid: {count(len(faults), 'fault')}", "bold red")
    seen: Counter[str] = Counter()
    for fault in faults:
        seen[fault.rule] += 1
        if seen[fault.rule] <= SHOWN_PER_RULE:
            say(f"  {fault}")
    for rule, times in seen.items():
        if times > SHOWN_PER_RULE:
            say(f"  Rule {rule} is broken {count(times - SHOWN_PER_RULE, 'more time')}.")
