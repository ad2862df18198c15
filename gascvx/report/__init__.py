"""A result as plotly figures, and as one page that works offline."""

from gascvx.report.network_map import plot_network
from gascvx.report.operation import plot_modes, plot_stores
from gascvx.report.page import write_report
from gascvx.report.pressures import plot_pressures
from gascvx.report.proof import plot_bounds, plot_cost

__all__ = [
    "plot_bounds",
    "plot_cost",
    "plot_modes",
    "plot_network",
    "plot_pressures",
    "plot_stores",
    "write_report",
]
