"""What a reader with one minute needs: who goes short, the cost, and how far it is proven."""

from dataclasses import dataclass

from gascvx.network.instance import Instance
from gascvx.report import wording
from gascvx.report.content.table import Link, Row, Table
from gascvx.report.wording import FLOW_UNIT, VOLUME_UNIT, count, number
from gascvx.results.clock import when
from gascvx.results.result import ResultData
from gascvx.results.schedule import Schedule
from gascvx.results.service import range_service, shortage_sentence, shortfalls
from gascvx.results.words import STOPS, VERDICTS, part_name, visible_parts

_TITLES = {
    "optimal": "Optimal schedule",
    "feasible": "Valid schedule",
    "infeasible": "No schedule exists",
    "unknown": "No schedule found",
    "bound": "A bound only",
}


@dataclass(frozen=True)
class Answer:
    setting: list[str]  # what was solved, in a few phrases
    shortage: str | None
    title: str
    meaning: str
    figures: dict[str, str]


@dataclass(frozen=True)
class Bar:
    name: str
    value: str
    share: str
    start: float  # in per cent of the track
    width: float
    is_negative: bool


def answer(result: ResultData) -> Answer:
    instance, schedule = result.case.instance, result.schedule
    shortage = shortage_sentence(instance, schedule) if schedule else None
    meaning = _meaning(result)
    if schedule and (ranges := range_service(instance, schedule)):
        meaning.append(ranges.sentence)
    elif schedule and not shortage and instance.nodes.can_go_short.any():
        meaning.append("No exit goes short.")
    if result.stop_reason in STOPS:
        meaning.append(wording.sentence(STOPS[result.stop_reason]))
    title = _TITLES[result.status] + (", with a shortage" if shortage else "")
    return Answer(_setting(result), shortage, title, " ".join(meaning), _figures(result))


def bound_name(result: ResultData) -> str:
    return "Lower bound" if result.sense > 0 else "Upper bound"


def _figures(result: ResultData) -> dict[str, str]:
    figures = {
        "Cost" if result.sense > 0 else "Value": number(result.schedule_value),
        bound_name(result): number(result.proven_bound, -result.sense),
        "Gap": wording.percent(result.gap),
    }
    known = {name: text for name, text in figures.items() if text != wording.UNKNOWN}
    return {} if result.status == "infeasible" else known


def _meaning(result: ResultData) -> list[str]:
    verdict = wording.sentence(VERDICTS[result.status])
    if result.status == "infeasible":
        return [verdict]
    bound = number(result.proven_bound, -result.sense)
    claim = "costs less than" if result.sense > 0 else "has a value above"
    proof = f"It is proven that no schedule {claim} {bound}."
    if bound == wording.UNKNOWN:
        proof = f"No {bound_name(result).lower()} was proven."
    if result.status == "bound":
        return [proof, "That does not say that a schedule exists."]
    if result.status == "optimal" and result.gap and result.options.get("gap"):
        return [proof, f"The gap is within the {wording.percent(result.options['gap'])} asked for."]
    return [verdict, proof]


def _setting(result: ResultData) -> list[str]:
    case, instance = result.case, result.case.instance
    hours, start = instance.period_hours, instance.start
    length = f"of {hours[0]:g} h" if len(set(hours)) == 1 else f"over {hours.sum():g} h"
    begins = f" from {start.day} {start:%b %Y, %H:%M}" if start else ""
    begins = f" from {instance.clock:%H:%M}" if instance.clock else begins
    return [
        f"study {case.study.name}",
        f"{count(instance.periods, 'period')} {length}{begins}",
        f"objective {result.objective_name}",
        f"stress {case.stress:g}",
        f"{count(len(instance.nodes.ids), 'node')}, {count(len(instance.arcs.ids), 'arc')}",
    ]


def shortage_table(instance: Instance, schedule: Schedule) -> Table:
    volume, peak, share = f"Short by ({VOLUME_UNIT})", f"Peak ({FLOW_UNIT})", "Share of its demand"
    rows: list[Row] = [
        {
            "Exit": Link.node(short.node),
            "When": when(instance, short.periods),
            volume: wording.amount(short.volume),
            peak: wording.amount(short.peak),
            share: wording.share(short.share),
        }
        for short in shortfalls(instance, schedule)
    ]
    return Table(rows, (volume, peak, share))


def cost_bars(result: ResultData) -> list[Bar]:
    """The parts that cost something. With revenue among them, shares would mislead."""
    parts = visible_parts(result.cost_parts)
    if len(result.cost_parts) < 2:
        return []
    gained = -sum(min(cost, 0) for cost in parts.values())
    whole = sum(map(abs, parts.values()))
    return [
        Bar(
            part_name(part),
            wording.fixed(cost),
            "" if gained else wording.share(cost / whole),
            100 * (gained + min(cost, 0)) / whole,
            100 * abs(cost) / whole,
            cost < 0,
        )
        for part, cost in parts.items()
    ]
