"""Tables of figures as plain text, Markdown or LaTeX. Users' text stays text in all."""

import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from gascvx import columns

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
_HEADINGS = {
    "relaxation_seconds": "relaxation (s)",
    "total_seconds": "total (s)",
    "gap_percent": "gap (%)",
}


def _cells(table: pd.DataFrame) -> list[list[str]]:
    """The headings, then the rows."""
    names = [str(name) for name in table.columns]
    rows = [list(map(_cell, names, row)) for row in table.itertuples(index=False, name=None)]
    return [[_HEADINGS.get(name, name.replace("_", " ")) for name in names], *rows]


def _is_numeric(table: pd.DataFrame) -> list[bool]:
    return [pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]


def aligned(table: pd.DataFrame, width: int, keys: int) -> list[str]:
    head, *body = _cells(table)
    return columns.table(head, body, _is_numeric(table), width, keys)


def markdown(table: pd.DataFrame) -> str:
    head, *body = (
        [re.sub(r"[\\|<>*_`\[\]&]", r"\\\g<0>", c) for c in row] for row in _cells(table)
    )
    rule = ["--:" if numeric else "---" for numeric in _is_numeric(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in (head, rule, *body))


def latex(table: pd.DataFrame) -> str:
    head, *body = map(_latex_row, _cells(table))
    alignment = "".join("r" if numeric else "l" for numeric in _is_numeric(table))
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def _latex_row(row: Sequence[str]) -> str:
    def escaped(match: re.Match[str]) -> str:
        return _LATEX.get(match[0], "\\" + match[0])

    return " & ".join(re.sub(r"[\\~^<>|&%$#_{}]", escaped, cell) for cell in row) + r" \\"


def _cell(column: str, value: Any) -> str:
    if pd.isna(value):
        return "-"
    if not isinstance(value, float):
        return " ".join(str(value).split())
    if column == "stress":
        return f"{value:g}"
    fine = "gap" in column or "loss" in column or ("bound" in column and abs(value) < 100)
    return f"{round(value, 3 if fine else 2) + 0.0:.{3 if fine else 2}f}"
