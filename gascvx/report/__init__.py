"""A result as plotly figures, and as one page that works offline."""

from gascvx.report.comparison import write_comparison
from gascvx.report.figures.network_map import plot_network
from gascvx.report.figures.operation import plot_modes, plot_stores
from gascvx.report.figures.pressures import plot_pressures
from gascvx.report.figures.proof import plot_bounds, plot_cost
from gascvx.report.page import write_report

__all__ = [
    "plot_bounds",
    "plot_cost",
    "plot_modes",
    "plot_network",
    "plot_pressures",
    "plot_stores",
    "write_comparison",
    "write_report",
]
