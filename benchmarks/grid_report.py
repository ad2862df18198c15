"""The tables and plots of `grid.py`."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from cases import DATA
from plotly.subplots import make_subplots

from gascvx.cli.table_text import markdown
from gascvx.results.result import relative_gap

_KEYS = ["network", "nomination", "study", "objective", "stress"]
_COLOURS = {"auto": "#0072b2", "scip": "#d55e00"}


def report(runs: pd.DataFrame) -> str:
    runs = runs.assign(
        decided=runs["status"].isin(["optimal", "infeasible"]),
        first_schedule=runs["history"].map(_first_schedule),
        gap_percent=100 * runs["gap"],
    )
    columns = ["case", "method", "status", "lower_bound", "upper_bound", "gap_percent", "seconds"]
    if (runs["served_percent"].astype(float) < 100).any():
        columns.append("served_percent")
    tables = [runs[[*columns, "first_schedule", "megabytes"]], _summary(runs), _by_stage(runs)]
    return "\n".join([*map(markdown, tables), *_against_published(runs)])


def _first_schedule(history: list[dict[str, Any]]) -> float:
    return next((step["seconds"] for step in history if step["upper_bound"] is not None), np.nan)


def _summary(runs: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for method, own in runs.groupby("method"):
        feasible = own[own["status"] != "infeasible"]
        seconds = own["seconds"].where(own["decided"], own["time_limit"])
        rows.append(
            {
                "method": method,
                "cases": len(own),
                "closed": int(own["decided"].sum()),
                "no schedule": int(feasible["upper_bound"].isna().sum()),
                "mean gap (%)": feasible["gap_percent"].fillna(100).mean(),
                "shifted geometric mean (s)": float(np.expm1(np.log1p(seconds).mean())),
                "slowest command (s)": own["command_seconds"].max(),
                "latest first schedule (s)": own["first_schedule"].max(),
                "most memory (MB)": round(own["megabytes"].max()),
            }
        )
    return pd.DataFrame(rows)


def _by_stage(runs: pd.DataFrame) -> pd.DataFrame:
    """Seconds in all."""
    stages = pd.DataFrame(runs["stages"].tolist(), index=runs["method"])
    return stages.groupby(level="method").sum().reset_index()


def _against_published(runs: pd.DataFrame) -> list[str]:
    """Where best-known.csv is at hand: no bound passes its costs, and our SCIP is no weaker."""
    if not (file := DATA / "best-known.csv").exists():
        return []
    known = pd.read_csv(file, dtype={"nomination": str}).fillna({"nomination": ""})
    both = runs[runs["periods"].isna()].merge(known, on=_KEYS)
    best, low, high = (
        pd.to_numeric(both[name], errors="coerce")
        for name in ("best_cost", "scip_lower", "scip_upper")
    )
    wrongly_infeasible = (both["status"] == "infeasible") & best.notna()
    both = both.assign(
        false=(both["lower_bound"] > 1.0001 * best + 1e-3) | wrongly_infeasible,
        worse=best.notna() & ~(both["upper_bound"] <= 1.0001 * best + 1e-4),
        cheaper=both["upper_bound"] < 0.9999 * best,
        closed_there=(high - low <= 1.05e-4 * high) | (both["scip_lower"] == "infeasible"),
    )
    return [
        f"{method}, of {len(own)} cases in {file.name}: {own['false'].sum()} false bounds, "
        f"{own['worse'].sum()} schedules worse or missing, {own['cheaper'].sum()} cheaper; "
        f"{own['decided'].sum()} closed, against {own['closed_there'].sum()} by its SCIP.\n"
        for method, own in both.groupby("method")
    ]


def draw(runs: pd.DataFrame, title: str) -> go.Figure:
    """Cases closed over time, and the mean gap over time. No schedule counts as 100 %."""
    figure = make_subplots(rows=1, cols=2)
    times = np.geomspace(0.1, runs["time_limit"].max(), 200)
    for method, own in runs.groupby("method"):
        closed = own.loc[own["status"].isin(["optimal", "infeasible"]), "seconds"].to_numpy()
        gaps = [_gap_over(times, run) for run in own.itertuples()]
        curves = (closed[:, None] <= times).sum(axis=0), 100 * np.mean(gaps, axis=0)
        for column, curve in enumerate(curves, start=1):
            line = {"color": _COLOURS[str(method)], "shape": "hv"}
            trace = go.Scatter(x=times, y=curve, name=method, line=line, showlegend=column == 1)
            figure.add_trace(trace, row=1, col=column)
    figure.update_xaxes(type="log", title="time (s)", dtick=1)
    figure.update_yaxes(title="cases closed", rangemode="tozero", col=1)
    figure.update_yaxes(title="mean gap (%)", rangemode="tozero", col=2)
    return figure.update_layout(title=title, template="simple_white")


def _gap_over(times: np.ndarray, run: Any) -> np.ndarray:
    gaps = np.ones(len(times))
    for step in run.history:
        gap = relative_gap(step["lower_bound"], step["upper_bound"])
        gaps[times >= step["seconds"]] = 1.0 if gap is None else min(gap, 1.0)
    return gaps * ((times < run.seconds) | (run.status != "infeasible"))
