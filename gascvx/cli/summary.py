"""A result in a few lines: who goes short, the verdict, what runs when, and what to try next."""

from collections.abc import Iterator, Sequence

from gascvx.cli.terminal import say, say_rows
from gascvx.network.instance import Instance
from gascvx.results import words
from gascvx.results.clock import timetable, when
from gascvx.results.conflict import LIMIT_WORDS, Conflict, Limit
from gascvx.results.result import ResultData
from gascvx.results.schedule import Schedule
from gascvx.results.service import range_service, shortage_sentence, shortfalls
from gascvx.results.switching import arc_states, store_states
from gascvx.results.words import count, figure, percent

Row = tuple[str, str]

MAX_ROWS = 12
_SHORT_TEXT = 45  # longer timetables get a line for each state
_COLOURS = {"optimal": "green", "bound": "green", "infeasible": "red"}
_KINDS = ("compressor", "store", "control_valve", "valve")  # what costs comes first
_AT_REST = ("off", "closed", "idle")


def print_summary(result: ResultData) -> None:
    instance, schedule = result.case.instance, result.schedule
    is_short = schedule is not None and _print_shortage(instance, schedule)
    colour = "yellow" if is_short else _COLOURS.get(result.status, "yellow")
    say(f"{result.status}: {words.VERDICTS[result.status]}", f"bold {colour}")
    say_rows(list(_figures(result)))
    if schedule:
        _section("What runs" + _span(instance), _activity(instance, schedule))
    if result.conflict:
        _print_conflict(instance, result.conflict)
    if result.notes:
        say("\nNotes", "bold")
        say("\n".join(f"  - {note}" for note in result.notes[:MAX_ROWS]))
        _say_rest(result.notes)


def next_step(result: ResultData) -> str | None:
    """What to try, where the answer is not the one that was hoped for."""
    options, stop = result.options, result.stop_reason
    if result.status == "infeasible":
        explain = "Add --explain to see which limits to relax, and how much can be served. "
        shortage = "To see who would go short, set shortage_price in the study."
        said = " ".join([*result.notes, result.conflict.reason if result.conflict else ""])
        priced = result.case.instance.nodes.can_go_short.any() or "shortage_price" in said
        return (explain * (not options.get("explain")) + shortage * (not priced)).strip() or None
    if result.status not in ("feasible", "unknown") or stop == "interrupted":
        return None
    if stop == "time_limit":
        larger = ", or accept a larger --gap" if result.schedule else ""
        return f"Try a longer --time-limit{larger}."
    if options.get("method") != "auto":
        return "Try gascvx solve with --method auto, which goes on until the gap is closed."
    return "Try --method global, or --method R1 --tighten obbt."


def _print_shortage(instance: Instance, schedule: Schedule) -> bool:
    short = shortfalls(instance, schedule)
    if short:
        say(str(shortage_sentence(instance, schedule)), "bold red")
        rows = [
            (
                one.node,
                f"{one.volume:.4g} (1000 m³), {percent(one.share)} of its demand, "
                f"{when(instance, one.periods)}",
            )
            for one in short
        ]
        _section(None, rows if len(rows) > 1 else [])
        say()
    return bool(short)


def _section(title: str | None, rows: Sequence[Row]) -> None:
    if title and rows:
        say(f"\n{title}", "bold")
    say_rows(rows[:MAX_ROWS])
    _say_rest(rows)


def _say_rest(items: Sequence[object]) -> None:
    if len(items) > MAX_ROWS:
        say(f"  and {len(items) - MAX_ROWS} more: --report and --out hold them all", "dim")


def _figures(result: ResultData) -> Iterator[Row]:
    case, sense = result.case, result.sense
    yield "case", f"{case.name} (study {case.study.name}, objective {result.objective_name})"
    if result.schedule and (served := range_service(case.instance, result.schedule)):
        yield "served", served.sentence
    if result.schedule_value is not None:
        parts = result.cost_parts
        shown = words.visible_parts(parts).items()
        detail = ", ".join(f"{words.part_name(name)} {figure(part)}" for name, part in shown)
        yield "cost" if sense > 0 else "value", figure(result.schedule_value)
        if detail and len(parts) > 1:
            yield "of which", detail
    if result.proven_bound is not None:
        # Rounded to the safe side, unless it is the schedule's own value.
        side = 0 if result.gap == 0 else -sense
        yield f"{'lower' if sense > 0 else 'upper'} bound", figure(result.proven_bound, side=side)
    if result.gap is not None:
        yield "gap", percent(result.gap)
    stop = f" ({words.STOPS[result.stop_reason]})" if result.stop_reason in words.STOPS else ""
    yield "time", f"{result.seconds.get('command', result.seconds['total']):.1f} s{stop}"


def _span(instance: Instance) -> str:
    if instance.start or instance.clock:
        return f" from {instance.period_labels[0]}, for {instance.period_hours.sum():g} h"
    return f" in the {count(instance.periods, 'period')}" if instance.periods > 1 else ""


def _activity(instance: Instance, schedule: Schedule) -> list[Row]:
    """In a long list, whatever rests throughout goes last."""
    kinds = dict(zip(instance.arcs.ids, instance.arcs.kinds, strict=True))
    elements = [(kinds[arc], arc, each) for arc, each in arc_states(instance, schedule).items()]
    elements += [("store", *store) for store in store_states(instance, schedule).items()]
    passive = {*_AT_REST, "bypassed"} if len(elements) > MAX_ROWS else set()
    elements.sort(key=lambda one: (set(one[2]) <= passive, _KINDS.index(one[0])))
    return [
        (f"{kind.replace('_', ' ')} {name}", _times(instance, states))
        for kind, name, states in elements
    ]


def _times(instance: Instance, states: Sequence[str]) -> str:
    if instance.periods == 1 or (len(set(states)) == 1 and states[0] in _AT_REST):
        return states[0]
    times = timetable(instance, [None if state in _AT_REST else state for state in states])
    return times.replace("; ", "\n") if len(times) > _SHORT_TEXT else times


def _print_conflict(instance: Instance, conflict: Conflict) -> None:
    say("\nWhy", "bold")
    say(f"  {conflict.reason}")
    alone = [_limit(instance, limit, "alone, relax it by at least") for limit in conflict.limits]
    _section("Limits in conflict", alone)
    together = [_limit(instance, limit, "relax it by") for limit in conflict.relaxation or ()]
    _section("The smallest change found that allows a schedule", together)
    if conflict.stress_served is None and conflict.stress_refuted is not None:
        lowest = f"The lowest stress that is proven infeasible is {conflict.stress_refuted:.6g}."
        say(f"\nNo smaller load was found that can be served. {lowest}")
        return
    stresses = (
        (conflict.stress_served, "is served by a verified schedule"),
        (conflict.stress_refuted, "is proven infeasible"),
    )
    known = [(f"stress {stress:.6g}", text) for stress, text in stresses if stress is not None]
    _section("The largest stress that can be served", known)


def _limit(instance: Instance, limit: Limit, relaxed: str) -> Row:
    unit = "(1000 m³/h)" if limit.is_flow else "bar"
    text = f"{LIMIT_WORDS[limit.name]} {figure(limit.value)} {unit}"
    if limit.period is not None and instance.periods > 1:
        text += f" {when(instance, [limit.period])}"
    if limit.excess is not None:
        text += f"; {relaxed} {limit.excess:.4g} {unit}"
    return limit.element, text
