"""Tables as CSV files that a spreadsheet opens without running anything."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from gascvx.io.atomic import write_atomically
from gascvx.results.result import ResultData

FORMULA_STARTS = ("=", "+", "-", "@")


def table_files(folder: Path) -> dict[str, Path]:
    from gascvx.results.tables import TABLE_NAMES  # pandas is slow to import

    return {name: folder / f"{name}.csv" for name in TABLE_NAMES}


def write_tables(result: ResultData, folder: Path) -> None:
    """One file a table. An earlier result's table that this one lacks is emptied."""
    from gascvx.results.tables import tables

    found = tables(result)
    for name, path in table_files(folder).items():
        if name in found:
            table = found[name]
            labelled = table.index.name is not None
            header = [table.index.name] * labelled + list(table.columns)
            write_csv(path, header, table.itertuples(index=labelled, name=None))
        elif path.exists():
            write_atomically(path, "")


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    write_atomically(path, csv_text(header, rows))


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from reading text as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS):
        return f"'{value}"
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
