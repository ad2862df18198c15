"""`gascvx check`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gascvx.cli import options as option
from gascvx.cli.exits import Exit
from gascvx.cli.terminal import say
from gascvx.results.words import count, figure

if TYPE_CHECKING:
    from gascvx.results.violation import Violation

SHOWN_PER_RULE = 10


def check(
    network: option.Network,
    result: Annotated[Path, option.case_option("--result", "FILE", "The result file to check.")],
    nomination: option.Nomination = None,
    scenario: option.Scenario = None,
    stations: option.Stations = None,
    decisions: option.Decisions = None,
) -> None:
    """Verify a saved schedule and its cost against the input files.

    No solver runs. The study, the stress and the horizon come from the result.
    """
    from gascvx.api.check import examine
    from gascvx.io.loading import load_as_stored
    from gascvx.io.result_file import read_result_file, stored_case
    from gascvx.io.sources import is_collection
    from gascvx.results.service import shortage_sentence

    file = read_result_file(result)
    stored = stored_case(file, result)
    if scenario is None and is_collection(nomination or network):
        scenario = str(file.options.get("scenario") or "") or None
    named = {"scenario": scenario, "stations": stations, "decisions": decisions}
    case = load_as_stored(stored, network, nomination, **named)

    found, schedule = examine(case, file, str(result)), file.written_schedule()
    if found.faults:
        _print_faults(found.faults)
    else:
        say("valid: the schedule satisfies every constraint", "bold green")
        if schedule and (shortage := shortage_sentence(case.instance, schedule)):
            say(shortage, "bold red")
        if found.cost is None:
            say("Its cost was not checked: the objective is a model's own.")
        else:
            say(f"It costs {figure(found.cost)}, as stated.")
    if any(stored.checksums.get(role, read) != read for role, read in case.checksums.items()):
        say("These input files are not, byte for byte, those that the result was solved from.")
    for role in ("stations", "decisions"):
        if role in stored.checksums and role not in case.checksums:
            say(f"The {role} are taken from the result. To read their file, pass --{role}.")
    if found.faults:
        say("Do not use this schedule. For a valid one, run gascvx solve on these files.")
    raise typer.Exit(Exit.FAULT_FOUND if found.faults else Exit.ANSWERED)


def _print_faults(faults: "list[Violation]") -> None:
    say(f"invalid: {count(len(faults), 'fault')}", "bold red")
    seen: Counter[str] = Counter()
    for fault in faults:
        seen[fault.rule] += 1
        if seen[fault.rule] <= SHOWN_PER_RULE:
            say(f"  - {fault}")
    for rule, times in seen.items():
        if times > SHOWN_PER_RULE:
            say(f"  - Rule {rule} is broken {count(times - SHOWN_PER_RULE, 'more time')}.")
