"""A result in a few lines: the verdict, what runs when or what conflicts, and the notes."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from gascvx.api.result import Result
from gascvx.cli.terminal import count, figure, percent, say
from gascvx.network.instance import Instance
from gascvx.results.conflict import LIMIT_WORDS, Conflict, Limit
from gascvx.results.schedule import Schedule
from gascvx.results.verifier import TOLERANCE

Row = tuple[str, str]

MAX_ROWS = 12
MAX_SPANS = 8
VERDICTS = {
    "optimal": ("no schedule is cheaper by more than the gap", "bold green"),
    "feasible": ("a valid schedule, but the gap is still open", "bold yellow"),
    "infeasible": ("it is proven that no schedule exists", "bold red"),
    "unknown": ("neither a schedule nor a proof that there is none", "bold yellow"),
    "bound": ("no schedule costs less than the lower bound", "bold green"),
}
STOPS = {
    "time_limit": "the time limit was reached",
    "interrupted": "interrupted",
    "polish_failed": "the polish found no schedule",
    "solver_failed": "a solver failed",
}
# A valve is the same in either direction, and a control valve regulates.
MODE_WORDS = {
    "compressor": {"forward": "on", "reverse": "in reverse", "bypass": "bypassed"},
    "control_valve": {"forward": "regulating", "reverse": "in reverse", "bypass": "bypassed"},
    "valve": {"forward": "open", "reverse": "open", "bypass": "open"},
}


def print_summary(result: Result) -> None:
    meaning, style = VERDICTS[result.status]
    say(f"{result.status}: {meaning}", style)
    _section(None, list(_figures(result)))
    if result.schedule:
        instance = result.case.instance
        rows = list(_activity(instance, result.schedule))
        _section(f"What runs in which of {count(instance.periods, 'period')}", rows)
    if result.conflict:
        _print_conflict(result.conflict)
    if result.notes:
        say("\nNotes", "bold")
        for note in result.notes[:MAX_ROWS]:
            say(f"  - {note}")
        _say_rest(result.notes)


def _section(title: str | None, rows: Sequence[Row]) -> None:
    if title and rows:
        say(f"\n{title}", "bold")
    width = max((len(label) for label, _ in rows[:MAX_ROWS]), default=0)
    for label, text in rows[:MAX_ROWS]:
        say(f"  {label:<{width}}  {text}")
    _say_rest(rows)


def _say_rest(items: Sequence[object]) -> None:
    if len(items) > MAX_ROWS:
        say(f"  and {len(items) - MAX_ROWS} more, which --out and --report hold", "dim")


def _figures(result: Result) -> Iterator[Row]:
    yield "case", f"{result.case.name}, objective {result.objective_name}"
    if result.upper_bound is not None:
        parts = [f"{name} {figure(value)}" for name, value in result.cost_parts.items()]
        detail = f" ({', '.join(parts)})" if len(parts) > 1 else ""
        yield "cost", figure(result.upper_bound) + detail
    if result.lower_bound is not None:
        yield "lower bound", figure(result.lower_bound)
    if result.gap is not None:
        yield "gap", percent(result.gap)
    stop = f" ({STOPS[result.stop_reason]})" if result.stop_reason in STOPS else ""
    yield "time", f"{result.seconds.get('command', result.seconds['total']):.1f} s{stop}"


def _activity(instance: Instance, schedule: Schedule) -> Iterator[Row]:
    """Compressors and stores first, since they are what costs."""
    yield from _arcs_of_kind("compressor", instance, schedule)
    still = TOLERANCE * instance.largest_load
    for store in instance.stores.ids:
        rates = zip(schedule.injection[store], schedule.withdrawal[store], strict=True)
        net = [injection - withdrawal for injection, withdrawal in rates]
        states = [None if abs(x) <= still else "fills" if x > 0 else "empties" for x in net]
        yield f"store {store}", timetable(states) or "idle"
    yield from _arcs_of_kind("control_valve", instance, schedule)
    yield from _arcs_of_kind("valve", instance, schedule)


def _arcs_of_kind(kind: str, instance: Instance, schedule: Schedule) -> Iterator[Row]:
    arcs, rest = instance.arcs, "off" if kind == "compressor" else "closed"
    for name in (arcs.ids[arc] for arc in instance.active.arc if arcs.kinds[arc] == kind):
        states = [MODE_WORDS[kind].get(mode) for mode in schedule.mode[name]]
        yield f"{kind.replace('_', ' ')} {name}", timetable(states) or rest


def timetable(states: Sequence[str | None]) -> str:
    """Such as "bypassed 1-6, 22-24; on 7-21". None is a period at rest."""
    if len(set(states)) == 1:
        return f"{states[0]} throughout" if states[0] else ""
    spans: dict[str, list[str]] = {}
    for state, run in groupby(enumerate(states, 1), key=lambda pair: pair[1]):
        first, *later = (period for period, _ in run)
        if state:
            spans.setdefault(state, []).append(f"{first}-{later[-1]}" if later else str(first))
    return "; ".join(
        f"{state} {', '.join(times[:MAX_SPANS])}{', ...' if len(times) > MAX_SPANS else ''}"
        for state, times in spans.items()
    )


def _print_conflict(conflict: Conflict) -> None:
    say("\nWhy", "bold")
    say(f"  {conflict.reason}")
    _section("Limits in conflict", [_limit(limit, "by at least") for limit in conflict.limits])
    widened = [_limit(limit, "by") for limit in conflict.relaxation or ()]
    _section("The least widening found that admits a schedule", widened)
    stresses = (
        (conflict.stress_served, "is served by a verified schedule"),
        (conflict.stress_refuted, "is proven infeasible"),
    )
    known = [(f"stress {stress:.6g}", text) for stress, text in stresses if stress is not None]
    _section("The largest stress that can be served", known)


def _limit(limit: Limit, by: str) -> Row:
    unit = "(1000 m³/h)" if limit.is_flow else "bar"
    text = f"{LIMIT_WORDS[limit.name]} {limit.value:.6g} {unit}"
    if limit.period is not None:
        text += f", in period {limit.period}"
    if limit.excess is not None:
        text += f", {by} {limit.excess:.4g} {unit}"
    return limit.element, text
