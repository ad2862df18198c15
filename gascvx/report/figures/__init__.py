"""The plotly figures that `gascvx.report` exports, for notebooks."""
