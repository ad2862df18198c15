"""`gascvx diff`."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from gascvx import columns
from gascvx.cli import options as option
from gascvx.cli.outputs import Outputs
from gascvx.cli.terminal import say, say_rows, show, width
from gascvx.results.words import figure, part_name, percent, signed, visible_parts

if TYPE_CHECKING:
    from gascvx.results.difference import Difference, Pair, Switching
    from gascvx.results.result import ResultData

MOST_ROWS = 20

Page = Annotated[
    Path | None, option.output_option("--report", "FILE", "Draw both side by side, as HTML.")
]


def diff(
    a: Annotated[Path, option.argument("A", "A saved result, such as the plan.")],
    b: Annotated[Path, option.argument("B", "The result to compare it with.")],
    report: Page = None,
) -> None:
    """Show what changes from one saved result to another.

    That is who goes short, the cost and its parts, whether the bounds prove the change in cost, and
    which stations and valves switch differently.
    """
    from gascvx.api import diff as comparison

    Outputs(report=report).check([a, b], offered=())
    difference = comparison.diff(a, b)
    sides = zip("AB", difference.names, (difference.a, difference.b), strict=True)
    say_rows([(side, f"{name}: {_standing(result)}") for side, name, result in sides])
    _print_shortage(difference)
    _print_cost(difference)
    _print_switching(difference)
    if difference.notes:
        say("\nNotes", "bold")
        say("\n".join(f"  - {note}" for note in difference.notes))
    if report:
        from gascvx.report.comparison import write_comparison

        write_comparison(difference, report)
        say(f"\nWrote {report}")


def _standing(result: "ResultData") -> str:
    gap = "" if result.gap is None else f", gap {percent(result.gap)}"
    return f"{result.case.name}, {result.status}{gap}"


def _print_shortage(difference: "Difference") -> None:
    from gascvx.results.service import shortage_sentence

    if not difference.shortage:
        return
    say("\nWho goes short", "bold red")
    for side, result in (("A", difference.a), ("B", difference.b)):
        if result.schedule:
            sentence = shortage_sentence(result.case.instance, result.schedule)
            say_rows([(side, sentence or "No exit goes short.")])
    _print_pairs("in 1000 m³", difference.shortage)


def _print_cost(difference: "Difference") -> None:
    from gascvx.results.difference import Pair

    say("\nCost", "bold")
    say(f"  {difference.headline}\n  {difference.proof}")
    if difference.change is not None:
        shown = visible_parts(difference.a.cost_parts) | visible_parts(difference.b.cost_parts)
        parts = {part_name(part): pair for part, pair in difference.parts.items() if part in shown}
        total = Pair(difference.a.schedule_value, difference.b.schedule_value)
        _print_pairs("part", parts | {"total": total})


def _print_pairs(heading: str, pairs: "dict[str, Pair]") -> None:
    rows = [(name, figure(one.a), figure(one.b), signed(one.change)) for name, one in pairs.items()]
    head, right = (heading, "A", "B", "change"), (False, True, True, True)
    show(["", *(f"  {line}" for line in columns.table(head, rows[:MOST_ROWS], right, width() - 2))])
    _say_rest(len(rows))


def _print_switching(difference: "Difference") -> None:
    if difference.a.schedule is None or difference.b.schedule is None:
        return
    say("\nWhat switches differently", "bold")
    if not difference.switching:
        say("  Nothing, among the stations, valves and periods that both have.")
    say_rows(
        [
            (f"{one.kind.replace('_', ' ')} {one.element}", _changes(difference.a, one))
            for one in difference.switching[:MOST_ROWS]
        ]
    )
    _say_rest(len(difference.switching))


def _changes(a: "ResultData", switching: "Switching") -> str:
    """Such as "on in A, bypassed in B from 10:00 to 14:00"."""
    from gascvx.results.clock import when
    from gascvx.results.switching import state_word

    periods = defaultdict(list)
    for period, *modes in zip(switching.periods, switching.a, switching.b, strict=True):
        periods[tuple(state_word(switching.kind, mode) for mode in modes)].append(period)
    return "\n".join(
        f"{ours} in A but {theirs} in B {when(a.case.instance, times)}"
        for (ours, theirs), times in periods.items()
    )


def _say_rest(rows: int) -> None:
    if rows > MOST_ROWS:
        say(f"  and {rows - MOST_ROWS} more, which --report shows", "dim")
