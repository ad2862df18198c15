"""Arrays, Series and DataFrames as the lists and tables that a study file would hold."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gascvx.errors import InputError
from gascvx.network import limits
from gascvx.network.validation import by_id

_BY_NODE = ("loads", "profile")
_TIME_COLUMNS = ("time", "hour", "period", "date", "datetime", "timestamp")


def plain(value: Any, key: object = None, depth: int = 0) -> Any:
    """A copy made of dicts, lists and scalars. `key` says what a DataFrame stands for."""
    if depth > limits.DEPTH:
        raise InputError(f"it is nested past the limit of {limits.DEPTH} levels")
    if isinstance(value, type):
        return value
    if key == "hours" and getattr(getattr(value, "dtype", None), "kind", None) == "m":
        value = np.asarray(value) / np.timedelta64(1, "h")
    if hasattr(value, "columns") and hasattr(value, "items"):  # importing pandas would be slow
        value = _from_frame(value, key)
    elif key in _BY_NODE and _is_indexed_by_name(value):
        value = {id: [item] for id, item in _keyed(value).items()}
    elif isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]").item()
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {id: plain(item, id, depth + 1) for id, item in _keyed(value).items()}
    if isinstance(value, list | tuple | range):
        return [item if type(item) is float else plain(item, None, depth + 1) for item in value]
    return value


def _is_indexed_by_name(value: Any) -> bool:
    """A Series by node id must not pass for one over time."""
    is_series = hasattr(value, "tolist") and hasattr(value, "keys")
    return is_series and any(isinstance(id, str) and id[:1].isalpha() for id in value.index)


def _keyed(table: Any) -> dict[Any, Any]:
    try:
        return by_id(table)
    except ValueError as error:
        raise InputError(str(error)) from None


def _from_frame(frame: Any, key: object) -> Any:
    if key == "stores":
        return [row.dropna().to_dict() for _, row in frame.iterrows()]
    columns = {
        id: column.tolist()
        for id, column in _keyed(frame).items()
        if column.dtype.kind != "M" and str(id).casefold() not in _TIME_COLUMNS
    }
    if key in _BY_NODE:
        return columns
    if len(columns) != 1:
        raise InputError(f"{key}: the DataFrame has {len(columns)} columns of values: pick one")
    return next(iter(columns.values()))
