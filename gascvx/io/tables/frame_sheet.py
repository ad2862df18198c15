"""A DataFrame as a sheet."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.io.tables.sheet import Broken, Row, Sheet, text_of, trimmed
from gascvx.network.table_columns import folded


def frame_sheet(name: str, table: Any, *, has_ids: bool) -> Sheet:
    """`table` is a DataFrame, or what makes one. An index of ids or times counts as a column."""
    label = f"table {name!r}"
    frame = _frame(label, table, has_ids)
    header = list(map(_cell, frame.columns))
    readers = [_range if folded(text_of(title)) == "final" else _cell for title in header]
    rows = [
        [read(value) for read, value in zip(readers, values, strict=True)]
        for values in frame.astype(object).to_numpy().tolist()
    ]
    numbered = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index)
    if not numbered and len(frame):
        title = _cell(frame.index.name) or ("id" if has_ids else "time")
        if folded(text_of(title)) not in {folded(text_of(cell)) for cell in header}:
            header.insert(0, title)
            rows = [[_cell(key), *cells] for key, cells in zip(frame.index, rows, strict=True)]
    body = [Row(text_of(key), cells) for key, cells in zip(frame.index, rows, strict=True)]
    return Sheet(label, [Row("", header), *body], is_frame=True)


def _frame(label: str, table: Any, has_ids: bool) -> pd.DataFrame:
    if isinstance(table, pd.Series):
        table = dict(table) if has_ids else table.to_frame()
    if isinstance(table, Mapping) and all(np.isscalar(v) or v is None for v in table.values()):
        table = [table]  # one row, as for the gas
    arguments.require(isinstance(table, pd.DataFrame | Mapping | list), label, table, "a DataFrame")
    try:
        frame = pd.DataFrame(table)
    except (TypeError, ValueError) as error:
        raise InputError(f"{label}: it makes no DataFrame: {error}") from None
    if frame.columns.nlevels > 1 or frame.index.nlevels > 1:
        raise InputError(f"{label}: it has a MultiIndex: give it plain columns and a plain index")
    return frame


def _range(value: Any) -> Any:
    """A pair, as the text that a file would hold."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(str, value))}]"
    return _cell(value)


def _cell(value: Any) -> Any:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    elif isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return trimmed(value)
    if not pd.api.types.is_scalar(value) and value is not None:
        return Broken(f"it holds a {type(value).__name__}, and should hold one value")
    if pd.isna(value):
        return None
    if isinstance(value, pd.Period):
        value = value.to_timestamp()
    if isinstance(value, pd.Timestamp):
        return value.to_pydatetime(warn=False)
    return float(value) if isinstance(value, Decimal) else value
