"""One page with the answer first, and then every section that the result has something for."""

import os
from typing import Any

from gascvx import arguments
from gascvx.report import wording
from gascvx.report.checks import operation_of
from gascvx.report.content import activity, answer, balance, limits, proof
from gascvx.report.content.chart_specs import clock
from gascvx.report.content.machines import machine_charts
from gascvx.report.content.map_data import maps
from gascvx.report.content.stations import stations
from gascvx.report.rendering import write_page
from gascvx.results.operation import Operation
from gascvx.results.result import ResultData
from gascvx.results.schedule import Schedule


def write_report(result: ResultData, path: str | os.PathLike[str]) -> None:
    """Write the report as one HTML file that works offline."""
    run = operation_of(result)
    target = arguments.path("path", path)
    sections = _schedule_sections(result, result.schedule, run) if result.schedule and run else {}
    write_page(
        target,
        "report.html",
        result=result,
        clock=clock(result.case.instance),
        answer=answer.answer(result),
        conflict=limits.conflict_tables(result),
        map=maps(result)[0],
        progress=proof.progress_chart(result),
        stages={stage: wording.seconds(spent) for stage, spent in result.stages.items()},
        **sections,
    )


def _schedule_sections(result: ResultData, schedule: Schedule, run: Operation) -> dict[str, Any]:
    instance = run.instance
    return {
        "shortage": answer.shortage_table(instance, schedule),
        "parts": answer.cost_bars(result),
        "steps": activity.steps(instance, schedule),
        "activity": activity.activity(instance, schedule),
        "stations": stations(instance, schedule),
        "diagrams": machine_charts(instance, schedule),
        "balance": balance.charts(run, schedule),
        "binding": limits.binding_table(instance, schedule),
        "room": limits.pressure_room(run),
    }
