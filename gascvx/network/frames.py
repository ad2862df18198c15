"""A network, its loads and its stores as the tables that `load` reads, in our units."""

from collections import defaultdict
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd

from gascvx.network import physics
from gascvx.network.elements import Arc, Node
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.plausibility import impossible_size
from gascvx.network.study import Store, Study
from gascvx.network.table_columns import ARC_TABLES, COLUMNS, NOMINATED

_Row = dict[str, Any]
# These are there even when empty, ready to be filled in.
_ALWAYS = {
    "nodes": ("id", "pressure_min", "pressure_max", "supply", "demand"),
    "pipes": ("id", "from", "to", "length", "diameter"),
    "compressors": ("ratio_min", "ratio_max"),
}


def case_frames(network: Network, nomination: Nomination, study: Study) -> dict[str, pd.DataFrame]:
    """A further column appears only where the case would differ without it."""
    rows = {"nodes": [_node(node, nomination) for node in network.nodes.values()]}
    rows |= _arcs(network)
    if study.stores:
        rows["stores"] = list(map(_store, study.stores))
    frames = {name: _frame(name, table) for name, table in rows.items()}
    if study.loads:
        frames["loads"] = loads_frame(study.loads, study)
    return frames | {"gas": _frame("gas", [network.gas.model_dump(exclude_none=True)])}


def loads_frame(loads: dict[str, Any], study: Study) -> pd.DataFrame:
    """A row for each of the study's periods, with its time and length where those are known."""
    hours = np.resize(np.array(study.hours, dtype=float), study.periods)
    columns: dict[str, Any] = {}
    if study.start is not None and (isinstance(study.start, datetime) or hours.max() <= 12):
        columns["time"] = _times(study.start, hours)
    else:
        columns["period"] = np.arange(1, study.periods + 1)
    shown_by_times = "time" in columns and len(hours) > 1 and hours[-1] == hours[-2]
    if (hours != 1).any() and not (shown_by_times and (hours * 3600 % 1 == 0).all()):
        columns["duration"] = hours
    flows = {
        id: np.resize(np.array(series, dtype=float), study.periods) for id, series in loads.items()
    }
    return pd.DataFrame(columns | flows)


def _times(start: datetime | time, hours: np.ndarray) -> list[datetime] | list[time]:
    first = start if isinstance(start, datetime) else datetime.combine(date.min, start)
    times = [first + timedelta(hours=passed) for passed in (hours.cumsum() - hours).tolist()]
    return times if isinstance(start, datetime) else [moment.time() for moment in times]


def _frame(name: str, rows: list[_Row]) -> pd.DataFrame:
    used = {column for row in rows for column, value in row.items() if value is not None}
    used.update(_ALWAYS.get(name, ()))
    return pd.DataFrame(rows, columns=[column for column in COLUMNS[name] if column in used])


def _node(node: Node, nomination: Nomination) -> _Row:
    row = node.model_dump(exclude_defaults=True, exclude={"kind"})
    low, high = nomination.loads.get(node.id, (0.0, 0.0))
    shown = "any"  # the kind that the reader takes from the column of the load
    if low != high:
        row |= {"supply_min": low, "supply_max": high}
    elif low > 0 or (low == 0 and node.kind == "source"):
        row["supply"], shown = low, "source"
    elif low < 0 or node.kind == "sink":
        row["demand"], shown = 0.0 - low, "sink"
    # A junction with no load, or a load at a node of any kind, works the same either way.
    if node.kind not in (shown, "any") and not (node.kind == "inner" and low == high == 0):
        row["node_kind"] = node.kind
    for name, field in NOMINATED.items():
        row[f"{name}_min"], row[f"{name}_max"] = getattr(nomination, field).get(
            node.id, (None, None)
        )
    return row


def _arcs(network: Network) -> dict[str, list[_Row]]:
    by_kind: dict[str, list[_Row]] = defaultdict(list)
    for order, arc in enumerate(network.arcs.values(), 1):
        by_kind[arc.kind].append(_arc(arc, network) | {"order": order})
    tables = {name: by_kind[kind] for name, kind in ARC_TABLES.items() if kind in by_kind}
    rows = [row for table in tables.values() for row in table]
    if all(row["order"] == order for order, row in enumerate(rows, 1)):
        for row in rows:
            del row["order"]
    return tables or {"pipes": []}


def _arc(arc: Arc, network: Network) -> _Row:
    row = arc.model_dump(exclude_defaults=True, exclude={"kind"})
    row["from"], row["to"] = row.pop("tail"), row.pop("head")
    row["ratio_min"], row["ratio_max"] = row.pop("ratio", (None, None))
    if impossible_size(row.get("diameter"), row.get("roughness")):  # a table may not hold it
        for size in ("diameter", "roughness", "drag_factor"):
            row.pop(size, None)
        if "pressure_loss" not in row:
            row["resistance"] = physics.resistance(network, arc)
    return row


def _store(store: Store) -> _Row:
    row = store.model_dump(exclude_defaults=True)
    if isinstance(row.get("final"), tuple):
        row["final_min"], row["final_max"] = row.pop("final")
    return row
