"""One page with the verdict and every figure that the result has something for."""

import os

import plotly.graph_objects as go

from gascvx.report import wording
from gascvx.report.geometry import file_coordinates
from gascvx.report.network_map import plot_network
from gascvx.report.operation import plot_modes, plot_stores
from gascvx.report.pressures import binding_bounds, plot_pressures
from gascvx.report.proof import plot_bounds, plot_cost
from gascvx.report.rendering import write_page
from gascvx.results.operation import Operation
from gascvx.results.result import ResultData


def write_report(result: ResultData, path: str | os.PathLike[str]) -> None:
    """Write the report as one HTML file that works offline."""
    conflict = result.conflict
    widening = conflict.relaxation if conflict else None
    write_page(
        path,
        "report.html",
        _figures(result),
        result=result,
        instance=result.case.instance,
        verdict=wording.verdict(result),
        setting=wording.setting(result),
        laid_out=file_coordinates(result.case) is None,
        binding=_binding_rows(result),
        limits=[*map(wording.limit_row, conflict.limits)] if conflict else [],
        widening=[wording.limit_row(limit, "Widened by") for limit in widening or ()],
        stages={stage: wording.seconds(spent) for stage, spent in result.stages.items()},
    )


def _figures(result: ResultData) -> dict[str, go.Figure]:
    figures = {
        "network": plot_network(result),
        "modes": plot_modes(result),
        "stores": plot_stores(result),
        "pressures": plot_pressures(result),
        "cost": plot_cost(result),
        "bounds": plot_bounds(result),
    }
    if result.case.instance.periods == 1:
        del figures["stores"]
    if result.status == "infeasible":
        del figures["bounds"]
    return {name: figure for name, figure in figures.items() if figure.data}


def _binding_rows(result: ResultData) -> list[dict[str, str]]:
    if result.schedule is None:
        return []
    instance = result.case.instance
    return [
        {
            "Node": instance.nodes.ids[bound.node],
            "Bound": bound.side,
            "Value": f"{wording.number(bound.value)} bar",
            "Periods": bound.periods,
        }
        for bound in binding_bounds(Operation.of(instance, result.schedule))
    ]
